using System.Runtime.CompilerServices;
using QepGen.Derivatives.Layouts;
using QepGen.Generated;
using QepGen.Numerics;
using QepGen.Tape;

namespace QepGen.Derivatives.Assembly;

/// <summary>An input of a node, the slot of the partial by it, and the head of that partial's list of second partials.</summary>
internal struct Edge(int input, int partial, int firstSecondPartial)
{
    public readonly int Input = input;
    public readonly int Partial = partial;
    public int FirstSecondPartial = firstSecondPartial;
}

/// <summary>The slot of the derivative of an edge's partial by an input, and the next of that edge's list.</summary>
internal readonly struct SecondPartial(int input, int slot, int next)
{
    /// <summary>The end of a list.</summary>
    public const int None = -1;

    public readonly int Input = input;
    public readonly int Slot = slot;
    public readonly int Next = next;
}

/// <summary>
/// The tape as a computational graph, in which every input comes before the nodes that read it. A node that is only a term of
/// the next one hands its edges over, so that the chain of a plain sum becomes one wide node.
/// </summary>
internal sealed class NodeGraph
{
    /// <summary>The owner of an input that depends on no y.</summary>
    public const int Nobody = -1;

    // The readers of a node are counted up to this.
    const byte SeveralReaders = 2;

    // The place in Edges of a term whose node has handed its edges over. Such a term has no second partial.
    const int Merged = -1;

    public readonly Inputs Inputs;

    /// <summary>Each node's range of <see cref="Edges"/>.</summary>
    public readonly IndexRange[] Nodes;

    /// <summary>An edge whose partial is <see cref="Slots.Zero"/> leads nowhere.</summary>
    public readonly BlockList<Edge> Edges = new();

    public readonly BlockList<SecondPartial> SecondPartials = new();

    /// <summary>The input that each output is, and the slot of its value.</summary>
    public readonly int[] OutputInputs;

    public readonly int[] OutputSlots;

    public readonly bool[] IsEquality;

    /// <summary>The inputs that are aggregates, in order.</summary>
    public readonly FlatList<int> Aggregates = new();

    readonly Layout layout;
    readonly RepeatedSums? repeats;
    readonly bool includesConditions;

    // By input.
    readonly int[] owners;
    readonly bool[] readsX;

    // By node.
    readonly byte[] readers;

    // The node that is being read: where its edges start, and the place in Edges of each edge that the tape has listed.
    readonly FlatList<int> openEdges = new();
    int firstOpenEdge;

    /// <param name="layout">The tape's layout.</param>
    /// <param name="recording">The tape.</param>
    /// <param name="repeats">If given, a repeated sum has no edges, and whatever read it reads its original.</param>
    /// <param name="includesConditions">Whether a node also depends on the inputs that it has no partial by.</param>
    public NodeGraph(Layout layout, Recording recording, RepeatedSums? repeats = null, bool includesConditions = false)
    {
        this.layout = layout;
        this.repeats = repeats;
        this.includesConditions = includesConditions;
        Inputs = layout.Inputs;
        Nodes = new IndexRange[layout.Nodes];
        OutputInputs = new int[layout.Outputs];
        OutputSlots = new int[layout.Outputs];
        IsEquality = new bool[layout.Rows];

        owners = new int[InputCount];
        readsX = new bool[InputCount];
        Array.Fill(owners, Nobody);
        for (int i = 0; i < layout.Variables; i++)
        {
            readsX[i] = true;
            owners[Inputs.FirstY + i] = layout.Players > 1 ? layout.VariableOwners[i] : Layout.Everyone;
        }

        readers = new byte[layout.Nodes];
        CountReaders(recording);
        Read(recording);
    }

    public int InputCount => Inputs.FirstNode + Nodes.Length;

    /// <summary>The one player on whose y an input depends; otherwise <see cref="Nobody"/> or <see cref="Layout.Everyone"/>.</summary>
    public int OwnerOf(int input) => input == Pattern.None ? Nobody : owners[input];

    public bool ReadsX(int input) => input != Pattern.None && readsX[input];

    /// <summary>False for a node that nothing reads, or only a cost: the matrix holds no derivative of a cost's value.</summary>
    public bool NeedsTangent(int node) => readers[node] > 0;

    void CountReaders(Recording recording)
    {
        var tape = new TapeCursor(recording.Tokens);
        while (tape.MoveNext())
        {
            Token token = tape.Token;
            bool readsNode = token.HasInput && token.Value >= Inputs.FirstNode;
            if (!readsNode || (token.IsEdge && IsRepeat(tape.Node)))
                continue;
            int node = Original(token.Value) - Inputs.FirstNode;
            if (readers[node] < SeveralReaders)
                readers[node]++;
        }
    }

    void Read(Recording recording)
    {
        var slots = new Slots(layout, recording);
        var tape = new TapeCursor(recording.Tokens);
        while (tape.MoveNext())
        {
            Token token = tape.Token;
            if (token.IsEdge)
                AddEdge(tape.Node, token, slots.Of(in tape));
            else if (token.IsSecondPartial)
                AddSecondPartial(openEdges[tape.FirstEdge], openEdges[tape.SecondEdge], slots.Of(in tape));
            else if (token.Kind == TokenKind.Node)
                CloseNode(tape.Node);
            else if (token.IsOutput)
                AddOutput(tape.Method, tape.Result, token, slots.Of(in tape));
            else if (token.Kind == TokenKind.Define && token.Value != Pattern.None)
                Aggregates.Add(token.Value);
        }
    }

    bool IsRepeat(int node) => repeats is not null && repeats.IsRepeat(node);

    int Original(int input) => repeats is null ? input : repeats.Original(input);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void AddEdge(int node, Token token, int slot)
    {
        if (IsRepeat(node))
            return;
        int input = Original(token.Value);
        bool hasPartial = token.Kind != TokenKind.NoPartial && input != Pattern.None;
        if (hasPartial || (includesConditions && input != Pattern.None))
            AddDependence(Inputs.FirstNode + node, input);

        bool readsPreviousNode = node > 0 && input == Inputs.FirstNode + node - 1;
        if (token.Kind == TokenKind.UnitPartial && readsPreviousNode && readers[node - 1] == 1)
        {
            // The edges of the previous node stand directly before this one's.
            firstOpenEdge = Nodes[node - 1].First;
            Nodes[node - 1] = default;
            openEdges.Add(Merged);
            return;
        }
        openEdges.Add(Edges.Add(new(input, hasPartial ? slot : Slots.Zero, SecondPartial.None)));
    }

    void AddDependence(int reader, int input)
    {
        readsX[reader] |= readsX[input];
        int owner = owners[input];
        if (owner == Nobody || owner == owners[reader])
            return;
        owners[reader] = owners[reader] == Nobody ? owner : Layout.Everyone;
    }

    // The tape lists a pair once, for both orders.
    void AddSecondPartial(int firstEdge, int secondEdge, int slot)
    {
        Attach(firstEdge, Edges[secondEdge].Input, slot);
        if (firstEdge != secondEdge)
            Attach(secondEdge, Edges[firstEdge].Input, slot);
    }

    void Attach(int edgeIndex, int byInput, int slot)
    {
        ref Edge edge = ref Edges[edgeIndex];
        if (edge.Partial != Slots.Zero && byInput != Pattern.None)
            edge.FirstSecondPartial = SecondPartials.Add(new(byInput, slot, edge.FirstSecondPartial));
    }

    void CloseNode(int node)
    {
        Nodes[node] = new(firstOpenEdge, Edges.Count);
        firstOpenEdge = Edges.Count;
        openEdges.Count = 0;
    }

    void AddOutput(int method, int result, Token token, int slot)
    {
        int output = layout[method].FirstOutput + result;
        int input = Original(token.Value);
        OutputInputs[output] = input;
        OutputSlots[output] = slot;
        if (output < layout.Rows)
        {
            IsEquality[output] = token.Kind == TokenKind.Equality;
            return;
        }

        int node = input - Inputs.FirstNode;
        bool isCost = layout.Methods[method].Role != Role.Operator;
        if (isCost && node >= 0 && readers[node] == 1)
            readers[node] = 0;
    }
}
