using QepGen.Derivatives.Reading;

namespace QepGen.Derivatives.Assembly;

/// <summary>An adjoint's slot, and the source that is its increment.</summary>
internal readonly record struct Adjoint(int Slot, int Increment);

/// <summary>
/// Reverse mode, done once on slots in place of numbers. An input's adjoint is ā = Σ c̄ s over the nodes c that read it with
/// the slope s, and so its increment is dā = Σ (s dc̄ + c̄ ds), where ds = Σ curvature × the tangent of the other input.
/// </summary>
/// <param name="graph">The model.</param>
/// <param name="tangents">The source that is each input's increment.</param>
/// <param name="arithmetic">Takes the adjoints.</param>
/// <param name="increments">Takes their increments.</param>
internal sealed class AdjointSweep(
    NodeGraph graph,
    BlockList<int> tangents,
    Arithmetic arithmetic,
    Increments increments
)
{
    // An aggregate is dissolved into this many others that read it. More would multiply its edges.
    const int MostDissolved = 4;

    // Each player can afford to pass through this many shared aggregates beneath one that it reads.
    const int FewShared = 4;

    // What has arrived at each input, as linked lists numbered from 1.
    readonly BlockList<(Adjoint From, int Slope, int Curvature, int Next)> arrivals = new();
    readonly int[] lastArrival = new int[graph.Inputs];
    readonly int[] awaited = new int[graph.Nodes.Length];
    readonly FlatList<(int Input, Adjoint Adjoint)> seeds = new();
    readonly FlatList<int> pending = new(),
        reached = new();

    // For a flattened aggregate, 1 + the number of aggregates that it was dissolved into; 0 for any other node.
    readonly byte[] flattened = new byte[graph.Nodes.Length];
    bool flattening,
        dissolving;

    public void Seed(int input, Adjoint adjoint) => seeds.Add((input, adjoint));

    /// <summary>Carries the seeds down to the owner's variables, where they wait to be collected.</summary>
    public void Run(int owner)
    {
        foreach ((int input, _) in seeds.Span)
        {
            if (Leads(input, owner))
                Await(input);
        }
        while (pending.Count > 0)
            Visit(pending.Pop(), owner, null);

        foreach ((int input, Adjoint adjoint) in seeds.Span)
        {
            if (Leads(input, owner))
                Arrive(new(input, Slots.One, -1), adjoint);
        }
        while (pending.Count > 0)
        {
            int node = pending.Pop();
            Visit(node, owner, Close(graph.FirstNode + node));
        }
        seeds.Count = 0;
    }

    /// <summary>Adds what has arrived at an input to the open sum and the open increment.</summary>
    public void Collect(int input)
    {
        for (int next = lastArrival[input]; next > 0; )
        {
            (Adjoint from, int slope, int curvature, next) = arrivals[next - 1];
            arithmetic.Add(from.Slot, slope);
            increments.Add(from.Increment, slope);
            for (; curvature >= 0; curvature = graph.Curvatures[curvature].Next)
                increments.Add(
                    tangents[graph.Curvatures[curvature].Input],
                    from.Slot,
                    graph.Curvatures[curvature].Slot
                );
        }
        lastArrival[input] = 0;
    }

    /// <summary>Frees the arrivals, once all are collected.</summary>
    public void Forget() => arrivals.Count = 0;

    /// <summary>
    /// Replaces an aggregate's edges by its gradient, sorted by player. Each player then finds its own few edges at once,
    /// however long the chain that computes the aggregate.
    /// </summary>
    public void Flatten(int aggregate)
    {
        if (Flatten(aggregate, dissolve: false) > FewShared)
            Flatten(aggregate, dissolve: true);
        flattened[aggregate - graph.FirstNode] = 1;
    }

    // Returns the number of shared aggregates that it still reads.
    int Flatten(int aggregate, bool dissolve)
    {
        int first = graph.Edges.Count;
        (flattening, dissolving) = (true, dissolve);
        Seed(aggregate, new(Slots.One, Increments.None));
        Run(Layout.Everyone);
        flattening = false;

        int[] players = new int[reached.Count];
        for (int k = 0; k < players.Length; k++)
            players[k] = graph.Reach(reached[k]);
        players.AsSpan().Sort(reached.Span);
        foreach (int input in reached.Span)
        {
            (int slope, int increment) = Close(input);
            int curvature =
                increment == Increments.None ? -1 : graph.Curvatures.Add(new(tangents.Add(increment), Slots.One, -1));
            graph.Edges.Add(new(input, slope, curvature));
        }
        (graph.Nodes[aggregate - graph.FirstNode], reached.Count) = ((first, graph.Edges.Count), 0);
        Forget();
        return players.AsSpan().Count(Layout.Everyone);
    }

    Adjoint Close(int input)
    {
        Collect(input);
        return new(arithmetic.Sum(), increments.Close());
    }

    bool Leads(int input, int owner)
    {
        int reach = graph.Reach(input);
        return reach != NodeGraph.Nobody && (reach == owner || reach == Layout.Everyone || owner == Layout.Everyone);
    }

    // Without an adjoint it counts the edges into each node, so that the second pass can tell when a node has had them all.
    void Visit(int node, int owner, Adjoint? adjoint)
    {
        (int first, int end) = graph.Nodes[node];
        if (flattened[node] > 0 && owner != Layout.Everyone)
        {
            for (; first < end && graph.Reach(graph.Edges[first].Input) == Layout.Everyone; first++)
                Follow(graph.Edges[first], adjoint);
            first = FirstEdgeOf(owner, first, end);
            for (; first < end && graph.Reach(graph.Edges[first].Input) == owner; first++)
                Follow(graph.Edges[first], adjoint);
            return;
        }
        for (; first < end; first++)
        {
            Edge edge = graph.Edges[first];
            if (edge.Slope != Slots.Zero && Leads(edge.Input, owner))
                Follow(edge, adjoint);
        }
    }

    int FirstEdgeOf(int player, int first, int end)
    {
        while (first < end)
        {
            int middle = first + (end - first) / 2;
            if (graph.Reach(graph.Edges[middle].Input) < player)
                first = middle + 1;
            else
                end = middle;
        }
        return first;
    }

    void Follow(Edge edge, Adjoint? adjoint)
    {
        if (adjoint is { } known)
            Arrive(edge, known);
        else
            Await(edge.Input);
    }

    void Await(int input)
    {
        int node = input - graph.FirstNode;
        if (node < 0)
            return;
        if (awaited[node] == 0)
        {
            if (flattening && flattened[node] > (dissolving ? MostDissolved : 0))
                return;
            if (flattening && flattened[node] > 0)
                flattened[node]++;
            pending.Add(node);
        }
        awaited[node]++;
    }

    void Arrive(Edge edge, Adjoint from)
    {
        int node = edge.Input - graph.FirstNode,
            before = lastArrival[edge.Input];
        lastArrival[edge.Input] = arrivals.Add((from, edge.Slope, edge.Curvature, before)) + 1;
        if (node >= 0 && awaited[node] > 0)
        {
            if (--awaited[node] == 0)
                pending.Add(node);
        }
        else if (flattening && before == 0)
        {
            reached.Add(edge.Input);
        }
    }
}
