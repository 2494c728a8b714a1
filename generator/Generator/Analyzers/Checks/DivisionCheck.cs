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
        IMethodSymbol[] roots =
        [
            .. model.Methods.Concat(model.Aggregates).Select(method => method.Symbol),
            .. model.Bounds is null ? [] : new[] { model.Bounds },
        ];
        foreach (IMethodSymbol root in roots)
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
                    if (operation is IBinaryOperation division && Describe(division) is { } message)
                        yield return Report.At(Warnings.IntegerDivision, division.Where(), message, root);
                }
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
        if (
            division.OperatorKind != BinaryOperatorKind.Divide
            || Whole(division.LeftOperand) is not ({ } numerator and not 0)
            || !BecomesDouble(division)
        )
            return null;
        string advice = FormattableString.Invariant(
            $"Make one side a double, as in {numerator}.0 / {division.RightOperand.Syntax switch { BinaryExpressionSyntax side => $"({side})", var side => side.ToString() }}."
        );
        if (Whole(division.RightOperand) is not { } denominator)
            return $"{division.Quoted()} divides whole numbers, so C# drops the remainder before it is used as a double. {advice}";
        return denominator == 0 || numerator % denominator == 0
            ? null
            : FormattableString.Invariant(
                $"{division.Quoted()} is {decimal.Truncate(numerator / denominator)}, because C# drops the remainder when it divides whole numbers. {advice}"
            );
    }

    static decimal? Whole(IOperation operand) =>
        operand.ConstantValue.Value is int or long or uint or ulong
            ? Convert.ToDecimal(operand.ConstantValue.Value, CultureInfo.InvariantCulture)
            : null;

    static bool BecomesDouble(IOperation whole)
    {
        while (
            whole.Parent
                is IUnaryOperation { OperatorKind: UnaryOperatorKind.Minus or UnaryOperatorKind.Plus }
                    or IBinaryOperation
                    {
                        OperatorKind: BinaryOperatorKind.Add
                            or BinaryOperatorKind.Subtract
                            or BinaryOperatorKind.Multiply
                            or BinaryOperatorKind.Divide,
                        OperatorMethod: null
                    }
                    or IConditionalOperation { Type: not null }
        )
        {
            whole = whole.Parent;
        }
        return whole.Parent is IConversionOperation conversion && conversion.Type.IsDouble();
    }
}
