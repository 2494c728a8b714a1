using QepGen.Generator.Ir;

namespace QepGen.Generator.Passes;

/// <summary>A non-linear function of aggregates and data that one index, the key, decides: an hour's price, given its load.</summary>
/// <param name="Value">The formula.</param>
/// <param name="Key">The index of its aggregates, through which alone it reads the variables of the code around it.</param>
/// <param name="Source">One of the aggregates that the key indexes. All have the same count.</param>
/// <param name="Data">Its largest passive parts, other than constants.</param>
internal sealed record KeyedFormula(Expr Value, Expr Key, LoweredMethod Source, Expr[] Data);

/// <summary>Finds the formulas that a method would compute again and again for the same key.</summary>
internal sealed class KeyedFormulas(IReadOnlyList<LoweredMethod> methods)
{
    readonly Dictionary<int, LoweredMethod> aggregates = methods
        .Where(method => method.Aggregate is not null)
        .ToDictionary(method => method.Aggregate!.Value.Number);

    /// <summary>For each key, whether it decides the expressions met so far.</summary>
    readonly Dictionary<Expr, Dictionary<Expr, bool>> decided = [];

    /// <summary>The largest ones in an expression.</summary>
    /// <param name="root">The expression.</param>
    /// <param name="loops">The variables that each loop around it changes, outermost first.</param>
    public List<KeyedFormula> In(Expr root, List<HashSet<Expr>> loops)
    {
        List<KeyedFormula> found = [];
        var seen = new HashSet<Expr>();
        var pending = new Stack<Expr>([root]);
        while (pending.Count > 0)
        {
            Expr part = pending.Pop();
            if (!part.HasInputs || part.IsInput || !seen.Add(part))
                continue;
            if (Match(part, loops) is { } formula)
                found.Add(formula);
            else
                Array.ForEach(part.Operands, pending.Push);
        }
        found.Sort((a, b) => a.Value.Id - b.Value.Id);
        return found;
    }

    KeyedFormula? Match(Expr value, List<HashSet<Expr>> loops)
    {
        // A root stays in sight, since its square is smooth where it is not.
        if (Graph.IsRoot(value) || value.Inputs is not { } inputs || inputs.Any(input => input.Op != Op.Aggregate))
            return null;
        Expr[] indexed = Array.FindAll(inputs, input => SourceOf(input).Indices.Length > 0);
        if (indexed.Length == 0)
            return null;

        Expr key = indexed[0][0];
        LoweredMethod source = SourceOf(indexed[0]);
        bool shareKey = indexed.All(read =>
            read[0] == key && SourceOf(read).Shape.Counts.SequenceEqual(source.Shape.Counts)
        );
        if (!shareKey || !Recurs(key, loops) || !Decides(key, value))
            return null;

        List<Expr> parts = Graph.Reach([value], part => part.IsActive && !part.IsInput);
        Expr[] leaves = [.. parts.SelectMany(part => part.Operands).Where(IsLeaf).Distinct()];
        Expr[] data = [.. leaves.Where(leaf => !leaf.IsActive).OrderBy(leaf => leaf.Id)];

        // Any other leaf is an aggregate that only a condition reads, whose index has not been looked at.
        bool isKnown = leaves.Length == inputs.Length + data.Length && data.All(datum => datum.Type == ExprType.Real);
        return isKnown && parts.Exists(IsNonLinear) ? new(value, key, source, data) : null;
    }

    LoweredMethod SourceOf(Expr read) => aggregates[(int)read.Number];

    static bool IsLeaf(Expr part) => !part.IsConstant && (part.IsInput || !part.IsActive);

    static bool IsNonLinear(Expr part) =>
        part.HasInputs && (part.Op is Op.Call or Op.Power || (part.Op == Op.Divide && part[1].HasInputs));

    /// <summary>Whether the key takes a value many times: it is looked up or divided down, or an outer loop does not change it.</summary>
    static bool Recurs(Expr key, List<HashSet<Expr>> loops)
    {
        List<Expr> parts = Graph.Reach([key], part => part.Varies);
        HashSet<int> levels =
        [
            .. parts.Where(part => part.Op == Op.Variable).Select(LevelOf).Where(level => level >= 0),
        ];
        if (levels.Count == 0)
            return false;
        bool skipsOuterLoop = levels.Count <= levels.Max();
        return skipsOuterLoop || parts.Exists(part => part.Op is Op.Data or Op.Divide or Op.Remainder);

        int LevelOf(Expr variable) => loops.FindLastIndex(changed => changed.Contains(variable));
    }

    /// <summary>Whether the value reads no variable but through the key, and none of the user's code is active in it.</summary>
    bool Decides(Expr key, Expr value)
    {
        if (!decided.TryGetValue(key, out Dictionary<Expr, bool>? known))
        {
            known = new() { [key] = true };
            decided[key] = known;
        }
        foreach (Expr part in Enumerable.Reverse(Graph.Reach([value], part => !known.ContainsKey(part))))
        {
            bool readsMore = part is { Op: Op.Variable or Op.X or Op.Y } or { Op: Op.Data, IsActive: true };
            known[part] = !readsMore && part.Operands.All(operand => known[operand]);
        }
        return known[value];
    }
}
