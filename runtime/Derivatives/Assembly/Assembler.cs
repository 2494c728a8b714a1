using System.Runtime.CompilerServices;
using QepGen.Derivatives.Reading;
using QepGen.Generated;
using QepGen.LinearAlgebra.Sparse;
using QepGen.Numerics;

namespace QepGen.Derivatives.Assembly;

/// <summary>Works out, once for a structure, the steps from the kernels' numbers to F, to Gλ and to the matrix.</summary>
internal sealed class Assembler
{
    // So few make a dense matrix whatever is done.
    const int FewUnknowns = 16;

    readonly Layout layout;
    readonly Slots slots;
    readonly Motion motion;
    readonly NodeGraph graph;
    readonly Arithmetic arithmetic;
    readonly Increments increments;
    readonly BlockList<int> tangents = new();
    readonly AdjointSweep sweep;
    readonly BlockList<(int, int)>? ties;

    // The source of each row of the matrix: dr, then dc.
    readonly int[] rows;
    bool hasFixedSet = true;

    Assembler(Layout layout, Recording recording, Slots slots, Motion motion, Arithmetic arithmetic)
    {
        (this.layout, this.slots, this.motion, this.arithmetic) = (layout, slots, motion, arithmetic);
        rows = new int[layout.Variables + layout.Rows];
        RepeatedSums? repeats = rows.Length > FewUnknowns ? RepeatedSums.Find(layout, recording) : null;
        (graph, ties) = (new(layout, recording.Tokens, slots, repeats), repeats?.Ties);
        increments = new(rows.Length);
        sweep = new(graph, tangents, arithmetic, increments);
    }

    public static Formulas Assemble(Layout layout, Recording recording, Motion motion)
    {
        var slots = Slots.For(layout, recording.Constants.Length);
        var arithmetic = new Arithmetic(layout, slots);
        (FirstOrder first, Elimination elimination) = Linearize(layout, recording, slots, motion, arithmetic);
        SparsePattern pattern = elimination.Run();
        return new(
            slots,
            first,
            pattern,
            arithmetic.CloseStage(),
            arithmetic.Constant,
            arithmetic.Weighted,
            arithmetic.Absorbing(recording.Tokens, slots)
        );
    }

    // A frame of its own, so that the graph's memory is free for the elimination.
    [MethodImpl(MethodImplOptions.NoInlining)]
    static (FirstOrder, Elimination) Linearize(
        Layout layout,
        Recording recording,
        Slots slots,
        Motion motion,
        Arithmetic arithmetic
    ) => new Assembler(layout, recording, slots, motion, arithmetic).Run();

    (FirstOrder, Elimination) Run()
    {
        FindTangents();
        if (layout.Players > 1)
        {
            foreach (int aggregate in graph.Aggregates.Span)
                sweep.Flatten(aggregate);
        }
        SweepGoals();
        StoreField();
        Stage field = arithmetic.CloseStage();
        SweepRows();
        Stage rowAdjoints = arithmetic.CloseStage();
        StoreGradients();
        for (int row = 0; row < layout.Rows; row++)
            rows[layout.Variables + row] = Tangent(graph.OutputInputs[row]);
        return (
            new(field, rowAdjoints, arithmetic.CloseStage(), graph.OutputSlots, graph.IsEquality, hasFixedSet, ties),
            new(increments, rows, arithmetic)
        );
    }

    int Tangent(int input) => input == Pattern.None ? Increments.None : tangents[input];

    void FindTangents()
    {
        foreach (Motion point in (ReadOnlySpan<Motion>)[Motion.X, Motion.Y])
        {
            for (int i = 0; i < layout.Variables; i++)
                tangents.Add((motion & point) != 0 ? i : Increments.None);
        }
        tangents.Add(motion == Motion.Parameter && rows.Length > 0 ? 0 : Increments.None);
        foreach ((int first, int end) in graph.Nodes)
        {
            for (int k = first; k < end; k++)
                increments.Add(Tangent(graph.Edges[k].Input), graph.Edges[k].Slope);
            tangents.Add(increments.Close());
        }
    }

    void SweepGoals()
    {
        for (int method = 0; method < layout.Methods.Length; method++)
        {
            Role role = layout.Methods[method].Role;
            if (role is not (Role.Player or Role.Objective or Role.Bifunction))
                continue;
            for (int output = layout[method].FirstOutput, end = output + layout[method].Outputs; output < end; output++)
            {
                sweep.Seed(graph.OutputInputs[output], new(Slots.One, Increments.None));
                sweep.Run(role == Role.Player ? output - layout.Rows : Layout.Everyone);
            }
        }
    }

    void StoreField()
    {
        int method = layout.Find(Role.Operator);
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
        int[] last = new int[layout.Players + 1],
            previous = new int[layout.Rows];
        Array.Fill(last, -1);
        for (int method = 0; method < layout.Methods.Length; method++)
        {
            if (layout.Methods[method].Role != Role.Constraint)
                continue;
            for (int row = layout[method].FirstOutput, end = row + layout[method].Outputs; row < end; row++)
            {
                int owner = layout.Players > 1 ? layout.OwnerOf(method, row) : Layout.Everyone,
                    input = graph.OutputInputs[row];
                ref int latest = ref last[owner == Layout.Everyone ? layout.Players : owner];
                (previous[row], latest) = (latest, row);
                hasFixedSet &=
                    !graph.ReadsX(input)
                    && (
                        owner == Layout.Everyone
                        || graph.Reach(input) == owner
                        || graph.Reach(input) == NodeGraph.Nobody
                    );
            }
        }
        for (int owner = 0; owner < last.Length; owner++)
        {
            if (last[owner] < 0)
                continue;
            for (int row = last[owner]; row >= 0; row = previous[row])
                sweep.Seed(
                    graph.OutputInputs[row],
                    new(
                        slots.FirstMultiplier + row,
                        motion == Motion.Parameter ? Increments.None : layout.Variables + row
                    )
                );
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
