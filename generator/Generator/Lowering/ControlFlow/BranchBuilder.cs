using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Builds branches. One on data stays a branch. One on the point is if-converted: both sides run and their results are
/// selected, so that the pattern of derivatives is the same at every point.
/// </summary>
internal sealed class BranchBuilder(IrBuilder ir, Bindings bindings, ValueMerger merger, ArrayOrigins origins)
{
    /// <summary>After this many branches, one within another, a chain of them starts again from the outside.</summary>
    public const int LongestChain = 16;

    readonly Graph graph = ir.Graph;

    /// <param name="condition">Chooses the side.</param>
    /// <param name="at">The user's code.</param>
    /// <param name="then">Lowers the side on which the condition holds.</param>
    /// <param name="otherwise">Lowers the other.</param>
    /// <param name="mattersOnlyIfTrue">Says of a local that nothing reads it where a condition on the point fails.</param>
    public void Branch(
        Expr condition,
        IOperation at,
        Action then,
        Action? otherwise = null,
        Predicate<Local>? mattersOnlyIfTrue = null
    )
    {
        if (condition.IsTrue)
            then();
        else if (condition.IsConstant)
            otherwise?.Invoke();
        else if (condition.IsActive)
            BranchOnPoint(condition, at, then, otherwise, mattersOnlyIfTrue);
        else
            BranchOnData(condition, at, then, otherwise);
    }

    /// <summary>A branch that gives a value. A side gives null if it throws.</summary>
    public Value? Choose(Expr condition, IOperation at, Func<Value?> then, Func<Value?> otherwise)
    {
        ITypeSymbol? type = at.Type is null ? null : bindings.Types.Resolve(at.Type);
        Local result = bindings.NewLocal(at.Syntax, "chosen", null, type);
        Branch(condition, at, () => bindings[result] = then(), () => bindings[result] = otherwise());
        return bindings.Remove(result);
    }

    /// <summary>The conjunction, whose second operand is evaluated only where the first holds.</summary>
    public Expr AndAlso(Expr first, IOperation at, Func<Expr> second) =>
        Choose(first, at, () => new Scalar(second()), () => new Scalar(graph.False))!.AsScalar(at);

    /// <summary>The disjunction, whose second operand is evaluated only where the first fails.</summary>
    public Expr OrElse(Expr first, IOperation at, Func<Expr> second) =>
        Choose(first, at, () => new Scalar(graph.True), () => new Scalar(second()))!.AsScalar(at);

    void BranchOnPoint(
        Expr condition,
        IOperation at,
        Action then,
        Action? otherwise,
        Predicate<Local>? mattersOnlyIfTrue
    )
    {
        Dictionary<Local, Value?> whenTrue = LowerSide(true, then);
        Dictionary<Local, Value?> whenFalse = LowerSide(false, otherwise);
        foreach (Local local in bindings.InOrder())
            bindings[local] =
                mattersOnlyIfTrue?.Invoke(local) == true
                    ? whenTrue[local]
                    : merger.Select(condition, whenTrue[local], whenFalse[local], local.Type, at);

        Dictionary<Local, Value?> LowerSide(bool outcome, Action? side)
        {
            Expr outer = ir.Predicate;
            ir.Predicate = graph.And(outer, outcome ? condition : graph.Not(condition));

            // A side that the data rules out is still skipped.
            Dictionary<Local, Value?> values = OnCopy(() =>
                Branch(graph.MayBe(condition, outcome), at, () => side?.Invoke())
            );
            ir.Predicate = outer;
            return values;
        }
    }

    void BranchOnData(Expr condition, IOperation at, Action then, Action? otherwise)
    {
        var branch = new Statement(StatementKind.If, [], [condition]);
        Dictionary<Local, Value?> whenTrue = OnCopy(() => ir.Within(branch.Body, at, then));
        Dictionary<Local, Value?> whenFalse = OnCopy(() => ir.Within(branch.Otherwise, at, () => otherwise?.Invoke()));
        foreach (Local local in bindings.InOrder())
            bindings[local] = Merge(local, whenTrue[local], whenFalse[local]);

        if (branch.Body.Count + branch.Otherwise.Count > 0)
            ir.Block.Add(branch);

        Value? Merge(Local local, Value? a, Value? b)
        {
            if (a == b)
                return a;

            AbstractType type = AbstractType.Join(a?.AbstractType, b?.AbstractType)!;
            origins.PreserveAliases(local, a, type, at);
            origins.PreserveAliases(local, b, type, at);
            return merger.Phi(branch, a, b, type, local.Name, at);
        }
    }

    /// <summary>Runs one side on a copy of the locals' values, and returns that copy.</summary>
    Dictionary<Local, Value?> OnCopy(Action side)
    {
        Dictionary<Local, Value?> before = bindings.Values;
        bindings.Values = new(before);
        side();
        Dictionary<Local, Value?> after = bindings.Values;
        bindings.Values = before;
        return after;
    }
}
