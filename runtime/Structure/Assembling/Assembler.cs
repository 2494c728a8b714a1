using QepGen.Generated;
using QepGen.LinearAlgebra.Sparse;
using QepGen.Structure.Reading;

namespace QepGen.Structure.Assembling;

/// <summary>Works out, once for a structure, the steps from the kernels' numbers to F, to Gλ and to the matrix.</summary>
internal sealed class Assembler
{
    readonly Layout layout;
    readonly Slots slots;
    readonly Motion motion;
    readonly Graph graph;
    readonly Arithmetic arithmetic;
    readonly Increments increments;
    readonly FlatList<int> tangents;
    readonly AdjointSweep sweep;

    // The source of each row of the matrix: dr, then dc.
    readonly int[] rows;
    bool hasFixedSet = true;

    Assembler(Layout layout, Recording recording, Motion motion)
    {
        (this.layout, this.motion, slots) = (layout, motion, Slots.For(layout, recording.Constants.Length));
        graph = new(layout, recording.Tokens, slots);
        arithmetic = new(slots);
        rows = new int[layout.Variables + layout.Rows];
        increments = new(rows.Length, layout.Nodes + 3 * layout.Variables, 2 * (layout.Edges + layout.Curvatures + layout.Variables));
        tangents = new(graph.Inputs);
        sweep = new(graph, tangents, arithmetic, increments);
    }

    public static Formulas Assemble(Layout layout, Recording recording, Motion motion) => new Assembler(layout, recording, motion).Run(recording);

    Formulas Run(Recording recording)
    {
        FindTangents();
        Stage field = arithmetic.Current;
        if (layout.Players > 1)
        {
            foreach (int aggregate in graph.Aggregates.Span) sweep.Flatten(aggregate);
        }
        SweepGoals();
        StoreField();

        Stage rowAdjoints = arithmetic.Current = new();
        SweepRows();
        Stage gradients = arithmetic.Current = new();
        StoreGradients();

        Stage matrix = arithmetic.Current = new();
        for (int row = 0; row < layout.Rows; row++) rows[layout.Variables + row] = Tangent(graph.OutputInputs[row]);
        SparsePattern pattern = new Elimination(increments, arithmetic).Run(rows);
        return new(slots, arithmetic.Absorbing(recording.Tokens, slots), arithmetic.Constant, arithmetic.Weighted, field, rowAdjoints, gradients, matrix)
        {
            Pattern = pattern,
            OutputSlots = graph.OutputSlots,
            IsEquality = graph.IsEquality,
            HasFixedSet = hasFixedSet,
        };
    }

    int Tangent(int input) => input == Pattern.None ? Increments.None : tangents[input];

    void FindTangents()
    {
        foreach (Motion point in (ReadOnlySpan<Motion>)[Motion.X, Motion.Y])
        {
            for (int i = 0; i < layout.Variables; i++) tangents.Add((motion & point) != 0 ? i : Increments.None);
        }
        tangents.Add(motion == Motion.Parameter && rows.Length > 0 ? 0 : Increments.None);
        foreach ((int first, int end) in graph.Nodes)
        {
            foreach (Edge edge in graph.Edges.Span[first..end]) increments.Add(Tangent(edge.Input), edge.Slope);
            tangents.Add(increments.Close());
        }
    }

    void SweepGoals()
    {
        for (int method = 0; method < layout.Methods.Length; method++)
        {
            Role role = layout.Methods[method].Role;
            if (role is not (Role.Player or Role.Objective or Role.Bifunction)) continue;
            for (int output = layout[method].FirstOutput, end = output + layout[method].Outputs; output < end; output++)
            {
                sweep.Seed(graph.OutputInputs[output], new(Slots.One, Increments.None));
                sweep.Run(role == Role.Player ? output - layout.Rows : Layout.Everyone);
            }
        }
    }

    void StoreField()
    {
        int method = Array.FindIndex(layout.Methods, m => m.Role == Role.Operator);
        for (int i = 0; i < layout.Variables; i++)
        {
            sweep.Collect(layout.Variables + i);
            if (method >= 0)
            {
                int output = layout[method].FirstOutput + i;
                arithmetic.Add(graph.OutputSlots[output]);
                increments.Add(Tangent(graph.OutputInputs[output]), Slots.One);
            }
            arithmetic.Store(i, persists: false);
            rows[i] = increments.Close();
        }
        sweep.Forget();
    }

    // All the rows of one owner are swept together, so that what they share is visited once.
    void SweepRows()
    {
        int[] last = new int[layout.Players + 1], previous = new int[layout.Rows];
        Array.Fill(last, -1);
        for (int method = 0; method < layout.Methods.Length; method++)
        {
            if (layout.Methods[method].Role != Role.Constraint) continue;
            for (int row = layout[method].FirstOutput, end = row + layout[method].Outputs; row < end; row++)
            {
                int owner = layout.Players > 1 ? layout.OwnerOf(method, row) : Layout.Everyone, input = graph.OutputInputs[row];
                ref int latest = ref last[owner == Layout.Everyone ? layout.Players : owner];
                (previous[row], latest) = (latest, row);
                hasFixedSet &= !graph.ReadsX(input) && (owner == Layout.Everyone || graph.Reach(input) == owner || graph.Reach(input) == Graph.Nobody);
            }
        }
        for (int owner = 0; owner < last.Length; owner++)
        {
            if (last[owner] < 0) continue;
            for (int row = last[owner]; row >= 0; row = previous[row])
                sweep.Seed(graph.OutputInputs[row], new(slots.FirstMultiplier + row, motion == Motion.Parameter ? Increments.None : layout.Variables + row));
            sweep.Run(owner == layout.Players ? Layout.Everyone : owner);
        }
    }

    // It also turns dF into dr = w dF + d(Gλ).
    void StoreGradients()
    {
        for (int i = 0; i < layout.Variables; i++)
        {
            increments.Add(rows[i], Slots.Weight);
            sweep.Collect(layout.Variables + i);
            arithmetic.Store(i, persists: false);
            rows[i] = increments.Close();
        }
    }
}
