using System.Reflection;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving.Published;

/// <summary>
/// Checks an answer by calling a model's own attributed methods and taking differences, so that it shares nothing with the
/// generator or the runtime. It knows only the forms of method that the published problems use.
/// </summary>
sealed class KktCheck
{
    const BindingFlags Methods = BindingFlags.Instance | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    // The relative error of a derivative by differences, which large multipliers magnify.
    const double DifferenceError = 1e-9;

    readonly object model;
    readonly Func<double[], double>[] field;
    readonly List<Row> rows = [];
    readonly int[] everyVariable;

    public KktCheck(object model)
    {
        this.model = model;
        Type type = model.GetType();
        int variables = Count(Marking<QepAttribute>(type)!);
        QepAttribute problem = type.GetCustomAttribute<QepAttribute>()!;
        everyVariable = [.. Enumerable.Range(0, variables)];
        field = new Func<double[], double>[variables];
        Lower = [.. Enumerable.Repeat(problem.Lower, variables)];
        Upper = [.. Enumerable.Repeat(problem.Upper, variables)];

        // Tokens follow the order of declaration, which numbers the rows.
        foreach (MethodInfo method in type.GetMethods(Methods).OrderBy(method => method.MetadataToken))
            Read(method);
    }

    /// <summary>Output i of a method, for the deviation y from the state x.</summary>
    delegate double Function(double[] x, double[] y, int i);

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>The method marked as the objective, if there is one.</summary>
    public Func<double[], double>? Objective { get; private set; }

    /// <summary>The largest violation of the KKT conditions; NaN where a function is undefined.</summary>
    public double Error(double[] x, double[] multipliers)
    {
        double[] residual = [.. field.Select(entry => entry(x))];
        double[] scales = [.. residual.Select(entry => Math.Max(1, Math.Abs(entry)))];
        double[] uncertainties = new double[x.Length];
        double error = 0;
        for (int i = 0; i < rows.Count; i++)
        {
            Row row = rows[i];
            double value = row.Function(x, x, row.Index);
            error = Math.Max(error, Violation.OfRow(value, multipliers[i], row.IsEquality));
            foreach (int k in row.Variables)
            {
                double term = multipliers[i] * Partial(row.Function, row.Index, x, k);
                residual[k] += term;
                uncertainties[k] += DifferenceError * Math.Abs(term);
            }
        }
        for (int k = 0; k < x.Length; k++)
        {
            double certain = residual[k] - Math.Clamp(residual[k], -uncertainties[k], uncertainties[k]);
            error = Math.Max(error, Violation.OfVariable(x[k], certain / scales[k], Lower[k], Upper[k]));
        }
        return error;
    }

    /// <summary>The derivative by y[k] at y = x, by central differences of the fourth order.</summary>
    static double Partial(Function function, int i, double[] x, int k)
    {
        double step = 1e-5 * Math.Max(1, Math.Abs(x[k]));
        return (8 * (At(1) - At(-1)) - (At(2) - At(-2))) / (12 * step);

        double At(int steps)
        {
            double[] y = [.. x];
            y[k] += steps * step;
            return function(x, y, i);
        }
    }

    // The attributes do not keep the arguments of their constructors, so these are read from the metadata.
    static CustomAttributeData? Marking<T>(MemberInfo member) =>
        member.CustomAttributes.SingleOrDefault(attribute => attribute.AttributeType == typeof(T));

    static int Count(CustomAttributeData marking) => marking.ConstructorArguments is [{ Value: int count }] ? count : 1;

    void Read(MethodInfo method)
    {
        if (method.IsDefined(typeof(BoundsAttribute)))
            method.CreateDelegate<Action<Span<double>, Span<double>>>(model)(Lower, Upper);
        else if (method.IsDefined(typeof(OperatorAttribute)))
            ReadOperator(Bind(method, field.Length));
        else if (Marking<ConstraintAttribute>(method) is { } constraint)
            ReadRows(method, Count(constraint));
        else if (Marking<PlayersAttribute>(method) is { } players)
            ReadCosts(method, Count(players));
        else if (method.CustomAttributes.Any(attribute => IsSingleCost(attribute.AttributeType)))
            ReadCosts(method, 1);
    }

    static bool IsSingleCost(Type attribute) =>
        attribute == typeof(ObjectiveAttribute)
        || attribute == typeof(BifunctionAttribute)
        || attribute == typeof(PlayerAttribute);

    void ReadOperator(Function function)
    {
        foreach (int k in everyVariable)
            field[k] = x => function(x, x, k);
    }

    void ReadCosts(MethodInfo method, int players)
    {
        Function cost = Bind(method, players);
        if (method.IsDefined(typeof(ObjectiveAttribute)))
            Objective = x => cost(x, x, 0);
        foreach (int player in Enumerable.Range(0, players))
        {
            foreach (int k in VariablesOf(method, player))
                field[k] = x => Partial(cost, player, x, k);
        }
    }

    void ReadRows(MethodInfo method, int count)
    {
        ConstraintAttribute constraint = method.GetCustomAttribute<ConstraintAttribute>()!;
        Function function = Bind(method, count);
        for (int i = 0; i < count; i++)
        {
            int[] variables = constraint.Of is { } owner
                ? VariablesOf(model.GetType().GetMethod(owner, Methods)!, i)
                : everyVariable;
            rows.Add(new Row(function, i, constraint.Equality, variables));
        }
    }

    int[] VariablesOf(MethodInfo cost, int player)
    {
        if (cost.IsDefined(typeof(PlayersAttribute)))
            return [player];
        if (Marking<PlayerAttribute>(cost) is not { } single)
            return everyVariable;
        var chosen = (IEnumerable<CustomAttributeTypedArgument>)single.ConstructorArguments[0].Value!;
        return [.. chosen.Select(variable => (int)variable.Value!)];
    }

    /// <summary>A method of one point is a function of the deviation alone.</summary>
    Function Bind(MethodInfo method, int outputs)
    {
        if (TryBind<Func<Point, double>>(method) is { } single)
            return (_, y, _) => single(y);
        if (TryBind<Func<Point, int, double>>(method) is { } indexed)
            return (_, y, i) => indexed(y, i);
        if (TryBind<Func<Point, Point, double>>(method) is { } twoPoint)
            return (x, y, _) => twoPoint(x, y);
        if (TryBind<Func<Point, Point, int, double>>(method) is { } indexedTwoPoint)
            return (x, y, i) => indexedTwoPoint(x, y, i);

        var fill = method.CreateDelegate<Action<Point, Span<double>>>(model);
        return (_, y, i) =>
        {
            double[] values = new double[outputs];
            fill(y, values);
            return values[i];
        };
    }

    T? TryBind<T>(MethodInfo method)
        where T : Delegate => (T?)Delegate.CreateDelegate(typeof(T), model, method, throwOnBindFailure: false);

    /// <summary>A constraint, and the variables whose choice it restricts.</summary>
    sealed record Row(Function Function, int Index, bool IsEquality, int[] Variables);
}
