using QepGen.Generator.Ir;

namespace QepGen.Generator.Passes;

/// <summary>A loop that only adds up: for (; counter &lt; bound; counter += step) total += term.</summary>
/// <param name="Head">What its test computes, the same in each pass.</param>
/// <param name="Data">The data of a pass.</param>
/// <param name="Counter">The counter.</param>
/// <param name="Bound">Its bound.</param>
/// <param name="Step">Its step.</param>
/// <param name="Total">The sum so far.</param>
/// <param name="Term">A linear function of the point.</param>
internal sealed record SumLoop(
    List<Statement> Head,
    List<Statement> Data,
    Expr Counter,
    Expr Bound,
    Expr Step,
    Expr Total,
    Expr Term
)
{
    /// <summary>A larger term keeps the processor busy while an addition waits for the one before.</summary>
    const int LargestTerm = 24;

    /// <summary>Null unless a differentiated statement is such a loop.</summary>
    public static SumLoop? Match(Statement loop)
    {
        if (loop.Kind != StatementKind.Loop)
            return null;

        List<Statement> head = [.. loop.Body.TakeWhile(IsPureData)];
        List<Statement> data = [.. loop.Body.Skip(head.Count + 1).TakeWhile(IsPureData)];
        bool hasOnlyExitAndAdvance = loop.Body.Count == head.Count + data.Count + 2;
        if (!hasOnlyExitAndAdvance || ContinuesWhile(loop.Body[head.Count]) is not [var counter, var bound])
            return null;

        Statement advance = loop.Body[loop.Body.Count - 1];
        int counterPlace = Array.IndexOf(advance.Targets, counter);
        if (advance is not { Kind: StatementKind.Assign, Targets.Length: 2 } || counterPlace < 0)
            return null;

        int totalPlace = 1 - counterPlace;
        Expr total = advance.Targets[totalPlace];
        Expr? term = Increment(advance.Operands[totalPlace], total);
        Expr? step = Increment(advance.Operands[counterPlace], counter);
        if (!total.IsInput || term is not { TreeSize: <= LargestTerm } || step is null)
            return null;

        var sum = new SumLoop(head, data, counter, bound, step, total, term);
        bool isCounted = head.TrueForAll(sum.IsFixedIndex) && !Reads(bound, counter) && !Reads(step, counter);
        bool isLinear = !Reads(term, total) && advance.DerivativesOf(totalPlace)?.Varying.Any() != true;
        return isCounted && isLinear ? sum : null;
    }

    public static bool Reads(Expr expr, Expr variable) => Graph.Reach([expr], part => part.Varies).Contains(variable);

    /// <summary>A double never counts as fixed: it may be on the tape, which holds it once for each pass.</summary>
    public bool IsFixedIndex(Statement datum) =>
        datum.Operands[0].Type != ExprType.Real && !Reads(datum.Operands[0], Counter);

    static bool IsPureData(Statement step) =>
        step is { Kind: StatementKind.Let or StatementKind.Cached, Operands: [{ HasEffects: false, IsActive: false }] };

    /// <summary>The ints a and b of "if (!(a &lt; b)) break".</summary>
    static Expr[]? ContinuesWhile(Statement exit)
    {
        if (exit is not { Operands: [{ Op: Op.Not } negation], Body: [{ Kind: StatementKind.Break }], Otherwise: [] })
            return null;
        Expr test = negation[0];
        return test.Op == Op.Less && test[0].Type == ExprType.Integer ? test.Operands : null;
    }

    /// <summary>What an expression adds to a variable; null if it is no such sum.</summary>
    static Expr? Increment(Expr sum, Expr variable) =>
        sum.Op switch
        {
            Op.Add when sum[0] == variable => sum[1],
            Op.Add when sum[1] == variable => sum[0],
            Op.Subtract when sum[0] == variable => sum.Graph.Negate(sum[1]),
            _ => null,
        };
}
