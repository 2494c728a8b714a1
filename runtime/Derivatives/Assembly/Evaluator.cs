using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QepGen.Derivatives.Programs;

namespace QepGen.Derivatives.Assembly;

/// <summary>
/// Runs the programs of a compiled model on one solver's values. Where a value is not finite it runs them again with strong
/// zeros. The caller answers for the lengths of the results.
/// </summary>
internal sealed class Evaluator
{
    /// <summary>Laid out as <see cref="Slots"/> says. The kernels write into it.</summary>
    public readonly double[] Values;

    readonly CompiledModel model;
    readonly bool[] isStrong;

    // Whether the entries that depend only on the data and the weight are stored, and whether they are finite.
    bool hasWeightedEntries;
    bool areWeightedEntriesFinite;

    public Evaluator(CompiledModel model, ReadOnlySpan<double> constants)
    {
        this.model = model;
        isStrong = new bool[model.IsStrong.Length];
        Array.Copy(model.IsStrong, isStrong, isStrong.Length);
        Values = new double[isStrong.Length];
        Values[Slots.One] = 1;
        Values[Slots.MinusOne] = -1;
        SetConstants(constants);
    }

    Span<double> Constants =>
        new(Values, model.Slots.FirstConstant, model.Slots.FirstMultiplier - model.Slots.FirstConstant);

    /// <summary>False if the model has to be compiled again for them.</summary>
    public bool TrySetConstants(ReadOnlySpan<double> constants)
    {
        bool areUnchanged = MemoryMarshal.AsBytes(constants).SequenceEqual(MemoryMarshal.AsBytes(Constants));
        if (areUnchanged)
            return true;
        if (!model.IsValidFor(constants))
            return false;
        SetConstants(constants);
        return true;
    }

    /// <summary>It follows the kernels, and precedes the other two stores. If it returns true, all that went into F is finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool StoreField(double[] field)
    {
        if (model.Field.Run(Values, field))
            return true;
        model.Field.RunWithStrongZeros(Values, field, isStrong);
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreGradients(ReadOnlySpan<double> multipliers, Span<double> sum)
    {
        bool isFinite = SetMultipliers(multipliers) && model.Gradients.Run(Values, sum);
        if (!isFinite)
            RepeatWithStrongZeros(model.Gradients, sum);
    }

    /// <summary>Entries that cannot have changed since the last call are not stored again. True if all are surely finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool StoreMatrix(double weight, ReadOnlySpan<double> multipliers, double[] entries)
    {
        if (!hasWeightedEntries || weight != Values[Slots.Weight])
            SetWeight(weight, entries);
        if (model.Matrix.IsEmpty)
            return areWeightedEntriesFinite;
        if (SetMultipliers(multipliers) && model.Matrix.Run(Values, entries))
            return areWeightedEntriesFinite;
        RepeatWithStrongZeros(model.Matrix, entries);
        return false;
    }

    /// <summary>After <see cref="StoreMatrix"/>: the entries that are 0 nearby too.</summary>
    public bool[] FindStrongZeros(double[] entries)
    {
        RepeatWithStrongZeros(model.Matrix, entries);

        // An entry that the matrix program does not store is independent of the point.
        bool[] isStrongZero = Array.ConvertAll(entries, entry => entry == 0);
        model.Matrix.MarkStrongZeros(Values, isStrong, isStrongZero);
        return isStrongZero;
    }

    void SetConstants(ReadOnlySpan<double> constants)
    {
        constants.CopyTo(Constants);
        hasWeightedEntries = false;
        if (!model.ByData.Run(Values, []))
            model.ByData.RunWithStrongZeros(Values, [], isStrong, isConstant: true);
    }

    void SetWeight(double weight, double[] entries)
    {
        Values[Slots.Weight] = weight;
        hasWeightedEntries = true;
        areWeightedEntriesFinite = model.ByWeight.Run(Values, entries);
        if (!areWeightedEntriesFinite)
            model.ByWeight.RunWithStrongZeros(Values, entries, isStrong, isConstant: true);
    }

    /// <summary>False if an adjoint of the rows is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    bool SetMultipliers(ReadOnlySpan<double> multipliers)
    {
        int first = model.Slots.FirstMultiplier;
        int rows = model.Slots.FirstDerived - first;
        multipliers[..rows].CopyTo(new Span<double>(Values, first, rows));
        return model.RowAdjoints.IsEmpty || model.RowAdjoints.Run(Values, []);
    }

    // The earlier programs run again too, because a plain run does not note which of their zeros are strong.
    void RepeatWithStrongZeros(in StraightLineProgram last, Span<double> results)
    {
        model.Field.RunWithStrongZeros(Values, [], isStrong);
        model.RowAdjoints.RunWithStrongZeros(Values, [], isStrong);
        last.RunWithStrongZeros(Values, results, isStrong);
    }
}
