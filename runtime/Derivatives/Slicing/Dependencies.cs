using QepGen.Derivatives.Assembly;
using QepGen.Derivatives.Layouts;
using QepGen.Generated;
using QepGen.Numerics;

namespace QepGen.Derivatives.Slicing;

/// <summary>Which variables and aggregates each result of a game reads directly, so that one player's move can be followed alone.</summary>
internal sealed class Dependencies
{
    // A unit of at most this many tokens is run again sooner than updated.
    const int ShortUnit = 64;

    // The sort key of an aggregate that no single player owns. That of anything else is its player.
    const int SharedKey = -1;

    const int NoAggregate = -1;

    readonly TapeIndex tapeIndex;
    readonly Slots slots;
    readonly NodeGraph graph;

    // The dependencies of all results with their keys, those of each result sorted by key.
    readonly FlatList<Dependency> all = new();
    readonly FlatList<int> keys = new();

    // By result.
    readonly int[] starts;
    readonly bool[] isLinear;

    // By input: the aggregate that it is, and the state of the reverse sweep over one result.
    readonly int[] aggregateAt;
    readonly double[] adjoints;
    readonly bool[] isReached;
    readonly FlatList<int> reached = new();

    public Dependencies(TapeIndex tapeIndex)
    {
        this.tapeIndex = tapeIndex;
        Layout layout = tapeIndex.Layout;
        slots = new(layout, tapeIndex.Recording);
        graph = new(layout, tapeIndex.Recording, includesConditions: true);
        starts = new int[layout.Results + 1];
        isLinear = new bool[layout.Results];
        adjoints = new double[graph.InputCount];
        isReached = new bool[graph.InputCount];

        aggregateAt = new int[graph.InputCount];
        Array.Fill(aggregateAt, NoAggregate);
        for (int aggregate = layout.Outputs; aggregate < layout.Results; aggregate++)
        {
            int input = tapeIndex.Results[aggregate].Input;
            if (input != Pattern.None)
                aggregateAt[input] = aggregate;
        }
        ReadPartials();
    }

    /// <summary>Whether a result is updated from its partials, in place of running its unit.</summary>
    public bool IsIncremental(int result) =>
        isLinear[result] && tapeIndex.TokensOf(tapeIndex.Results[result].Unit).Length > ShortUnit;

    public ReadOnlySpan<Dependency> Of(int result) => all.Span[starts[result]..starts[result + 1]];

    /// <summary>Those on aggregates that no single player owns.</summary>
    public ReadOnlySpan<Dependency> OnShared(int result) => On(result, SharedKey);

    /// <summary>Those on the variables and aggregates that only this player moves.</summary>
    public ReadOnlySpan<Dependency> On(int result, int player) =>
        all.Span[LowerBound(result, player)..LowerBound(result, player + 1)];

    /// <summary>Catches up with the tape's constants. Only the first call allocates.</summary>
    public void ReadPartials()
    {
        all.Count = 0;
        keys.Count = 0;
        for (int result = 0; result < isLinear.Length; result++)
        {
            isLinear[result] = true;
            if (tapeIndex.Results[result].Input != Pattern.None)
            {
                FindReachedInputs(result);
                SweepBack(result);
            }
            starts[result + 1] = all.Count;
        }
    }

    /// <summary>The first of a result's dependencies whose key is not below this one.</summary>
    int LowerBound(int result, int key)
    {
        int first = starts[result];
        int end = starts[result + 1];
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

    /// <summary>Lists the inputs beneath a result, as far down as the variables and the other aggregates.</summary>
    void FindReachedInputs(int result)
    {
        Reach(tapeIndex.Results[result].Input);
        for (int next = 0; next < reached.Count; next++)
        {
            IndexRange edges = EdgesOf(reached[next], result);
            for (int k = edges.First; k < edges.End; k++)
                Reach(graph.Edges[k].Input);
        }
    }

    void Reach(int input)
    {
        if (input == Pattern.None || isReached[input])
            return;
        isReached[input] = true;
        reached.Add(input);
    }

    /// <summary>Reverse mode over the inputs reached, with the constant partials alone.</summary>
    void SweepBack(int result)
    {
        reached.Span.Sort();
        adjoints[tapeIndex.Results[result].Input] = 1;
        while (reached.Count > 0)
        {
            int input = reached.Pop();
            IndexRange edges = EdgesOf(input, result);
            for (int k = edges.First; k < edges.End; k++)
                PassOn(result, adjoints[input], graph.Edges[k]);
            AddIfLeaf(input, result);
            adjoints[input] = 0;
            isReached[input] = false;
        }
        keys.Span[starts[result]..].Sort(all.Span[starts[result]..]);
    }

    void PassOn(int result, double adjoint, Edge edge)
    {
        if (edge.Partial == Slots.One)
            adjoints[edge.Input] += adjoint;
        else if (edge.Partial >= slots.FirstConstant)
            adjoints[edge.Input] += adjoint * tapeIndex.Recording.Constants[edge.Partial - slots.FirstConstant];
        else if (edge.Input != Pattern.None)
            isLinear[result] = false;
    }

    void AddIfLeaf(int input, int result)
    {
        if (IsOtherAggregate(input, result))
        {
            int owner = graph.OwnerOf(input);
            keys.Add(owner >= 0 ? owner : SharedKey);
            all.Add(Dependency.OnAggregate(aggregateAt[input], adjoints[input]));
        }
        else if (graph.Inputs.IsY(input))
        {
            int variable = input - graph.Inputs.FirstY;
            keys.Add(tapeIndex.Layout.VariableOwners[variable]);
            all.Add(Dependency.OnVariable(variable, adjoints[input]));
        }
    }

    bool IsOtherAggregate(int input, int result) => aggregateAt[input] != NoAggregate && aggregateAt[input] != result;

    IndexRange EdgesOf(int input, int result)
    {
        int node = input - graph.Inputs.FirstNode;
        bool isLeaf = node < 0 || IsOtherAggregate(input, result);
        return isLeaf ? default : graph.Nodes[node];
    }
}
