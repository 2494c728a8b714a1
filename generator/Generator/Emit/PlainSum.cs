using QepGen.Generator.Ir;

namespace QepGen.Generator.Emit;

/// <summary>A loop that only adds up: for (; counter &lt; bound; counter += step) total += term. Each addition would wait for the one before.</summary>
/// <param name="Head">What its test computes, the same in each pass.</param>
/// <param name="Lets">The data of a pass.</param>
/// <param name="Counter">The counter.</param>
/// <param name="Bound">Its bound.</param>
/// <param name="Step">Its step.</param>
/// <param name="Total">The sum so far.</param>
/// <param name="Term">A linear function of the point.</param>
internal sealed record PlainSum(
    List<Statement> Head,
    List<Statement> Lets,
    Expr Counter,
    Expr Bound,
    Expr Step,
    Expr Total,
    Expr Term
)
{
    const int LargestTerm = 24;

    public Expr Passes =>
        Step.Is(1)
            ? Graph.Subtract(Bound, Counter)
            : Graph.Add(Graph.Divide(Graph.Subtract(Graph.Subtract(Bound, Counter), One), Step), One);

    /// <summary>The distance between the elements, if each term is just an element of a point or of an aggregate.</summary>
    public Expr? Stride =>
        Term.Op is Op.X or Op.Y or Op.Aggregate && Lets.All(IsFixedIndex) && SlopeOf(Term[0]) is { } slope
            ? Graph.Multiply(slope, Step)
            : null;

    Graph Graph => Counter.Graph;

    Expr One => Graph.Integer(1);

    public static PlainSum? Of(Statement loop)
    {
        List<Statement> head = [.. loop.Body.TakeWhile(IsPureLet)],
            lets = [.. loop.Body.Skip(head.Count + 1).TakeWhile(IsPureLet)];
        if (
            loop.Kind != StatementKind.Loop
            || loop.Body.Count != head.Count + lets.Count + 2
            || loop.Body[head.Count]
                is not {
                    Operands: [{ Op: Op.Not, Operands: [{ Op: Op.Less, Operands: [var counter, var bound] }] }],
                    Body: [{ Kind: StatementKind.Break }],
                    Otherwise: []
                }
            || loop.Body.Last() is not { Kind: StatementKind.Assign, Targets.Length: 2 } advance
            || counter.Type != ExprType.Integer
            || !advance.Targets.Contains(counter)
        )
        {
            return null;
        }

        int place = advance.Targets[0] == counter ? 1 : 0;
        Expr total = advance.Targets[place];
        if (
            !total.IsInput
            || Added(advance.Operands[place], total) is not { TreeSize: <= LargestTerm } term
            || Added(advance.Operands[1 - place], counter) is not { } step
        )
            return null;
        var sum = new PlainSum(head, lets, counter, bound, step, total, term);
        return
            head.All(sum.IsFixedIndex)
            && !Reads(bound, counter)
            && !Reads(step, counter)
            && !Reads(term, total)
            && IsLinear(term)
            ? sum
            : null;
    }

    /// <summary>A loop that adds two terms at a time, and leaves at most one. That halves the chain of additions, and the bound on its rounding error.</summary>
    /// <param name="copied">Told each statement that is copied for the second term, and its copy.</param>
    public Statement InPairs(Action<Statement, Statement> copied)
    {
        // Counter + Step < Bound, in a form that cannot wrap round.
        Expr least = Graph.Integer(int.MinValue),
            last = Graph.Select(Graph.Less(Bound, Graph.Add(least, Step)), least, Graph.Subtract(Bound, Step));
        var leave = new Statement(StatementKind.If, [], [Graph.Not(Graph.Less(Counter, last))])
        {
            Body = [new(StatementKind.Break, [], [])],
        };
        List<Statement> second = [.. Lets.Select(let => let with { Operands = [Next(let.Operands[0])] })];
        for (int k = 0; k < Lets.Count; k++)
            copied(Lets[k], second[k]);
        Expr[] results = [Graph.Add(Total, Graph.Add(Term, Next(Term))), Graph.Add(Counter, Graph.Add(Step, Step))];
        return new(StatementKind.Loop, [], [])
        {
            Body = [.. Head, leave, .. Lets, .. second, new(StatementKind.Assign, [Total, Counter], results)],
        };
    }

    static bool IsPureLet(Statement step) =>
        step is { Kind: StatementKind.Let, Operands: [{ HasEffects: false, IsActive: false }] };

    static bool Reads(Expr expr, Expr variable) => Graph.Reach([expr], part => part.Varies).Contains(variable);

    static bool IsLinear(Expr term) => Differentiator.Gradient(term).All(entry => !entry.Slope.IsActive);

    static Expr? Added(Expr sum, Expr first) =>
        sum switch
        {
            { Op: Op.Add or Op.Subtract } when sum[0] == first => sum.Op == Op.Add ? sum[1] : sum.Graph.Negate(sum[1]),
            { Op: Op.Add } when sum[1] == first => sum[0],
            _ => null,
        };

    // A double may be on the tape, which holds it once for each pass.
    bool IsFixedIndex(Statement let) => let.Operands[0].Type != ExprType.Real && !Reads(let.Operands[0], Counter);

    Expr Next(Expr expr) =>
        Graph.Substitute(expr, part => part == Counter ? Graph.Add(Counter, Step) : null, enter: part => part.Varies);

    /// <summary>The change in an index for each unit of the counter, if that is constant.</summary>
    Expr? SlopeOf(Expr index) =>
        index switch
        {
            _ when index == Counter => One,
            _ when !Reads(index, Counter) => Graph.Integer(0),
            { Op: Op.Add or Op.Subtract } when SlopeOf(index[0]) is { } left && SlopeOf(index[1]) is { } right =>
                index.Op == Op.Add ? Graph.Add(left, right) : Graph.Subtract(left, right),
            { Op: Op.Multiply } when index.Operands.FirstOrDefault(factor => !Reads(factor, Counter)) is { } factor =>
                SlopeOf(index[index[0] == factor ? 1 : 0]) is { } slope ? Graph.Multiply(factor, slope) : null,
            _ => null,
        };
}
