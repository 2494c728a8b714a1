using System.Globalization;
using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>
/// Warns where a constant is divided as an integer and the result is used as a double. A varying numerator is left alone:
/// k / side is how the row of a grid is found.
/// </summary>
internal static class DivisionCheck
{
    public static IEnumerable<Diagnostic> Run(DeclaredModel model, SourceIndex source)
    {
        var seen = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        List<IMethodSymbol> roots = [.. model.Methods.Concat(model.Aggregates).Select(method => method.Symbol)];
        if (model.Bounds is not null)
            roots.Add(model.Bounds);
        foreach (IMethodSymbol root in roots)
        {
            foreach (IBinaryOperation operation in Reached(root, seen, source).OfType<IBinaryOperation>())
            {
                if (Describe(operation) is { } message)
                    yield return Report.At(Warnings.IntegerDivision, operation.Where(), message, root);
            }
        }
    }

    /// <summary>The operations of a method and of the members that it uses, unless those have been seen.</summary>
    static IEnumerable<IOperation> Reached(IMethodSymbol root, HashSet<ISymbol> seen, SourceIndex source)
    {
        var pending = new Stack<ISymbol>([root]);
        while (pending.Count > 0)
        {
            source.Cancellation.ThrowIfCancellationRequested();
            ISymbol member = pending.Pop();
            if (member is IMethodSymbol { MethodKind: MethodKind.LocalFunction } || !seen.Add(member))
                continue;
            foreach (IOperation operation in CodeOf(member, source).SelectMany(code => code.DescendantsAndSelf()))
            {
                if (Operations.MemberOf(operation) is { } used)
                    pending.Push(used.OriginalDefinition);
                yield return operation;
            }
        }
    }

    /// <summary>The body of a method or a property, and the initializer of a field or a property.</summary>
    static IEnumerable<IOperation> CodeOf(ISymbol member, SourceIndex source)
    {
        SyntaxNode? initializer = source.DeclarationOf(member) switch
        {
            VariableDeclaratorSyntax field => field.Initializer,
            PropertyDeclarationSyntax property => property.Initializer,
            _ => null,
        };
        SyntaxNode? body = Operations.CodeOf(member) is { } method ? source.DeclarationOf(method) : null;
        return new[] { initializer, body }
            .OfType<SyntaxNode>()
            .Select(code => source.SemanticsOf(code.SyntaxTree).GetOperation(code, source.Cancellation))
            .OfType<IOperation>();
    }

    static string? Describe(IBinaryOperation division)
    {
        if (division.OperatorKind != BinaryOperatorKind.Divide || Whole(division.LeftOperand) is not { } numerator)
            return null;
        if (numerator == 0 || !BecomesDouble(division))
            return null;

        SyntaxNode right = division.RightOperand.Syntax;
        string divisor = right is BinaryExpressionSyntax ? $"({right})" : right.ToString();
        string advice = FormattableString.Invariant($"Make one side a double, as in {numerator}.0 / {divisor}.");
        if (Whole(division.RightOperand) is not { } denominator)
            return $"{division.Quoted()} divides whole numbers, so C# drops the remainder before it is used as a double. {advice}";
        if (denominator == 0 || numerator % denominator == 0)
            return null;

        string quotient = decimal.Truncate(numerator / denominator).ToString(CultureInfo.InvariantCulture);
        return $"{division.Quoted()} is {quotient}, because C# drops the remainder when it divides whole numbers. {advice}";
    }

    static decimal? Whole(IOperation operand) =>
        operand.ConstantValue.Value is int or long or uint or ulong
            ? Convert.ToDecimal(operand.ConstantValue.Value, CultureInfo.InvariantCulture)
            : null;

    static bool BecomesDouble(IOperation whole)
    {
        IOperation? user = whole.Parent;
        while (IsArithmetic(user))
            user = user!.Parent;
        return user is IConversionOperation conversion && conversion.Type.IsDouble();
    }

    static bool IsArithmetic(IOperation? operation) =>
        operation switch
        {
            IUnaryOperation unary => unary.OperatorKind is UnaryOperatorKind.Minus or UnaryOperatorKind.Plus,
            IBinaryOperation { OperatorMethod: null } binary => binary.OperatorKind
                is BinaryOperatorKind.Add
                    or BinaryOperatorKind.Subtract
                    or BinaryOperatorKind.Multiply
                    or BinaryOperatorKind.Divide,
            IConditionalOperation choice => choice.Type is not null,
            _ => false,
        };
}
