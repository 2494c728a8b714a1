using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QepGen.LinearAlgebra.Sparse;
using QepGen.Numerics;

namespace QepGen.Derivatives.Assembly;

/// <summary>What the assembly knows before it turns to the matrix.</summary>
internal sealed record FirstOrder(
    Stage Field,
    Stage RowAdjoints,
    Stage Gradients,
    int[] OutputSlots,
    bool[] IsEquality,
    bool HasFixedSet,
    BlockList<(int, int)>? Ties
);

/// <summary>The assembled stages of one structure, with the values that they work on. The caller answers for the results' lengths.</summary>
internal sealed class Formulas(
    Slots slots,
    FirstOrder first,
    SparsePattern pattern,
    Stage matrix,
    Stage constant,
    Stage weighted,
    bool[] absorbs
)
{
    public readonly double[] Values = NewValues(absorbs.Length);
    public readonly int[] OutputSlots = first.OutputSlots;

    readonly Stage field = first.Field,
        rowAdjoints = first.RowAdjoints,
        gradients = first.Gradients;
    readonly BlockList<(int First, int Second)>? ties = first.Ties;
    bool hasConstants,
        hasWeight,
        isWeightedFinite;

    public Slots Slots => slots;

    public SparsePattern Pattern => pattern;

    public bool[] IsEquality { get; } = first.IsEquality;

    public bool HasFixedSet { get; } = first.HasFixedSet;

    public bool IsAffine => matrix.IsEmpty;

    /// <summary>False if they part sums that were taken as one (see <see cref="RepeatedSums"/>): the model has to be assembled again.</summary>
    public bool SetConstants(ReadOnlySpan<double> constants)
    {
        Span<double> held = Values.AsSpan(slots.FirstConstant..slots.FirstMultiplier);
        if (hasConstants && MemoryMarshal.AsBytes(constants).SequenceEqual(MemoryMarshal.AsBytes(held)))
            return true;
        for (int k = 0; ties is not null && k < ties.Count; k++)
        {
            if (constants[ties[k].First] != constants[ties[k].Second])
                return false;
        }
        constants.CopyTo(held);
        (hasConstants, hasWeight) = (true, false);
        if (!constant.Run(Values, []))
            constant.RunCarefully(Values, [], absorbs, constant: true);
        return true;
    }

    /// <summary>Follows the kernels, and precedes the other two. If it returns true, all that went into F is finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool StoreField(double[] result)
    {
        if (field.Run(Values, result))
            return true;
        field.RunCarefully(Values, result, absorbs);
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreGradients(ReadOnlySpan<double> multipliers, Span<double> result)
    {
        if (!(SetMultipliers(multipliers) && gradients.Run(Values, result)))
            FinishCarefully(gradients, result);
    }

    /// <summary>Entries that cannot have changed since the last call are not stored again. True if all are surely finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool StoreMatrix(double weight, ReadOnlySpan<double> multipliers, double[] entries)
    {
        if (!hasWeight || weight != Values[Slots.Weight])
            SetWeight(weight, entries);
        if (matrix.IsEmpty || (SetMultipliers(multipliers) && matrix.Run(Values, entries)))
            return isWeightedFinite;
        FinishCarefully(matrix, entries);
        return false;
    }

    /// <summary>After <see cref="StoreMatrix"/>: the entries that are 0 nearby too.</summary>
    public bool[] FindLastingZeros(double[] entries)
    {
        FinishCarefully(matrix, entries);
        bool[] lasts = Array.ConvertAll(entries, entry => entry == 0);
        matrix.MarkAbsorbing(Values, absorbs, lasts);
        return lasts;
    }

    static double[] NewValues(int count)
    {
        MemoryBudget.Require(8.0 * count, "The values of its derivatives", Advice.OnSize);
        double[] values = new double[count];
        (values[Slots.One], values[Slots.MinusOne]) = (1, -1);
        return values;
    }

    void SetWeight(double weight, double[] entries)
    {
        (Values[Slots.Weight], hasWeight) = (weight, true);
        isWeightedFinite = weighted.Run(Values, entries);
        if (!isWeightedFinite)
            weighted.RunCarefully(Values, entries, absorbs, constant: true);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    bool SetMultipliers(ReadOnlySpan<double> multipliers)
    {
        int rows = slots.FirstDerived - slots.FirstMultiplier;
        multipliers[..rows].CopyTo(new Span<double>(Values, slots.FirstMultiplier, rows));
        return rowAdjoints.IsEmpty || rowAdjoints.Run(Values, []);
    }

    // The earlier stages run again because only a careful run notes which of their zeros absorb.
    void FinishCarefully(Stage last, Span<double> result)
    {
        field.RunCarefully(Values, [], absorbs);
        rowAdjoints.RunCarefully(Values, [], absorbs);
        last.RunCarefully(Values, result, absorbs);
    }
}
