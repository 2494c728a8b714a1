using QepGen.Generator.Classification;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>Evaluates expressions on dual numbers, and keeps each value until a variable changes.</summary>
/// <param name="graph">Holds the expressions.</param>
/// <param name="budget">Bounds the work.</param>
/// <param name="aggregate">Gives the value of an aggregate that is read at an index.</param>
internal sealed class ExprEvaluator(Graph graph, StepBudget budget, Func<Expr, double, Dual> aggregate)
{
    readonly Dual[] values = new Dual[graph.All.Count];

    /// <summary>A kept value holds while its version is the present one.</summary>
    readonly int[] versions = new int[graph.All.Count];
    readonly Dictionary<string, ulong> hashesOfCode = [];
    int version;

    /// <summary>The call that is being run. It is set before anything is evaluated.</summary>
    public SampleCall Call { get; set; } = null!;

    /// <summary>Whether any call so far has read data.</summary>
    public bool HasReadData { get; private set; }

    /// <summary>Whether it compares two numbers that depend on the point. A test for NaN does not count.</summary>
    public static bool IsActiveComparison(Expr expr) =>
        expr is { Op: Op.Less or Op.LessOrEqual or Op.Equal, IsActive: true }
        && expr[0].Type == ExprType.Real
        && expr[0] != expr[1];

    public void Set(Expr variable, Dual value) => values[variable.Id] = value;

    /// <summary>Forgets the kept values, since a variable that they may read has changed.</summary>
    public void Invalidate() => version++;

    public Dual Evaluate(Expr expr, int depth = 0)
    {
        if (expr.Op == Op.Variable || versions[expr.Id] == version)
            return values[expr.Id];

        budget.Spend(depth);
        Dual value = expr.Op switch
        {
            Op.Data => Sample(expr, Identity(expr.Text, expr.Operands, depth + 1)),
            Op.This => default,
            Op.Size => Dual.Of(Call.Data.Size),
            Op.X => Call.X(Evaluate(expr[0], depth + 1).Number),
            Op.Y => Call.Y(Evaluate(expr[0], depth + 1).Number),
            Op.Aggregate => aggregate(expr, Evaluate(expr[0], depth + 1).Number),
            _ => Operate(expr, depth + 1),
        };
        versions[expr.Id] = version;
        values[expr.Id] = value;
        return value;
    }

    /// <summary>The sampled value of a datum.</summary>
    public Dual Sample(Expr datum, ulong identity)
    {
        HasReadData = true;
        return Dual.Of(Call.Data.Value(datum, identity));
    }

    /// <summary>A hash of the user's code and of the passive values in its holes.</summary>
    public ulong Identity(string template, Expr[] holes, int depth = 0)
    {
        if (!hashesOfCode.TryGetValue(template, out ulong identity))
        {
            identity = Hash.Of(template);
            hashesOfCode[template] = identity;
        }
        foreach (Expr hole in holes)
        {
            if (!hole.IsActive)
                identity = Hash.Mix(identity, Evaluate(hole, depth).Number);
        }
        return identity;
    }

    Dual Operate(Expr expr, int depth)
    {
        int count = expr.Operands.Length;
        Dual a = count > 0 ? Evaluate(expr[0], depth) : default;
        Dual b = count > 1 ? Evaluate(expr[1], depth) : default;
        Dual c = count > 2 ? Evaluate(expr[2], depth) : default;

        // An exponent that is data may smooth a kink; a setting may have any value, such as the one that leads to a kink.
        bool seeksKinks = Call.PassLimit is not null;
        if (seeksKinks && expr is { Op: Op.Power, Operands: [_, { IsActive: false, IsConstant: false }] })
            b = Dual.Of(2.0);
        if (seeksKinks && TestsSetting(expr))
            return Dual.Of(Call.Data.Value(expr, Hash.Mix(Hash.Mix((ulong)expr.Op, a.Number), b.Number)));

        Dual result = ForwardMode.Apply(expr, a, b, c);
        if (Call.OnComparison is not { } hook || !IsActiveComparison(expr))
            return result;
        if (expr.Op == Op.Equal)
            return Dual.Of(hook(expr, SignOfDifference(a.Number, b.Number), a - b) == 0);
        return Dual.Of(hook(expr, (int)result.Number, a - b) == 1);
    }

    /// <summary>Whether it compares a datum with a constant.</summary>
    static bool TestsSetting(Expr expr) =>
        expr is { Op: Op.Equal or Op.Less or Op.LessOrEqual, IsActive: false }
        && (expr[0].Op, expr[1].Op) is (Op.Data, Op.Constant) or (Op.Constant, Op.Data);

    /// <summary>NaN counts as greater.</summary>
    static int SignOfDifference(double a, double b)
    {
        if (a == b)
            return 0;
        return a < b ? -1 : 1;
    }
}
