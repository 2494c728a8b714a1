namespace QepGen.Generator.Ir;

internal sealed partial class Graph
{
    readonly Dictionary<(Expr, bool), Expr> possibilities = [];

    public Expr Less(Expr a, Expr b) => Compare(Op.Less, a, b, a.Number < b.Number);

    public Expr LessOrEqual(Expr a, Expr b) => Compare(Op.LessOrEqual, a, b, a.Number <= b.Number);

    public Expr Equal(Expr a, Expr b) => Compare(Op.Equal, a, b, a.Number == b.Number);

    public Expr Not(Expr a) =>
        a.IsConstant ? Boolean(a.IsFalse)
        : a.Op == Op.Not ? a[0]
        : Make(Op.Not, ExprType.Boolean, [a]);

    public Expr And(Expr a, Expr b) => Connect(Op.And, a, b, neutral: True);

    public Expr Or(Expr a, Expr b) => Connect(Op.Or, a, b, neutral: False);

    public Expr Select(Expr condition, Expr whenTrue, Expr whenFalse)
    {
        if (condition.IsConstant)
            return condition.IsTrue ? whenTrue : whenFalse;
        if (whenTrue == whenFalse)
            return whenTrue;
        if (condition.Op == Op.Not)
            return Select(condition[0], whenFalse, whenTrue);
        if (whenTrue.Type == ExprType.Boolean && whenTrue.IsConstant)
            return whenTrue.IsTrue ? Or(condition, whenFalse) : And(Not(condition), whenFalse);
        if (whenTrue.Type == ExprType.Boolean && whenFalse.IsConstant)
            return whenFalse.IsTrue ? Or(Not(condition), whenTrue) : And(condition, whenTrue);
        return Make(Op.Select, whenTrue.Type, [condition, whenTrue, whenFalse]);
    }

    /// <summary>A passive condition that is false only if no point gives the condition that value.</summary>
    public Expr MayBe(Expr condition, bool value)
    {
        if (!condition.IsActive)
            return value ? condition : Not(condition);
        if (possibilities.TryGetValue((condition, value), out Expr? found))
            return found;
        return possibilities[(condition, value)] = condition.Op switch
        {
            Op.Not => MayBe(condition[0], !value),
            Op.And or Op.Or when condition.Op == Op.And == value => And(
                MayBe(condition[0], value),
                MayBe(condition[1], value)
            ),
            Op.And or Op.Or => Or(MayBe(condition[0], value), MayBe(condition[1], value)),
            Op.Select => Or(
                And(MayBe(condition[0], true), MayBe(condition[1], value)),
                And(MayBe(condition[0], false), MayBe(condition[2], value))
            ),
            _ => True,
        };
    }

    Expr Compare(Op op, Expr a, Expr b, bool ifConstant) =>
        a.IsConstant && b.IsConstant ? Boolean(ifConstant) : Make(op, ExprType.Boolean, [a, b]);

    Expr Connect(Op op, Expr a, Expr b, Expr neutral)
    {
        if (a == neutral || a == b)
            return b;
        if (b == neutral)
            return a;
        if (a.IsConstant || b.IsConstant || Negates(a, b) || Negates(b, a))
            return Not(neutral);
        return Make(op, ExprType.Boolean, [a, b]);

        static bool Negates(Expr p, Expr q) => p.Op == Op.Not && p[0] == q;
    }
}
