using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace QepGen.Derivatives.Programs;

/// <summary>A fixed list of multiply-adds: first those that write intermediate values, then those that store results.</summary>
/// <remarks>
/// A <em>strong zero</em> is a 0 that is 0 nearby too, like the partial of a branch not taken, and it gives 0 whatever it
/// multiplies. The partial of t² at 0 is not one, since for t = √x the true product is 1. The difference shows only beside an
/// infinite or NaN factor, so <see cref="Run"/> ignores it and <see cref="RunWithStrongZeros"/> is the fallback.
/// </remarks>
internal readonly struct StraightLineProgram
{
    readonly Segment[] intermediates;
    readonly Segment[] stores;

    // Where each half is one plain list, as in a small model, these are the lists. Going through segments would cost a sixth more.
    readonly Instruction[]? listedIntermediates;
    readonly Instruction[]? listedStores;

    readonly int valuesNeeded;
    readonly int resultsNeeded;

    public StraightLineProgram(InstructionList intermediates, InstructionList stores)
    {
        this.intermediates = intermediates.Finish();
        this.stores = stores.Finish();
        listedIntermediates = OnlyListOf(this.intermediates);
        listedStores = OnlyListOf(this.stores);
        Length = intermediates.Count + stores.Count;
        valuesNeeded = Math.Max(Math.Max(intermediates.ValuesNeeded, intermediates.TargetsNeeded), stores.ValuesNeeded);
        resultsNeeded = stores.TargetsNeeded;
    }

    /// <summary>The number of instructions.</summary>
    public long Length { get; }

    public bool IsEmpty => Length == 0;

    /// <summary>False if it stopped at a value that is not finite. The caller answers for the lengths of the arrays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Run(double[] values, Span<double> results)
    {
        Debug.Assert(values.Length >= valuesNeeded, "An instruction lies outside the values.");
        Debug.Assert(results.Length >= resultsNeeded, "An instruction lies outside the results.");
        ref double first = ref MemoryMarshal.GetArrayDataReference(values);
        ref double firstResult = ref MemoryMarshal.GetReference(results);
        if (listedIntermediates is { } intermediateList && listedStores is { } storeList)
        {
            return Segment.RunList(intermediateList, ref first, ref first)
                && Segment.RunList(storeList, ref first, ref firstResult);
        }
        return RunSegments(intermediates, ref first, ref first) && RunSegments(stores, ref first, ref firstResult);
    }

    /// <summary>Runs to the end, whatever the values.</summary>
    /// <param name="values">The values.</param>
    /// <param name="results">Where the results go. If it is empty, they are not computed.</param>
    /// <param name="isStrong">Whether a 0 in each slot is strong. It is brought up to date for the slots that are written.</param>
    /// <param name="isConstant">Whether the program is independent of the point, so that every 0 that it writes is strong.</param>
    public void RunWithStrongZeros(double[] values, Span<double> results, bool[] isStrong, bool isConstant = false)
    {
        foreach (Instruction instruction in new InstructionEnumerator(intermediates))
        {
            bool givesStrongZero = isConstant || GivesStrongZero(instruction, values, isStrong);
            values[instruction.Target] = Evaluate(instruction, values, isStrong);
            isStrong[instruction.Target] = givesStrongZero;
        }
        if (results.IsEmpty)
            return;
        foreach (Instruction instruction in new InstructionEnumerator(stores))
            results[instruction.Target] = Evaluate(instruction, values, isStrong);
    }

    /// <summary>After <see cref="RunWithStrongZeros"/>: says of each result that it stores whether that is a strong zero.</summary>
    public void MarkStrongZeros(double[] values, bool[] isStrong, bool[] results)
    {
        foreach (Instruction instruction in new InstructionEnumerator(stores))
            results[instruction.Target] = GivesStrongZero(instruction, values, isStrong);
    }

    static Instruction[]? OnlyListOf(Segment[] segments)
    {
        if (segments.Length == 0)
            return [];
        return segments.Length == 1 && segments[0].Loops is null ? segments[0].Listed : null;
    }

    static bool RunSegments(Segment[] segments, ref double values, ref double targets)
    {
        for (int k = 0; k < segments.Length; k++)
        {
            if (!segments[k].Run(ref values, ref targets))
                return false;
        }
        return true;
    }

    static double Evaluate(Instruction instruction, double[] values, bool[] isStrong)
    {
        bool vanishes = HasStrongZeroFactor(instruction, values, isStrong);
        double product = vanishes ? 0 : values[instruction.Left] * values[instruction.Right];
        return product + values[instruction.Addend];
    }

    static bool GivesStrongZero(Instruction instruction, double[] values, bool[] isStrong) =>
        HasStrongZeroFactor(instruction, values, isStrong) && IsStrongZero(instruction.Addend, values, isStrong);

    static bool HasStrongZeroFactor(Instruction instruction, double[] values, bool[] isStrong) =>
        IsStrongZero(instruction.Left, values, isStrong) || IsStrongZero(instruction.Right, values, isStrong);

    static bool IsStrongZero(int slot, double[] values, bool[] isStrong) => isStrong[slot] && values[slot] == 0;
}
