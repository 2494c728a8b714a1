using QepGen.Generator.Ir;

namespace QepGen.Generator.Differentiation;

/// <summary>The ways in which a value or its derivative may be infinite.</summary>
[Flags]
internal enum Singular
{
    None = 0,

    /// <summary>It holds an exponential, which may overflow.</summary>
    Overflows = 1,

    /// <summary>A part of it may be infinite at a finite point, as 1 / x is at 0.</summary>
    Pole = 2,

    /// <summary>A derivative may be infinite where the value is finite.</summary>
    Steep = 4,

    /// <summary>A pole may be as weak as a logarithm's, so that its exponential is a power: exp(−log x) is 1 / x.</summary>
    WeakPole = 8,
}

/// <summary>A data-flow analysis that follows singular values through a model's variables, scratch memory and aggregates.</summary>
internal sealed class SingularFlow
{
    readonly Dictionary<Expr, Location> variables = [];
    readonly Dictionary<int, Location> aggregates = [];
    readonly List<Location> locations = [];
    readonly Dictionary<Expr, Singular> known = [];
    readonly HashSet<Expr> beneathSteep = [];

    public SingularFlow(IReadOnlyList<LoweredMethod> methods)
    {
        foreach (LoweredMethod method in methods.OrderBy(method => method.Aggregate is null))
            CollectDefinitions(method);
        FlowForward();
        FlowBackward(methods);
    }

    /// <summary>Whether the operation itself may be infinite at finite operands.</summary>
    public static bool HasPole(Expr expr) =>
        expr.Op switch
        {
            Op.Divide => MayVanish(expr[1]),
            Op.Power or Op.PowerBelow => MayVanish(expr[0]) && !(expr[1].IsConstant && expr[1].Number > 0),
            _ => Functions.Has(expr, Traits.HasPole) && expr.HasInputs,
        };

    public bool Has(Expr expr, Singular kind) => (Of(expr) & kind) != 0;

    /// <summary>Whether the operation itself may have an infinite derivative. A positive exponential may still underflow to 0.</summary>
    public bool HasSteepPoint(Expr expr) =>
        Singularities.HasSteepPoint(expr) || (Singularities.IsSteepAtZero(expr) && Has(expr[0], Singular.Overflows));

    /// <summary>Whether a stored value reaches an operation with a steep point.</summary>
    public bool FeedsSteep(Expr stored) => beneathSteep.Contains(stored);

    static bool MayVanish(Expr expr) => expr.HasInputs && expr.Positivity != Positivity.Positive;

    Singular Of(Expr expr)
    {
        if (!expr.HasInputs)
            return Singular.None;
        if (expr.IsInput)
            return LocationOf(expr)?.Kinds ?? Singular.None;
        if (known.TryGetValue(expr, out Singular kinds))
            return kinds;

        foreach (Expr operand in expr.Operands)
            kinds |= Of(operand);
        if (Functions.Has(expr, Traits.Bounded))
            kinds &= ~Singular.Overflows;
        if (IsExponential(expr))
            kinds |= Singular.Overflows;
        if (HasPole(expr))
            kinds |= Singular.Pole;

        // The exponential of any other pole is an overflow like the rest: 1 / (1 + exp(1 / x)) is flat at 0.
        if (Functions.Has(expr, Traits.Overflows) && (kinds & Singular.WeakPole) == 0)
            kinds &= ~Singular.Pole;
        else if (expr.Op == Op.Call && (kinds & Singular.Pole) != 0)
            kinds |= Singular.WeakPole;
        if (expr.IsSteep)
            kinds |= Singular.Steep;
        known[expr] = kinds;
        return kinds;
    }

    static bool IsExponential(Expr expr)
    {
        if (expr.Op is not (Op.Power or Op.PowerBelow))
            return Functions.Has(expr, Traits.Overflows);
        return !expr[1].IsConstant || Math.Abs(expr[1].Number) > Graph.LargestExpandedPower;
    }

    Location? LocationOf(Expr input)
    {
        Location? location = null;
        if (input.Op == Op.Variable)
            variables.TryGetValue(input, out location);
        else if (input.Op == Op.Aggregate)
            aggregates.TryGetValue((int)input.Number, out location);
        return location;
    }

    void CollectDefinitions(LoweredMethod method)
    {
        Location scratch = NewLocation();
        foreach (Statement step in Statement.Flatten(method.Body))
        {
            switch (step.Kind)
            {
                case StatementKind.Define or StatementKind.Assign:
                    for (int k = 0; k < step.Targets.Length; k++)
                        Define(variables, step.Targets[k], step.Operands[k]);
                    break;
                case StatementKind.Store:
                    scratch.Definitions.Add(step.Operands[1]);
                    break;
                case StatementKind.Load:
                    variables[step.Targets[0]] = scratch;
                    break;
                case StatementKind.Output when method.Aggregate is { } key:
                    Define(aggregates, key.Number, step.Operands[0]);
                    break;
            }
        }
    }

    void Define<TKey>(Dictionary<TKey, Location> table, TKey key, Expr value)
    {
        if (!value.HasInputs)
            return;
        if (!table.TryGetValue(key, out Location? location))
        {
            location = NewLocation();
            table[key] = location;
        }
        location.Definitions.Add(value);
    }

    Location NewLocation()
    {
        var location = new Location();
        locations.Add(location);
        return location;
    }

    /// <summary>Gives each location the kinds of all that is stored in it, until a fixed point.</summary>
    void FlowForward()
    {
        bool hasGrown = true;
        while (hasGrown)
        {
            hasGrown = false;
            known.Clear();
            foreach (Location location in locations)
            {
                Singular before = location.Kinds;
                foreach (Expr value in location.Definitions)
                    location.Kinds |= Of(value);
                hasGrown |= location.Kinds != before;
            }
        }
    }

    /// <summary>Marks the definitions of every location that is read beneath a steep point.</summary>
    void FlowBackward(IReadOnlyList<LoweredMethod> methods)
    {
        IEnumerable<Expr> roots = Statement
            .Flatten(methods.SelectMany(method => method.Body))
            .SelectMany(step => step.Operands);
        List<Expr> parts = Graph.Reach(roots, static part => part.HasInputs);
        var pending = new Stack<Expr>(parts.Where(HasSteepPoint).SelectMany(part => part.Operands));
        var seen = new HashSet<Expr>();
        var reached = new HashSet<Location>();
        while (pending.Count > 0)
        {
            Expr next = pending.Pop();
            if (!next.HasInputs || !seen.Add(next))
                continue;
            Array.ForEach(next.Operands, pending.Push);
            if (LocationOf(next) is not { } location || !reached.Add(location))
                continue;
            beneathSteep.UnionWith(location.Definitions);
            location.Definitions.ForEach(pending.Push);
        }
    }

    /// <summary>A variable, an aggregate, or all the scratch memory of a method.</summary>
    sealed class Location
    {
        public List<Expr> Definitions { get; } = [];

        public Singular Kinds { get; set; }
    }
}
