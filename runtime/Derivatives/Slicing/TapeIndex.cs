using QepGen.Derivatives.Assembly;
using QepGen.Derivatives.Layouts;
using QepGen.Generated;
using QepGen.Tape;

namespace QepGen.Derivatives.Slicing;

/// <summary>The least that can be run: one instance of a kernel, and where it starts on the tape.</summary>
internal readonly record struct Unit(int Kernel, int Instance, TapePosition Start);

/// <summary>An output or an aggregate.</summary>
/// <param name="Unit">The unit that computes it.</param>
/// <param name="Input">The input that it is.</param>
/// <param name="Method">Its method.</param>
/// <param name="Place">Where a kernel puts its value: the slot of an output, or the index of an aggregate.</param>
internal readonly record struct TapeResult(int Unit, int Input, int Method, int Place);

/// <summary>
/// An index to the tape, for analyses that run slices of a model. Wherever it takes a player, that may be
/// <see cref="Layout.Everyone"/>.
/// </summary>
internal sealed class TapeIndex
{
    // Grouped by player. The last group is everyone's.
    readonly Groups variables;
    readonly Groups rows;

    public TapeIndex(Layout layout, Recording recording)
    {
        Layout = layout;
        Recording = recording;
        Results = new TapeResult[layout.Results];
        Units = new Unit[layout.Kernels.Sum(kernel => kernel.Instances) + 1];
        Scan();
        variables = new(layout.Players + 1, VariablesByGroup());
        rows = new(layout.Players + 1, RowsByGroup());
    }

    public Layout Layout { get; }

    public Recording Recording { get; }

    /// <summary>In the order in which they run, and one more that marks the end.</summary>
    public Unit[] Units { get; }

    /// <summary>Numbered as by the <see cref="Layout"/>.</summary>
    public TapeResult[] Results { get; }

    public ReadOnlySpan<int> VariablesOf(int player) => variables[GroupOf(player)];

    /// <summary>A player's own rows, or the shared ones.</summary>
    public ReadOnlySpan<int> RowsOf(int player) => rows[GroupOf(player)];

    public TapeRange TokensOf(int unit) => new(Recording, Units[unit].Start, Units[unit + 1].Start.Token);

    /// <summary>The first output of the method with that role, or −1.</summary>
    public int FirstOutput(Role role)
    {
        int method = Layout.Find(role);
        return method >= 0 ? Layout[method].FirstOutput : -1;
    }

    /// <summary>The output that a player minimises; −1 in a variational inequality, and for everyone in a game.</summary>
    public int CostOf(int player) =>
        player >= 0 ? Layout.Rows + player : Math.Max(FirstOutput(Role.Bifunction), FirstOutput(Role.Objective));

    int GroupOf(int player) => player == Layout.Everyone ? Layout.Players : player;

    IEnumerable<(int Group, int Member)> VariablesByGroup()
    {
        for (int variable = 0; variable < Layout.Variables; variable++)
        {
            yield return (GroupOf(Layout.Everyone), variable);
            if (Layout.Players > 0)
                yield return (Layout.VariableOwners[variable], variable);
        }
    }

    IEnumerable<(int Group, int Member)> RowsByGroup()
    {
        for (int row = 0; row < Layout.Rows; row++)
            yield return (GroupOf(Layout.OwnerOf(Results[row].Method, row)), row);
    }

    void Scan()
    {
        int kernel = -1;
        int unitCount = 0;
        int firstUnitOfKernel = 0;
        var tape = new TapeCursor(Recording.Tokens);
        while (tape.MoveNext())
        {
            Token token = tape.Token;
            if (token.Kind == TokenKind.Kernel)
            {
                kernel++;
                firstUnitOfKernel = unitCount;
            }
            else if (token.Kind == TokenKind.Begin)
            {
                // All the methods of a kernel that serves several are one unit.
                int instance = unitCount - firstUnitOfKernel;
                if (instance < Layout.Kernels[kernel].Instances)
                    Units[unitCount++] = new(kernel, instance, tape.Position);
            }
            else if (token.IsResult)
            {
                int place = token.IsOutput ? Slots.FirstWritten + tape.Written : tape.Result;
                int result = Layout[tape.Method].FirstOutput + tape.Result;
                Results[result] = new(unitCount - 1, token.Value, tape.Method, place);
            }
        }
        var end = new TapePosition(Recording.Tokens.Length, tape.Node, tape.Written, tape.Constant);
        Units[^1] = new(Kernel: -1, Instance: 0, end);
    }
}
