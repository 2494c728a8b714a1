using Microsoft.CodeAnalysis.Operations;

namespace QepGen.CodeFixes;

/// <summary>Replaces Abs, Max, Min or Clamp, or a conditional expression that spells one out, with the library's smooth form.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class SmoothFix() : TextFix("QEP301", "QEP302")
{
    protected override Proposal? Propose(SyntaxNode underlined, SemanticModel semantics)
    {
        string smooth = semantics.LibraryType(underlined, "Smooth");
        if (semantics.GetOperation(underlined) is IInvocationOperation call)
            return Replace(underlined, SmoothCall(call, smooth));
        if (underlined is not BinaryExpressionSyntax comparison)
            return null;

        SyntaxNode user = comparison.Ancestors().First(outer => outer is not ParenthesizedExpressionSyntax);
        if (user is not ConditionalExpressionSyntax choice || !semantics.GetTypeInfo(choice).Type.IsDouble())
            return null;
        return Replace(choice, SmoothChoice(choice, comparison, smooth, semantics));
    }

    static string? SmoothCall(IInvocationOperation call, string smooth)
    {
        INamedTypeSymbol owner = call.TargetMethod.ContainingType;
        if (!call.Type.IsDouble() || !(owner.IsDouble() || owner.ToDisplayString() == "System.Math"))
            return null;

        object[] arguments =
        [
            .. call
                .Arguments.OrderBy(argument => argument.Parameter!.Ordinal)
                .Select(argument => (argument.Syntax as ArgumentSyntax)?.Expression ?? argument.Syntax),
        ];
        return call.TargetMethod.Name switch
        {
            "Abs" or "Max" or "Min" => Call(smooth, call.TargetMethod.Name, arguments),
            "Clamp" => Call(smooth, "Min", Call(smooth, "Max", arguments[0], arguments[1]), arguments[2]),
            _ => null,
        };
    }

    static string? SmoothChoice(
        ConditionalExpressionSyntax choice,
        BinaryExpressionSyntax comparison,
        string smooth,
        SemanticModel semantics
    )
    {
        bool isLess = comparison.Kind() is SyntaxKind.LessThanExpression or SyntaxKind.LessThanOrEqualExpression;
        bool isGreater =
            comparison.Kind() is SyntaxKind.GreaterThanExpression or SyntaxKind.GreaterThanOrEqualExpression;
        if (!isLess && !isGreater)
            return null;

        ExpressionSyntax small = isLess ? comparison.Left : comparison.Right;
        ExpressionSyntax large = isLess ? comparison.Right : comparison.Left;
        if (Same(choice.WhenTrue, large) && Same(choice.WhenFalse, small))
            return Call(smooth, "Max", comparison.Left, comparison.Right);
        if (Same(choice.WhenTrue, small) && Same(choice.WhenFalse, large))
            return Call(smooth, "Min", comparison.Left, comparison.Right);
        if (IsZero(large) && Negates(choice.WhenTrue, small) && Same(choice.WhenFalse, small))
            return Call(smooth, "Abs", small);
        if (IsZero(small) && Same(choice.WhenTrue, large) && Negates(choice.WhenFalse, large))
            return Call(smooth, "Abs", large);
        return null;

        bool IsZero(ExpressionSyntax side) => semantics.GetConstantValue(side).Value is 0 or 0.0;
    }

    static string Call(string smooth, string name, params object[] arguments) =>
        $"{smooth}.{name}({string.Join(", ", arguments)}, width: 1e-3)";

    static Proposal? Replace(SyntaxNode kink, string? rounded) =>
        rounded is null ? null : new Proposal("Round off the kink", new TextChange(kink.Span, rounded));

    static bool Same(ExpressionSyntax a, ExpressionSyntax b) =>
        SyntaxFactory.AreEquivalent(a.WithoutParentheses(), b.WithoutParentheses());

    static bool Negates(ExpressionSyntax a, ExpressionSyntax b) =>
        a.WithoutParentheses() is PrefixUnaryExpressionSyntax negation
        && negation.IsKind(SyntaxKind.UnaryMinusExpression)
        && Same(negation.Operand, b);
}
