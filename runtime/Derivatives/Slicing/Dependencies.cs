using QepGen.Derivatives.Assembly;
using QepGen.Derivatives.Reading;

namespace QepGen.Derivatives.Slicing;

/// <summary>A variable, or the complement of an aggregate's item; and the slope by it, where the reader is linear.</summary>
internal readonly record struct Dependency(int Source, double Slope);

/// <summary>Which variables and aggregates each item of a game reads directly, so that one player's move can be followed alone.</summary>
internal sealed class Dependencies
{
    // A unit this short is run again sooner than updated.
    const int ShortUnit = 64;

    const int SharedKey = -1;

    readonly Catalog catalog;
    readonly Slots slots;
    readonly NodeGraph graph;

    // By item: first the aggregates that several players move, then by player what that one alone moves.
    readonly FlatList<Dependency> all = new();
    readonly FlatList<int> keys = new(),
        reached = new();
    readonly int[] starts;
    readonly bool[] isLinear;

    // By input.
    readonly int[] aggregateAt;
    readonly double[] adjoints;
    readonly bool[] seen;

    public Dependencies(Catalog catalog)
    {
        (this.catalog, slots) = (catalog, Slots.For(catalog.Layout, catalog.Recording.Constants.Length));
        graph = new(catalog.Layout, catalog.Recording.Tokens, slots, countsJumps: true);
        (starts, isLinear) = (new int[catalog.Items.Length + 1], new bool[catalog.Items.Length]);
        (aggregateAt, adjoints, seen) = (new int[graph.Inputs], new double[graph.Inputs], new bool[graph.Inputs]);
        for (int item = catalog.Layout.Outputs; item < catalog.Items.Length; item++)
        {
            if (catalog.Items[item].Input >= 0)
                aggregateAt[catalog.Items[item].Input] = ~item;
        }
        ReadSlopes();
    }

    /// <summary>Whether an item is updated from its slopes, in place of running its unit.</summary>
    public bool IsIncremental(int item) =>
        isLinear[item] && catalog.TokensOf(catalog.Items[item].Unit).Length > ShortUnit;

    public ReadOnlySpan<Dependency> Of(int item) => all.Span[starts[item]..starts[item + 1]];

    public ReadOnlySpan<Dependency> OnShared(int item) => On(item, SharedKey);

    public ReadOnlySpan<Dependency> On(int item, int player) =>
        all.Span[FirstFrom(item, player)..FirstFrom(item, player + 1)];

    /// <summary>Catches up with the recording's constants. Only the first call allocates.</summary>
    public void ReadSlopes()
    {
        all.Count = keys.Count = 0;
        for (int item = 0; item < isLinear.Length; item++)
        {
            isLinear[item] = true;
            if (catalog.Items[item].Input >= 0)
                Trace(item);
            starts[item + 1] = all.Count;
        }
    }

    int FirstFrom(int item, int key)
    {
        (int first, int end) = (starts[item], starts[item + 1]);
        while (first < end)
        {
            int middle = first + (end - first) / 2;
            if (keys[middle] < key)
                first = middle + 1;
            else
                end = middle;
        }
        return first;
    }

    void Trace(int item)
    {
        Reach(catalog.Items[item].Input);
        for (int k = 0; k < reached.Count; k++)
        {
            for ((int edge, int end) = EdgesOf(reached[k], item); edge < end; edge++)
            {
                if (graph.Edges[edge].Input >= 0)
                    Reach(graph.Edges[edge].Input);
            }
        }

        reached.Span.Sort();
        adjoints[catalog.Items[item].Input] = 1;
        while (reached.Count > 0)
        {
            int input = reached.Pop(),
                variable = input - catalog.Layout.Variables;
            for ((int edge, int end) = EdgesOf(input, item); edge < end; edge++)
                PassOn(item, adjoints[input], graph.Edges[edge]);
            if (IsOtherAggregate(input, item))
                Add(Math.Max(graph.Reach(input), SharedKey), new(aggregateAt[input], adjoints[input]));
            else if ((uint)variable < catalog.Layout.Variables)
                Add(catalog.Layout.ChooserOf[variable], new(variable, adjoints[input]));
            (adjoints[input], seen[input]) = (0, false);
        }
        keys.Span[starts[item]..].Sort(all.Span[starts[item]..]);
    }

    void PassOn(int item, double adjoint, Edge edge)
    {
        if (edge.Slope == Slots.One)
            adjoints[edge.Input] += adjoint;
        else if (edge.Slope >= slots.FirstConstant)
            adjoints[edge.Input] += adjoint * catalog.Recording.Constants[edge.Slope - slots.FirstConstant];
        else if (edge.Input >= 0)
            isLinear[item] = false;
    }

    bool IsOtherAggregate(int input, int item) => aggregateAt[input] < 0 && aggregateAt[input] != ~item;

    (int, int) EdgesOf(int input, int item) =>
        input < graph.FirstNode || IsOtherAggregate(input, item) ? default : graph.Nodes[input - graph.FirstNode];

    void Reach(int input)
    {
        if (!seen[input])
            reached.Add(input);
        seen[input] = true;
    }

    void Add(int key, Dependency dependency)
    {
        keys.Add(key);
        all.Add(dependency);
    }
}
