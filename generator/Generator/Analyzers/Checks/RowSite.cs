using QepGen.Generator.Declarations;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>Where the user wrote an output of a method, and what a message calls it.</summary>
internal sealed record RowSite(Location Location, string Name)
{
    /// <param name="method">The method.</param>
    /// <param name="row">A position among the outputs of an instance; null for them all.</param>
    /// <param name="source">Its code.</param>
    public static RowSite Of(AnnotatedMethod method, int? row, SourceIndex source)
    {
        IMethodSymbol symbol = method.Declared.Symbol.PartialImplementationPart ?? method.Declared.Symbol;
        IOperation[] code = [.. source.BodyOf(symbol)!.Root.Descendants()];
        var whole = new RowSite(symbol.Locations[0], $"'{symbol.Name}'");
        if (!method.Lowered.Shape.FillsSpan)
            return OfReturned(code, row, whole);
        if (row is not { } position)
            return whole;

        IParameterSymbol span = symbol.Parameters[symbol.Parameters.Length - 1];
        IOperation[] writes = [.. code.OfType<IAssignmentOperation>().Where(write => Writes(write, span, position))];
        Location location = writes is [var only] ? only.Where() : whole.Location;
        return new(location, FormattableString.Invariant($"Row {position} of '{symbol.Name}'"));
    }

    static RowSite OfReturned(IOperation[] code, int? row, RowSite whole)
    {
        IOperation[] results = [.. code.OfType<IReturnOperation>().Where(IsOwn).Select(exit => exit.ReturnedValue!)];
        if (results is not [var result])
            return whole;

        // A helper, a branch or an equality of tuples may stand for any number of rows.
        IOperation[] leading = [.. Conjuncts(result).TakeWhile(IsOneRow)];
        IOperation? comparison = row is { } position ? leading.ElementAtOrDefault(position) : null;
        if (comparison is { Type.SpecialType: SpecialType.System_Boolean })
            return new(comparison.Where(), comparison.Quoted());
        return whole with { Location = result.Where() };
    }

    static bool IsOneRow(IOperation conjunct) =>
        conjunct is IBinaryOperation comparison && comparison.LeftOperand.Type.IsDouble();

    static bool Writes(IAssignmentOperation write, IParameterSymbol span, int position) =>
        write.Target is IPropertyReferenceOperation { Instance: { } instance, Arguments: [var index] }
        && Body.VariableOf(instance).Same(span)
        && Equals(index.Value.ConstantValue.Value, position);

    /// <summary>Whether it belongs to the method itself, and not to a function within it.</summary>
    static bool IsOwn(IOperation operation)
    {
        for (IOperation? outer = operation; outer is not null; outer = outer.Parent)
        {
            if (outer is ILocalFunctionOperation or IAnonymousFunctionOperation)
                return false;
        }
        return true;
    }

    static IEnumerable<IOperation> Conjuncts(IOperation condition)
    {
        var pending = new Stack<IOperation>([condition]);
        while (pending.Count > 0)
        {
            IOperation next = pending.Pop();
            if (next is not IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd } both)
            {
                yield return next;
                continue;
            }
            pending.Push(both.RightOperand);
            pending.Push(both.LeftOperand);
        }
    }
}
