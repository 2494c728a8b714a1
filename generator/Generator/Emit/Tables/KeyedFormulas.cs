using QepGen.Generator.Ir;

namespace QepGen.Generator.Emit;

/// <summary>A non-linear function of aggregates and data that one index, the key, decides: an hour's price, given its load.</summary>
/// <param name="Value">The formula.</param>
/// <param name="Key">The index of its aggregates, through which alone it reads the variables of the code around it.</param>
/// <param name="Source">One of the aggregates that the key indexes. All have the same count.</param>
/// <param name="Data">Its largest passive parts, other than constants.</param>
internal sealed record KeyedFormula(Expr Value, Expr Key, LoweredMethod Source, Expr[] Data);

/// <summary>Finds the formulas that a method would compute again and again for the same key.</summary>
internal sealed class KeyedFormulas(IReadOnlyList<LoweredMethod> methods)
{
    readonly Dictionary<(Expr Part, Expr Key), bool> decided = [];

    /// <summary>The largest ones in an expression that stands in these loops, outermost first.</summary>
    public List<KeyedFormula> In(Expr root, IReadOnlyList<OpenLoop> loops)
    {
        var found = new Dictionary<Expr, KeyedFormula>();
        Graph.Reach([root], part =>
        {
            if (!part.HasInputs || part.IsInput || found.ContainsKey(part))
                return false;
            if (Match(part, loops) is { } formula)
                found[part] = formula;
            return !found.ContainsKey(part);
        });
        return [.. found.Values.OrderBy(formula => formula.Value.Id)];
    }

    // A root stays in sight, since its square is smooth where it is not.
    KeyedFormula? Match(Expr value, IReadOnlyList<OpenLoop> loops)
    {
        if (Graph.IsRoot(value) || value.Inputs is not { } inputs || inputs.Any(input => input.Op != Op.Aggregate))
            return null;
        Expr[] indexed = [.. inputs.Where(input => SourceOf(input).Indices.Length > 0)];
        if (indexed is not [{ Operands: [var key] } first, ..] || !Recurs(key, loops) || !IsDecided(value, key))
            return null;
        if (indexed.Any(input => input[0] != key || SourceOf(input).Shape.Counts[0] != SourceOf(first).Shape.Counts[0]))
            return null;

        List<Expr> parts = Graph.Reach([value], part => part.IsActive && !part.IsInput);
        Expr[] leaves =
        [
            .. parts
                .SelectMany(part => part.Operands)
                .Where(leaf => !leaf.IsConstant && (leaf.IsInput || !leaf.IsActive))
                .Distinct(),
        ];
        Expr[] data = [.. leaves.Where(leaf => !leaf.IsActive).OrderBy(leaf => leaf.Id)];

        // Any other leaf is an aggregate that only a condition reads, whose index has not been looked at.
        bool isKnown = leaves.Length == inputs.Length + data.Length && data.All(datum => datum.Type == ExprType.Real);
        return isKnown && parts.Any(IsNonLinear) ? new(value, key, SourceOf(first), data) : null;
    }

    LoweredMethod SourceOf(Expr read) => methods.First(method => method.Aggregate == AggregateKey.Of(read));

    static bool IsNonLinear(Expr part) =>
        part.HasInputs && (part.Op is Op.Call or Op.Power || part.Op == Op.Divide && part[1].HasInputs);

    /// <summary>Whether the key takes a value many times: it is looked up or divided down, or an outer loop does not change it.</summary>
    static bool Recurs(Expr key, IReadOnlyList<OpenLoop> loops)
    {
        List<Expr> parts = Graph.Reach([key], part => part.Varies);
        HashSet<int> levels =
        [
            .. parts.Where(part => part.Op == Op.Variable).Select(LevelOf).Where(level => level >= 0),
        ];
        return levels.Count > 0
            && (levels.Count <= levels.Max() || parts.Any(part => part.Op is Op.Data or Op.Divide or Op.Remainder));

        int LevelOf(Expr variable) => loops.ToList().FindLastIndex(loop => loop.Changed.Contains(variable));
    }

    /// <summary>Whether it reads no variable but through the key, and none of the user's code is active in it.</summary>
    bool IsDecided(Expr value, Expr key)
    {
        decided[(key, key)] = true;
        foreach (Expr part in Enumerable.Reverse(Graph.Reach([value], part => !decided.ContainsKey((part, key)))))
        {
            decided[(part, key)] =
                part is not ({ Op: Op.Variable or Op.X or Op.Y } or { Op: Op.Data, IsActive: true })
                && part.Operands.All(operand => decided[(operand, key)]);
        }
        return decided[(value, key)];
    }
}
