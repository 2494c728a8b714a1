using QepGen.Generator.Declarations;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>Where the user wrote an output of a method, and what a message calls it.</summary>
internal sealed record RowSite(Location Location, string Name)
{
    /// <param name="method">The method.</param>
    /// <param name="row">A position among the outputs of an instance; null for them all.</param>
    /// <param name="source">Its code.</param>
    public static RowSite Of(MethodReading method, int? row, SourceIndex source)
    {
        IMethodSymbol symbol = method.Declared.Symbol.PartialImplementationPart ?? method.Declared.Symbol;
        IOperation[] code = [.. source.BodyOf(symbol)!.Root.Descendants()];
        var whole = new RowSite(symbol.Locations[0], $"'{symbol.Name}'");
        if (method.Lowered.Shape.FillsSpan)
        {
            IOperation[] writes =
            [
                .. code.OfType<IAssignmentOperation>()
                    .Where(write =>
                        write.Target is IPropertyReferenceOperation { Instance: { } span, Arguments: [var index] }
                        && Body.VariableOf(span).Same(symbol.Parameters[symbol.Parameters.Length - 1])
                        && index.Value.ConstantValue.Value is int position
                        && position == row
                    ),
            ];
            return row is null
                ? whole
                : new(
                    writes is [var only] ? only.Where() : whole.Location,
                    FormattableString.Invariant($"Row {row} of '{symbol.Name}'")
                );
        }

        IOperation[] results = [.. code.OfType<IReturnOperation>().Where(IsOwn).Select(exit => exit.ReturnedValue!)];
        if (results is not [var result])
            return whole;
        return
            row is { } k
            && Comparisons(result).ElementAtOrDefault(k) is { Type.SpecialType: SpecialType.System_Boolean } comparison
            ? new(comparison.Where(), comparison.Quoted())
            : whole with
            {
                Location = result.Where(),
            };
    }

    static bool IsOwn(IOperation operation)
    {
        for (IOperation? outer = operation; outer is not null; outer = outer.Parent)
        {
            if (outer is ILocalFunctionOperation or IAnonymousFunctionOperation)
                return false;
        }
        return true;
    }

    static IEnumerable<IOperation> Comparisons(IOperation condition)
    {
        var pending = new Stack<IOperation>([condition]);
        while (pending.Count > 0)
        {
            IOperation next = pending.Pop();
            if (next is IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd } both)
                Array.ForEach([both.RightOperand, both.LeftOperand], pending.Push);
            else
                yield return next;
        }
    }
}
