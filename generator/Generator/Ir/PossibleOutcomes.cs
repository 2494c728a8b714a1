namespace QepGen.Generator.Ir;

/// <summary>Finds what the data alone say of a condition on the point.</summary>
internal sealed class PossibleOutcomes
{
    readonly Dictionary<Expr, Expr> mayHold = [];
    readonly Dictionary<Expr, Expr> mayFail = [];

    /// <summary>A passive condition that is false only if no point gives the condition that value.</summary>
    public Expr MayBe(Expr condition, bool value)
    {
        if (!condition.IsActive)
            return value ? condition : condition.Graph.Not(condition);

        Dictionary<Expr, Expr> known = value ? mayHold : mayFail;
        if (!known.TryGetValue(condition, out Expr? possible))
        {
            possible = FromOperands(condition, value);
            known[condition] = possible;
        }
        return possible;
    }

    Expr FromOperands(Expr condition, bool value)
    {
        Graph graph = condition.Graph;
        switch (condition.Op)
        {
            case Op.Not:
                return MayBe(condition[0], !value);
            case Op.And or Op.Or:
                Expr first = MayBe(condition[0], value);
                Expr second = MayBe(condition[1], value);
                bool needsBoth = condition.Op == (value ? Op.And : Op.Or);
                return needsBoth ? graph.And(first, second) : graph.Or(first, second);
            case Op.Select:
                Expr byFirst = graph.And(MayBe(condition[0], true), MayBe(condition[1], value));
                Expr bySecond = graph.And(MayBe(condition[0], false), MayBe(condition[2], value));
                return graph.Or(byFirst, bySecond);
            default:
                return graph.True;
        }
    }
}
