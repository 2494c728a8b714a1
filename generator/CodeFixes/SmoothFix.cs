using Microsoft.CodeAnalysis.Operations;

namespace QepGen.CodeFixes;

/// <summary>Replaces Abs, Max, Min or Clamp, or a conditional expression that spells one out, with the library's smooth form.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class SmoothFix() : TextFix("QEP301", "QEP302")
{
    protected override Mend? Propose(SyntaxNode underlined, SemanticModel semantics)
    {
        string smooth = semantics.LibraryType(underlined, "Smooth");
        if (semantics.GetOperation(underlined) is IInvocationOperation { TargetMethod.ContainingType: var owner } call)
        {
            if (!call.Type.IsDouble() || !(owner.IsDouble() || owner.ToDisplayString() == "System.Math"))
                return null;
            string[] arguments =
            [
                .. call
                    .Arguments.OrderBy(argument => argument.Parameter!.Ordinal)
                    .Select(argument =>
                        (argument.Syntax as ArgumentSyntax)?.Expression.ToString() ?? argument.Syntax.ToString()
                    ),
            ];
            return call.TargetMethod.Name switch
            {
                "Abs" or "Max" or "Min" => Replace(underlined, Call(call.TargetMethod.Name, arguments)),
                "Clamp" => Replace(underlined, Call("Min", Call("Max", arguments[0], arguments[1]), arguments[2])),
                _ => null,
            };
        }

        if (
            underlined is not BinaryExpressionSyntax comparison
            || comparison.Ancestors().First(outer => outer is not ParenthesizedExpressionSyntax)
                is not ConditionalExpressionSyntax choice
            || !semantics.GetTypeInfo(choice).Type.IsDouble()
        )
        {
            return null;
        }
        (ExpressionSyntax? small, ExpressionSyntax? large) = comparison.Kind() switch
        {
            SyntaxKind.LessThanExpression or SyntaxKind.LessThanOrEqualExpression => (
                comparison.Left,
                comparison.Right
            ),
            SyntaxKind.GreaterThanExpression or SyntaxKind.GreaterThanOrEqualExpression => (
                comparison.Right,
                comparison.Left
            ),
            _ => (null, null),
        };
        if (small is null || large is null)
            return null;
        string? rounded =
            Same(choice.WhenTrue, large) && Same(choice.WhenFalse, small)
                ? Call("Max", $"{comparison.Left}", $"{comparison.Right}")
            : Same(choice.WhenTrue, small) && Same(choice.WhenFalse, large)
                ? Call("Min", $"{comparison.Left}", $"{comparison.Right}")
            : IsZero(large) && Negates(choice.WhenTrue, small) && Same(choice.WhenFalse, small)
                ? Call("Abs", $"{small}")
            : IsZero(small) && Same(choice.WhenTrue, large) && Negates(choice.WhenFalse, large)
                ? Call("Abs", $"{large}")
            : null;
        return rounded is null ? null : Replace(choice, rounded);

        string Call(string name, params string[] arguments) =>
            $"{smooth}.{name}({string.Join(", ", arguments)}, width: 1e-3)";

        bool IsZero(ExpressionSyntax side) => semantics.GetConstantValue(side).Value is 0 or 0.0;
    }

    static Mend Replace(SyntaxNode kink, string rounded) =>
        new("Round off the kink", new TextChange(kink.Span, rounded));

    static bool Same(ExpressionSyntax a, ExpressionSyntax b) =>
        SyntaxFactory.AreEquivalent(a.WithoutParentheses(), b.WithoutParentheses());

    static bool Negates(ExpressionSyntax a, ExpressionSyntax b) =>
        a.WithoutParentheses() is PrefixUnaryExpressionSyntax negation
        && negation.IsKind(SyntaxKind.UnaryMinusExpression)
        && Same(negation.Operand, b);
}
