using QepGen.Derivatives.Reading;
using QepGen.Generated;

namespace QepGen.Derivatives.Assembly;

/// <summary>An input of a node, the slot of the slope by it, and the first of that slope's curvatures or −1.</summary>
internal record struct Edge(int Input, int Slope, int Curvature);

/// <summary>The slot of the derivative of an edge's slope by an input, and the edge's next curvature or −1.</summary>
internal readonly record struct EdgeCurvature(int Input, int Slot, int Next);

/// <summary>
/// A recording as nodes and edges, in which every input comes before the nodes that read it. A node that is only a term of
/// the next one hands its edges over, so that the chain of a plain sum becomes one wide node.
/// </summary>
internal sealed class NodeGraph
{
    /// <summary>The reach of an input that depends on no y.</summary>
    public const int Nobody = -1;

    readonly int[] reach;
    readonly bool[] readsX;

    /// <summary>
    /// Where repeats are given, each of them has no edges, and what read it reads its original. With <paramref name="countsJumps"/>,
    /// a node depends on the inputs that it has no slope by, too.
    /// </summary>
    public NodeGraph(
        Layout layout,
        ReadOnlySpan<Token> tokens,
        Slots slots,
        RepeatedSums? repeats = null,
        bool countsJumps = false
    )
    {
        (Layout, FirstNode) = (layout, Reader.FirstNode(layout.Variables));
        Nodes = new (int, int)[layout.Nodes];
        (OutputInputs, OutputSlots, IsEquality) = (
            new int[layout.Outputs],
            new int[layout.Outputs],
            new bool[layout.Rows]
        );
        (reach, readsX) = (new int[Inputs], new bool[Inputs]);
        Array.Fill(reach, Nobody);
        for (int i = 0; i < layout.Variables; i++)
            (readsX[i], reach[layout.Variables + i]) = (
                true,
                layout.Players > 1 ? layout.ChooserOf[i] : Layout.Everyone
            );
        Parse(tokens, slots, repeats, countsJumps);
    }

    public Layout Layout { get; }

    public int FirstNode { get; }

    public int Inputs => FirstNode + Nodes.Length;

    /// <summary>Each node's range of <see cref="Edges"/>.</summary>
    public (int First, int End)[] Nodes { get; }

    /// <summary>An edge whose slope is <see cref="Slots.Zero"/> leads nowhere.</summary>
    public BlockList<Edge> Edges { get; } = new();

    public BlockList<EdgeCurvature> Curvatures { get; } = new();

    public int[] OutputInputs { get; }

    public int[] OutputSlots { get; }

    public bool[] IsEquality { get; }

    /// <summary>The inputs that are aggregates, in order.</summary>
    public FlatList<int> Aggregates { get; } = new();

    /// <summary>The one player on whose y an input depends; otherwise <see cref="Nobody"/> or <see cref="Layout.Everyone"/>.</summary>
    public int Reach(int input) => input < 0 ? Nobody : reach[input];

    public bool ReadsX(int input) => input >= 0 && readsX[input];

    void Parse(ReadOnlySpan<Token> tokens, Slots slots, RepeatedSums? repeats, bool countsJumps)
    {
        int[] outputs = new int[Layout.Methods.Length];
        byte[] uses = CountUses(tokens, repeats);
        var positions = new FlatList<int>();
        int written = Slots.FirstWritten,
            constant = slots.FirstConstant,
            node = 0,
            firstEdge = 0,
            method = 0,
            pair = 0;
        foreach (Token token in tokens)
        {
            int value = token.HasInput && repeats is not null ? repeats.Original(token.Value) : token.Value;
            int slot =
                token.IsWritten ? written++
                : token.IsConstant ? constant++
                : Slots.One;
            if (token.IsEdge && repeats?.IsRepeat(node) == true)
                continue;
            switch (token.Kind)
            {
                case TokenKind.Begin:
                    method = value;
                    break;
                case TokenKind.Term when node > 0 && value == FirstNode + node - 1 && uses[node - 1] == 1:
                    (firstEdge, Nodes[node - 1]) = (Nodes[node - 1].First, default);
                    Depend(node, value);
                    positions.Add(-1);
                    break;
                case >= TokenKind.Term and <= TokenKind.Given:
                    bool leads = token.Kind != TokenKind.Given && value != Pattern.None;
                    if (leads || (countsJumps && value != Pattern.None))
                        Depend(node, value);
                    positions.Add(Edges.Add(new(value, leads ? slot : Slots.Zero, -1)));
                    break;
                case TokenKind.Pair:
                    pair = value;
                    break;
                case >= TokenKind.ConstantCurvature and <= TokenKind.GatedCurvature:
                    Bend(positions[pair], positions[value], slot);
                    if (pair != value)
                        Bend(positions[value], positions[pair], slot);
                    break;
                case TokenKind.Node:
                    Nodes[node++] = (firstEdge, Edges.Count);
                    (firstEdge, positions.Count) = (Edges.Count, 0);
                    break;
                case TokenKind.Output or TokenKind.Equality:
                    int output = Layout[method].FirstOutput + outputs[method]++;
                    (OutputInputs[output], OutputSlots[output]) = (value, slot);
                    if (output < Layout.Rows)
                        IsEquality[output] = token.Kind == TokenKind.Equality;
                    break;
                case TokenKind.Define when value >= FirstNode:
                    Aggregates.Add(value);
                    break;
            }
        }
    }

    void Bend(int edge, int by, int slot)
    {
        ref Edge bent = ref Edges[edge];
        if (bent.Slope != Slots.Zero && Edges[by].Input != Pattern.None)
            bent.Curvature = Curvatures.Add(new(Edges[by].Input, slot, bent.Curvature));
    }

    void Depend(int node, int input)
    {
        readsX[FirstNode + node] |= readsX[input];
        ref int owner = ref reach[FirstNode + node];
        if (reach[input] != Nobody)
            owner = owner == Nobody || owner == reach[input] ? reach[input] : Layout.Everyone;
    }

    // How often each node is read, counted up to two.
    byte[] CountUses(ReadOnlySpan<Token> tokens, RepeatedSums? repeats)
    {
        byte[] uses = new byte[Nodes.Length];
        int node = 0;
        foreach (Token token in tokens)
        {
            if (token.Kind == TokenKind.Node)
                node++;
            if (!token.HasInput || token.Value < FirstNode || (token.IsEdge && repeats?.IsRepeat(node) == true))
                continue;
            ref byte count = ref uses[(repeats?.Original(token.Value) ?? token.Value) - FirstNode];
            if (count < 2)
                count++;
        }
        return uses;
    }
}
