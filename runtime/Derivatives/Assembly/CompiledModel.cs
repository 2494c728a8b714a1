using QepGen.Derivatives.Layouts;
using QepGen.Derivatives.Programs;
using QepGen.Generated;
using QepGen.LinearAlgebra.Sparse;

namespace QepGen.Derivatives.Assembly;

/// <summary>
/// All that follows from a tape's structure: the programs that turn the kernels' numbers into F, Gλ and the matrix, and the
/// matrix's pattern. It holds no values and never changes, so solvers on any thread can share it.
/// </summary>
internal sealed class CompiledModel
{
    public readonly Layout Layout;
    public readonly Slots Slots;
    public readonly SparsePattern Pattern;

    /// <summary>Runs when the data have changed. It stores nothing.</summary>
    public readonly StraightLineProgram ByData;

    /// <summary>Runs when the data or the goal's weight have changed, and stores the entries that depend on nothing else.</summary>
    public readonly StraightLineProgram ByWeight;

    /// <inheritdoc cref="Linearization.Field"/>
    public readonly StraightLineProgram Field;

    /// <inheritdoc cref="Linearization.RowAdjoints"/>
    public readonly StraightLineProgram RowAdjoints;

    /// <inheritdoc cref="Linearization.Gradients"/>
    public readonly StraightLineProgram Gradients;

    /// <summary>Stores the entries that depend on the point or the multipliers.</summary>
    public readonly StraightLineProgram Matrix;

    /// <summary>For each slot, whether a 0 in it is strong before any program has run.</summary>
    public readonly bool[] IsStrong;

    public readonly int[] OutputSlots;

    /// <summary>The range of the outputs that are neither rows nor an operator's.</summary>
    public readonly int FirstCost;

    public readonly int EndCost;

    public readonly bool[] IsEquality;
    public readonly bool[] IsKept;
    public readonly bool HasFixedSet;
    public readonly bool IsMinimization;

    readonly BlockList<EqualWeights>? assumptions;

    /// <summary>Takes the last programs from the builder, which has been given the matrix's entries.</summary>
    public CompiledModel(
        Layout layout,
        Slots slots,
        Linearization linearization,
        SparsePattern pattern,
        ProgramBuilder builder,
        bool[] isStrong
    )
    {
        Layout = layout;
        Slots = slots;
        Pattern = pattern;
        IsStrong = isStrong;

        ByData = builder.FinishDataProgram();
        ByWeight = builder.FinishWeightProgram();
        Field = linearization.Field;
        RowAdjoints = linearization.RowAdjoints;
        Gradients = linearization.Gradients;
        Matrix = builder.FinishPointProgram();

        OutputSlots = linearization.OutputSlots;
        IsEquality = linearization.IsEquality;
        HasFixedSet = linearization.HasFixedSet;
        assumptions = linearization.Assumptions;
        IsKept = FindKeptRows(layout);

        int goal = Math.Max(layout.Find(Role.Objective), layout.Find(Role.Bifunction));
        FirstCost = goal >= 0 ? layout[goal].FirstOutput : layout.Rows;
        EndCost = goal >= 0 ? FirstCost + 1 : FirstCost + layout.Players;

        bool hasOneCost =
            layout.Outputs == layout.Rows + 1 && !layout.Has(Role.Operator) && !layout.Has(Role.Bifunction);
        IsMinimization = HasFixedSet && hasOneCost;
    }

    public long Instructions =>
        ByData.Length + ByWeight.Length + Field.Length + RowAdjoints.Length + Gradients.Length + Matrix.Length;

    /// <summary>False if the constants part sums that were taken as one; see <see cref="RepeatedSums"/>.</summary>
    public bool IsValidFor(ReadOnlySpan<double> constants)
    {
        if (assumptions is null)
            return true;
        for (int k = 0; k < assumptions.Count; k++)
        {
            if (constants[assumptions[k].First] != constants[assumptions[k].Second])
                return false;
        }
        return true;
    }

    static bool[] FindKeptRows(Layout layout)
    {
        bool[] isKept = new bool[layout.Rows];
        for (int method = 0; method < layout.Methods.Length; method++)
        {
            if (layout.Methods[method].Kept)
                Array.Fill(isKept, true, layout[method].FirstOutput, layout[method].Outputs);
        }
        return isKept;
    }
}
