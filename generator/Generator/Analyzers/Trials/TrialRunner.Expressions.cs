using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

// The values of expressions, each kept until a variable changes.
internal sealed partial class TrialRunner
{
    readonly Jet[] values = new Jet[graph.All.Count];
    readonly int[] stamps = new int[graph.All.Count];
    readonly Dictionary<string, ulong> texts = [];

    /// <summary>The variables that join branches or are carried by loops, which statements of the user's only read.</summary>
    readonly HashSet<Expr> assigned = AssignedInInnerBlocks(model);
    int stamp;

    /// <summary>Whether any trial so far has read data.</summary>
    public bool HasMadeUpData { get; private set; }

    void Forget() => stamp++;

    Jet Evaluate(Expr expr, int depth = 0)
    {
        if (expr.Op == Op.Variable || stamps[expr.Id] == stamp)
            return values[expr.Id];
        budget.Spend(depth++);
        Jet value = expr.Op switch
        {
            Op.Data => Datum(expr, depth),
            Op.This => default,
            Op.Size => Jet.Of(trial.Scenario.Size),
            Op.X => trial.X(Evaluate(expr[0], depth).Number),
            Op.Y => trial.Y(Evaluate(expr[0], depth).Number),
            Op.Aggregate => Aggregate(expr, Evaluate(expr[0], depth).Number),
            _ => Operate(expr, depth),
        };
        stamps[expr.Id] = stamp;
        return values[expr.Id] = value;
    }

    Jet Operate(Expr expr, int depth)
    {
        int count = expr.Operands.Length;
        Jet a = count > 0 ? Evaluate(expr[0], depth) : default,
            b = count > 1 ? Evaluate(expr[1], depth) : default,
            c = count > 2 ? Evaluate(expr[2], depth) : default;
        if (trial.RoughPasses is not null)
        {
            // An exponent that is data may smooth a kink; a setting may have any value, such as the one that leads to a kink.
            if (expr is { Op: Op.Power, Operands: [_, { IsActive: false, IsConstant: false }] })
                b = Jet.Of(2.0);
            if (
                expr is
                {
                    Op: Op.Equal or Op.Less or Op.LessOrEqual,
                    IsActive: false,
                    Operands: [{ Op: Op.Data }, { IsConstant: true }] or [{ IsConstant: true }, { Op: Op.Data }]
                }
            )
                return Jet.Of(trial.Scenario.Value(expr, Noise.Mix(Noise.Mix((ulong)expr.Op, a.Number), b.Number)));
        }
        Jet result = Jet.Apply(expr, a, b, c);
        if (trial.Watch is not { } watch || !IsComparison(expr))
            return result;
        int outcome = watch(
            expr,
            expr.Op != Op.Equal ? (int)result.Number
                : a.Number == b.Number ? 0
                : a.Number < b.Number ? -1
                : 1,
            a - b
        );
        return Jet.Of(outcome == (expr.Op == Op.Equal ? 0 : 1));
    }

    public static bool IsComparison(Expr expr) =>
        expr is { Op: Op.Less or Op.LessOrEqual or Op.Equal, IsActive: true }
        && expr[0].Type == ExprType.Real
        && expr[0] != expr[1];

    Jet Aggregate(Expr read, double index) =>
        aggregateValues.TryGetValue((read.Number, index), out Jet known)
            ? known
            : aggregateValues[(read.Number, index)] = Call(aggregates[AggregateKey.Of(read)], [index])[0];

    Jet Datum(Expr data, int depth = 0) => MadeUp(data, Identity(data.Text, data.Operands, depth));

    Jet MadeUp(Expr data, ulong identity)
    {
        HasMadeUpData = true;
        return Jet.Of(trial.Scenario.Value(data, identity));
    }

    ulong Identity(string template, Expr[] holes, int depth)
    {
        if (!texts.TryGetValue(template, out ulong identity))
            texts[template] = identity = Noise.Of(template);
        foreach (Expr hole in holes)
        {
            if (!hole.IsActive)
                identity = Noise.Mix(identity, Evaluate(hole, depth).Number);
        }
        return identity;
    }

    static HashSet<Expr> AssignedInInnerBlocks(IEnumerable<LoweredMethod> methods)
    {
        List<Statement>[] blocks =
        [
            .. methods.SelectMany(method =>
                Statement.Flatten(method.Body).SelectMany(step => new[] { step.Body, step.Otherwise })
            ),
        ];
        return
        [
            .. blocks.SelectMany(block =>
                Targets(block, StatementKind.Assign).Except(Targets(block, StatementKind.Declare))
            ),
        ];

        static IEnumerable<Expr> Targets(List<Statement> block, StatementKind kind) =>
            block.Where(step => step.Kind == kind).SelectMany(step => step.Targets);
    }
}
