using QepGen.Derivatives.Assembly;
using QepGen.Derivatives.Reading;
using QepGen.Generated;

namespace QepGen.Derivatives.Slicing;

/// <summary>The least that can be run: one instance of a kernel, with where its tokens, nodes, written numbers and constants begin.</summary>
internal readonly record struct Unit(
    int Kernel,
    int Instance,
    int FirstToken,
    int FirstNode,
    int FirstSlot,
    int FirstConstant
);

/// <summary>An output or an aggregate, the unit that computes it, and its input.</summary>
/// <param name="Unit">Its unit.</param>
/// <param name="Input">Its input.</param>
/// <param name="Method">Its method.</param>
/// <param name="Place">The slot of an output; the index of an aggregate.</param>
internal readonly record struct Item(int Unit, int Input, int Method, int Place);

/// <summary>
/// An index to a recording, for analyses that run parts of a model. A chooser is a player, or <see cref="Layout.Everyone"/>.
/// </summary>
internal sealed class Catalog
{
    readonly Groups variables,
        rows;

    public Catalog(Layout layout, Recording recording)
    {
        (Layout, Recording) = (layout, recording);
        Items = new Item[Enumerable.Range(0, layout.Methods.Length).Sum(method => layout[method].Outputs)];
        Units = new Unit[layout.Kernels.Sum(kernel => kernel.Instances) + 1];
        Scan(recording.Tokens);
        IEnumerable<int> all = Enumerable.Range(0, layout.Variables);
        variables = new(layout.Players + 1, all.Select(i => (layout.Players, i)).Concat(layout.ChooserOf.Zip(all)));
        rows = new(
            layout.Players + 1,
            Enumerable.Range(0, layout.Rows).Select(row => (Key(layout.OwnerOf(Items[row].Method, row)), row))
        );
    }

    public Layout Layout { get; }

    public Recording Recording { get; }

    /// <summary>In the order in which they run, and one more that marks the end.</summary>
    public Unit[] Units { get; }

    /// <summary>Numbered as by the <see cref="Layout"/>.</summary>
    public Item[] Items { get; }

    public ReadOnlySpan<int> VariablesOf(int chooser) => variables[Key(chooser)];

    /// <summary>A player's own rows, or the shared ones.</summary>
    public ReadOnlySpan<int> RowsOf(int chooser) => rows[Key(chooser)];

    public ReadOnlySpan<Token> TokensOf(int unit) =>
        Recording.Tokens[Units[unit].FirstToken..Units[unit + 1].FirstToken];

    /// <summary>The first output of the method with that role, or −1.</summary>
    public int FirstOutput(Role role) => Layout.Find(role) is >= 0 and int method ? Layout[method].FirstOutput : -1;

    /// <summary>The output that a chooser minimises; −1 in a variational inequality, and for everyone in a game.</summary>
    public int CostOf(int chooser) =>
        chooser >= 0 ? Layout.Rows + chooser : Math.Max(FirstOutput(Role.Bifunction), FirstOutput(Role.Objective));

    int Key(int chooser) => chooser == Layout.Everyone ? Layout.Players : chooser;

    void Scan(ReadOnlySpan<Token> tokens)
    {
        int[] outputs = new int[Layout.Methods.Length];
        int kernel = -1,
            instance = 0,
            unit = -1,
            node = 0,
            slot = Slots.FirstWritten,
            constant = 0,
            method = 0;
        for (int k = 0; k < tokens.Length; k++)
        {
            Token token = tokens[k];
            if (token.Kind == TokenKind.Kernel)
                (kernel, instance) = (kernel + 1, 0);
            if (token.Kind == TokenKind.Begin)
            {
                method = token.Value;
                if (instance < Layout.Kernels[kernel].Instances)
                    Units[++unit] = new(kernel, instance++, k, node, slot, constant);
            }
            if (token.Kind >= TokenKind.Output)
            {
                int index = outputs[method]++;
                Items[Layout[method].FirstOutput + index] = new(
                    unit,
                    token.Value,
                    method,
                    token.IsOutput ? slot : index
                );
            }
            if (token.Kind == TokenKind.Node)
                node++;
            if (token.IsWritten)
                slot++;
            if (token.IsConstant)
                constant++;
        }
        Units[^1] = new(-1, 0, tokens.Length, node, slot, constant);
    }
}
