using QepGen.Derivatives.Layouts;
using QepGen.Numerics;

namespace QepGen.Derivatives.Assembly;

/// <summary>The slot of an adjoint, and its tangent.</summary>
internal readonly struct Adjoint(int slot, int tangent)
{
    public readonly int Slot = slot;
    public readonly int Tangent = tangent;

    /// <summary>The constant 1, with which a gradient starts.</summary>
    public static Adjoint One => new(Slots.One, TangentEquations.Zero);
}

/// <summary>
/// Forward-over-reverse differentiation, done once on slots in place of numbers. An input's adjoint is ā = Σ c̄ s over the nodes c
/// that read it with the partial s. So its tangent is dā = Σ (s dc̄ + c̄ ds), where ds = Σ second partial × tangent of its input.
/// </summary>
/// <remarks>
/// A sweep visits only the nodes between its seeds and one owner's variables. It counts the edges into each of them first, and
/// then takes a node as soon as all of these have contributed.
/// </remarks>
/// <param name="graph">The model.</param>
/// <param name="tangents">The tangent of each input.</param>
/// <param name="builder">Takes the adjoints.</param>
/// <param name="equations">Takes their tangents.</param>
internal sealed class AdjointSweep(
    NodeGraph graph,
    BlockList<int> tangents,
    ProgramBuilder builder,
    TangentEquations equations
)
{
    // An aggregate is inlined into at most this many others that read it. More would multiply its edges.
    const int MostInlinings = 4;

    // Each player can afford to pass through this many shared aggregates beneath one that it reads.
    const int FewSharedAggregates = 4;

    // Lists of contributions are numbered from 1, so that an empty one needs no setting.
    const int EndOfList = 0;

    readonly int firstNode = graph.Inputs.FirstNode;

    // What has been contributed to each input's adjoint, as linked lists. Those that were collected are used again.
    readonly BlockList<Contribution> contributions = new();
    readonly int[] lastContribution = new int[graph.InputCount];
    int firstFree = EndOfList;

    // By node: the edges into it that have yet to contribute.
    readonly int[] awaitedEdges = new int[graph.Nodes.Length];
    readonly FlatList<Seed> seeds = new();
    readonly FlatList<int> pendingNodes = new();

    // By node: 0 unless it is a preaccumulated aggregate, and then 1 + the number of aggregates that it was inlined into.
    readonly byte[] copies = new byte[graph.Nodes.Length];

    // The inputs at which the sweep of a preaccumulation has stopped.
    readonly FlatList<int> leaves = new();
    Purpose purpose;

    enum Purpose
    {
        /// <summary>Down to the variables.</summary>
        Gradient,

        /// <summary>Down to the variables and the earlier aggregates.</summary>
        Preaccumulation,

        /// <summary>The same, but through those earlier aggregates that may still be inlined.</summary>
        PreaccumulationWithInlining,
    }

    public void AddSeed(int input, Adjoint adjoint) => seeds.Add(new(input, adjoint));

    /// <summary>Carries the seeds down to the owner's variables, where they wait to be collected.</summary>
    public void Run(int owner)
    {
        for (int k = 0; k < seeds.Count; k++)
        {
            if (LeadsTo(owner, seeds[k].Input))
                Await(seeds[k].Input);
        }
        while (pendingNodes.Count > 0)
            Visit(pendingNodes.Pop(), owner, adjoint: default, isCounting: true);

        for (int k = 0; k < seeds.Count; k++)
        {
            if (LeadsTo(owner, seeds[k].Input))
                Contribute(new(seeds[k].Input, Slots.One, SecondPartial.None), seeds[k].Adjoint);
        }
        while (pendingNodes.Count > 0)
        {
            int node = pendingNodes.Pop();
            Visit(node, owner, CloseAdjoint(firstNode + node), isCounting: false);
        }
        seeds.Count = 0;
    }

    /// <summary>Adds an input's adjoint to the open sum, and its tangent to the open equation.</summary>
    public void Collect(int input)
    {
        int next = lastContribution[input];
        lastContribution[input] = EndOfList;
        while (next != EndOfList)
        {
            int current = next;
            ref Contribution contribution = ref contributions[current - 1];
            AddTerms(contribution);
            next = contribution.Next;
            contribution.Next = firstFree;
            firstFree = current;
        }
    }

    /// <summary>
    /// Replaces an aggregate's edges by its gradient, sorted by owner. Each player then finds its own few edges at once,
    /// however long the chain that computes the aggregate.
    /// </summary>
    public void Preaccumulate(int aggregate)
    {
        int sharedAggregates = Preaccumulate(aggregate, Purpose.Preaccumulation);
        if (sharedAggregates > FewSharedAggregates)
            Preaccumulate(aggregate, Purpose.PreaccumulationWithInlining);
        copies[aggregate - firstNode] = 1;
    }

    /// <summary>Returns the number of shared aggregates that it still reads.</summary>
    int Preaccumulate(int aggregate, Purpose extent)
    {
        purpose = extent;
        AddSeed(aggregate, Adjoint.One);
        Run(Layout.Everyone);
        purpose = Purpose.Gradient;

        int[] owners = new int[leaves.Count];
        for (int k = 0; k < owners.Length; k++)
            owners[k] = graph.OwnerOf(leaves[k]);
        owners.AsSpan().Sort(leaves.Span);

        int firstEdge = graph.Edges.Count;
        foreach (int leaf in leaves.Span)
            AddGradientEdge(leaf);
        graph.Nodes[aggregate - firstNode] = new(firstEdge, graph.Edges.Count);
        leaves.Count = 0;
        return owners.AsSpan().Count(Layout.Everyone);
    }

    void AddGradientEdge(int leaf)
    {
        Adjoint partial = CloseAdjoint(leaf);
        int secondPartial = SecondPartial.None;
        if (partial.Tangent != TangentEquations.Zero)
        {
            // The tangent of the partial is known whole, so it enters as the tangent of a new input, with the factor 1.
            int input = tangents.Add(partial.Tangent);
            secondPartial = graph.SecondPartials.Add(new(input, Slots.One, SecondPartial.None));
        }
        graph.Edges.Add(new(leaf, partial.Slot, secondPartial));
    }

    void AddTerms(in Contribution contribution)
    {
        Adjoint reader = contribution.Reader;
        builder.Add(reader.Slot, contribution.Partial);
        equations.Add(reader.Tangent, contribution.Partial);
        int next = contribution.FirstSecondPartial;
        while (next != SecondPartial.None)
        {
            SecondPartial second = graph.SecondPartials[next];
            equations.Add(tangents[second.Input], reader.Slot, second.Slot);
            next = second.Next;
        }
    }

    Adjoint CloseAdjoint(int input)
    {
        Collect(input);
        return new(builder.CloseSum(), equations.Close());
    }

    /// <summary>Whether an input may depend on the owner's variables.</summary>
    bool LeadsTo(int owner, int input)
    {
        int inputOwner = graph.OwnerOf(input);
        if (inputOwner == NodeGraph.Nobody)
            return false;
        return inputOwner == owner || inputOwner == Layout.Everyone || owner == Layout.Everyone;
    }

    /// <summary>Follows those edges of a node that lead to the owner: to count them, or to pass its adjoint on.</summary>
    void Visit(int node, int owner, Adjoint adjoint, bool isCounting)
    {
        IndexRange edges = graph.Nodes[node];
        bool isSortedByOwner = copies[node] > 0;
        if (isSortedByOwner && owner != Layout.Everyone)
        {
            // The shared edges come first, since Everyone is less than any player.
            int endOfShared = FollowEdgesOf(Layout.Everyone, edges, adjoint, isCounting);
            int firstOwn = FirstEdgeOf(owner, endOfShared, edges.End);
            FollowEdgesOf(owner, new(firstOwn, edges.End), adjoint, isCounting);
            return;
        }
        for (int k = edges.First; k < edges.End; k++)
        {
            Edge edge = graph.Edges[k];
            if (edge.Partial != Slots.Zero && LeadsTo(owner, edge.Input))
                Follow(edge, adjoint, isCounting);
        }
    }

    /// <summary>Follows the first edges of a range while they have that owner, and returns where they end.</summary>
    int FollowEdgesOf(int owner, IndexRange edges, Adjoint adjoint, bool isCounting)
    {
        int k = edges.First;
        for (; k < edges.End && graph.OwnerOf(graph.Edges[k].Input) == owner; k++)
            Follow(graph.Edges[k], adjoint, isCounting);
        return k;
    }

    int FirstEdgeOf(int player, int first, int end)
    {
        while (first < end)
        {
            int middle = first + (end - first) / 2;
            if (graph.OwnerOf(graph.Edges[middle].Input) < player)
                first = middle + 1;
            else
                end = middle;
        }
        return first;
    }

    void Follow(Edge edge, Adjoint adjoint, bool isCounting)
    {
        if (isCounting)
            Await(edge.Input);
        else
            Contribute(edge, adjoint);
    }

    void Await(int input)
    {
        int node = input - firstNode;
        if (node < 0)
            return;

        bool isFirstEdge = awaitedEdges[node] == 0;
        if (isFirstEdge)
        {
            bool isEarlierAggregate = purpose != Purpose.Gradient && copies[node] > 0;
            if (isEarlierAggregate && !TryInline(node))
                return;
            pendingNodes.Add(node);
        }
        awaitedEdges[node]++;
    }

    bool TryInline(int aggregateNode)
    {
        if (purpose != Purpose.PreaccumulationWithInlining || copies[aggregateNode] > MostInlinings)
            return false;
        copies[aggregateNode]++;
        return true;
    }

    void Contribute(Edge edge, Adjoint reader)
    {
        int previous = lastContribution[edge.Input];
        lastContribution[edge.Input] = Store(new(reader, edge.Partial, edge.FirstSecondPartial, previous));

        int node = edge.Input - firstNode;
        bool isLeaf = node < 0 || awaitedEdges[node] == 0;
        if (isLeaf)
        {
            if (purpose != Purpose.Gradient && previous == EndOfList)
                leaves.Add(edge.Input);
            return;
        }
        awaitedEdges[node]--;
        if (awaitedEdges[node] == 0)
            pendingNodes.Add(node);
    }

    /// <summary>Returns its number in the lists.</summary>
    int Store(Contribution contribution)
    {
        if (firstFree == EndOfList)
            return contributions.Add(contribution) + 1;
        int number = firstFree;
        ref Contribution free = ref contributions[number - 1];
        firstFree = free.Next;
        free = contribution;
        return number;
    }

    readonly struct Seed(int input, Adjoint adjoint)
    {
        public readonly int Input = input;
        public readonly Adjoint Adjoint = adjoint;
    }

    /// <summary>One term c̄ s of an adjoint: the reader's adjoint, and the edge's derivatives.</summary>
    struct Contribution(Adjoint reader, int partial, int firstSecondPartial, int next)
    {
        public readonly Adjoint Reader = reader;
        public readonly int Partial = partial;
        public readonly int FirstSecondPartial = firstSecondPartial;
        public int Next = next;
    }
}
