using QepGen.Generator.Ir;

namespace QepGen.Generator.Passes;

/// <summary>
/// Speeds up a kernel's loops that only add up, where each addition would wait for the one before. Their derivatives are
/// constant, so the kernel may add in another order than the pattern describes.
/// </summary>
internal static class Reductions
{
    public static Kernel Run(Kernel kernel) =>
        kernel with
        {
            Members = kernel.Members.ConvertAll(member => member with { Method = Rewrite(member.Method) }),
        };

    static LoweredMethod Rewrite(LoweredMethod method) =>
        method.ChangesObjects ? method : method with { Body = Rewrite(method.Body) };

    static List<Statement> Rewrite(List<Statement> block)
    {
        List<Statement> rewritten = [];
        foreach (Statement step in block)
        {
            SumLoop? sum = SumLoop.Match(step);
            if (sum is not null && StrideOf(sum) is { } stride)
                rewritten.AddRange([.. sum.Head, Strided(sum, stride)]);
            else if (sum is { Step: { IsConstant: true, Number: > 0 } })
                rewritten.AddRange([InPairs(sum), step]);
            else
                rewritten.Add(step.WithBlocks(Rewrite));
        }
        return rewritten;
    }

    /// <summary>The distance between the elements, if each term is just an element of a point or of an aggregate.</summary>
    static Expr? StrideOf(SumLoop sum)
    {
        bool isElement = sum.Term.Op is Op.X or Op.Y or Op.Aggregate && sum.Data.TrueForAll(sum.IsFixedIndex);
        if (!isElement || RateOf(sum.Term[0], sum.Counter) is not { } rate)
            return null;
        return rate.Graph.Multiply(rate, sum.Step);
    }

    /// <summary>The change in an index for each unit of the counter, if that is constant.</summary>
    static Expr? RateOf(Expr index, Expr counter)
    {
        Graph graph = index.Graph;
        if (index == counter)
            return graph.Integer(1);
        if (!SumLoop.Reads(index, counter))
            return graph.Integer(0);
        if (index.Op is not (Op.Add or Op.Subtract or Op.Multiply))
            return null;
        if (RateOf(index[0], counter) is not { } left || RateOf(index[1], counter) is not { } right)
            return null;
        return index.Op switch
        {
            Op.Add => graph.Add(left, right),
            Op.Subtract => graph.Subtract(left, right),
            _ when !SumLoop.Reads(index[0], counter) => graph.Multiply(index[0], right),
            _ when !SumLoop.Reads(index[1], counter) => graph.Multiply(index[1], left),
            _ => null,
        };
    }

    static Statement Strided(SumLoop sum, Expr stride)
    {
        Graph graph = stride.Graph;
        Expr one = graph.Integer(1);
        Expr distance = graph.Subtract(sum.Bound, sum.Counter);
        Expr terms = sum.Step.Is(1) ? distance : graph.Add(graph.Divide(graph.Subtract(distance, one), sum.Step), one);
        Expr[] operands = [sum.Bound, sum.Term, stride, terms, graph.Multiply(sum.Step, terms)];
        return new(StatementKind.StridedSum, [sum.Total, sum.Counter], operands) { Body = sum.Data };
    }

    /// <summary>A loop that adds two terms at a time, and leaves at most one. That halves the chain of additions, and the bound on its rounding error.</summary>
    static Statement InPairs(SumLoop sum)
    {
        Graph graph = sum.Counter.Graph;

        // The test is counter + step < bound, in a form that cannot wrap round.
        Expr least = graph.Integer(int.MinValue);
        Expr wouldWrap = graph.Less(sum.Bound, graph.Add(least, sum.Step));
        Expr last = graph.Select(wouldWrap, least, graph.Subtract(sum.Bound, sum.Step));
        var exit = new Statement(StatementKind.If, [], [graph.Not(graph.Less(sum.Counter, last))])
        {
            Body = [new(StatementKind.Break, [], [])],
        };

        List<Statement> nextData = sum.Data.ConvertAll(datum => datum with { Operands = [Next(datum.Operands[0])] });
        Expr total = graph.Add(sum.Total, graph.Add(sum.Term, Next(sum.Term)));
        Expr counter = graph.Add(sum.Counter, graph.Add(sum.Step, sum.Step));
        var advance = new Statement(StatementKind.Assign, [sum.Total, sum.Counter], [total, counter]);
        return new(StatementKind.Loop, [], []) { Body = [.. sum.Head, exit, .. sum.Data, .. nextData, advance] };

        Expr Next(Expr expr) => graph.Substitute(expr, NextCounter, enter: part => part.Varies);

        Expr? NextCounter(Expr part) => part == sum.Counter ? graph.Add(sum.Counter, sum.Step) : null;
    }
}
