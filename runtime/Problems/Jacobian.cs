using System.Runtime.CompilerServices;
using QepGen.Numerics;

namespace QepGen.Problems;

/// <summary>
/// The derivative M = [H G; −J 0] of (r, −c) by (x, λ), as an operator. The lifts are eliminated on the way through each
/// product, so everything here takes time in proportion to the entries.
/// </summary>
internal sealed class Jacobian
{
    // Through more layers of lifts than this, adding magnitudes loses too much of the cancellation between paths.
    const int ShallowDepth = 8;
    const int Probes = 4;

    readonly int variables,
        unknowns;
    readonly int[] starts,
        columns;
    readonly double[] work,
        cleaned;

    public Jacobian(KktSystem system)
    {
        System = system;
        (variables, unknowns) = (system.Variables, system.Variables + system.Rows);
        (starts, columns) = (system.Pattern.RowStarts, system.Pattern.Columns);
        work = new double[system.Pattern.Size];
        cleaned = GC.AllocateUninitializedArray<double>(system.Entries.Length);
        Entries = system.Entries;
        IsDeep = Depth() > ShallowDepth;
    }

    public KktSystem System { get; }

    /// <summary>Whether lifts read lifts so deeply, as in a roll-out, that the norms of rows are sampled.</summary>
    public bool IsDeep { get; }

    /// <summary>The variables and the rows together.</summary>
    public int Size => unknowns;

    /// <summary>The system's entries, with 0 for each that is not finite: an infinite slope says nothing about a finite step.</summary>
    public double[] Entries { get; private set; }

    /// <summary>Whether no entry had to be replaced.</summary>
    public bool IsFinite => Entries != cleaned;

    /// <summary>Differentiates at the last point that the system evaluated.</summary>
    public void Update(double goalWeight, ReadOnlySpan<double> multipliers)
    {
        System.Differentiate(goalWeight, multipliers);
        double[] entries = System.Entries;
        if (!System.HasFiniteEntries && !Vectors.AreFinite(entries))
        {
            for (int e = 0; e < entries.Length; e++)
                cleaned[e] = double.IsFinite(entries[e]) ? entries[e] : 0;
            entries = cleaned;
        }
        if (Entries != entries)
            Entries = entries;
    }

    /// <summary>product = M vector. The two may be the same.</summary>
    public void Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        vector[..unknowns].CopyTo(work);
        Propagate<Signed>();
        for (int i = 0; i < variables; i++)
            product[i] = Row<Signed>(i);
        for (int i = variables; i < unknowns; i++)
            product[i] = -Row<Signed>(i);
    }

    /// <summary>product = Mᵀ vector. The two may be the same.</summary>
    public void MultiplyTransposed(ReadOnlySpan<double> vector, Span<double> product)
    {
        Array.Clear(work);
        for (int i = 0; i < unknowns; i++)
            Spread(i, i < variables ? vector[i] : -vector[i]);
        for (int lift = work.Length - 1; lift >= unknowns; lift--)
            Spread(lift, work[lift]);
        work.AsSpan(0, unknowns).CopyTo(product);
    }

    /// <summary>Estimates Σⱼ |Mᵢⱼ| wⱼ for each row i, where the weights w are not negative.</summary>
    public void SumMagnitudes(double[] weights, double[] sums)
    {
        if (!IsDeep)
        {
            Sum<Magnitude>(weights, sums, 0);
            return;
        }
        Sample(weights, sums, weightsAreSquares: false);
        for (int i = 0; i < unknowns; i++)
            sums[i] = Math.Sqrt(sums[i]);
    }

    /// <summary>Estimates Σⱼ Mᵢⱼ² wⱼ for each row i from the first on, where the weights w are not negative.</summary>
    public void SumSquares(double[] weights, double[] sums, int first = 0)
    {
        if (IsDeep)
            Sample(weights, sums, weightsAreSquares: true);
        else
            Sum<Square>(weights, sums, first);
    }

    /// <summary>Whether some one entry of the row, by a variable, is at least this large.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasSlope(int row, double least)
    {
        for (int e = starts.At(row), end = starts.At(row + 1); e < end; e++)
        {
            if (Math.Abs(Entries.At(e)) >= least && columns.At(e) < variables)
                return true;
        }
        return false;
    }

    void Sum<T>(double[] weights, double[] sums, int first)
        where T : struct, ITerm
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(weights.Length, sums.Length), unknowns);
        if (work.Length > unknowns)
        {
            Array.Copy(weights, work, unknowns);
            Propagate<T>();
            weights = work;
        }
        double[] entries = Entries;
        int[] at = columns,
            from = starts;
        for (int i = first, e = from.At(first), end = unknowns; i < end; i++)
        {
            double sum = 0;
            for (int next = from.At(i + 1); e < next; e++)
                sum += T.Of(entries.At(e)) * weights.At(at.At(e));
            sums.At(i) = sum;
        }
    }

    // The mean square of M v, over vectors v of independent entries with mean 0, is the weighted sum of squares of each row.
    void Sample(ReadOnlySpan<double> weights, Span<double> sums, bool weightsAreSquares)
    {
        sums[..unknowns].Clear();
        for (int probe = 0; probe < Probes; probe++)
        {
            for (int j = 0; j < unknowns; j++)
            {
                double draw = Vectors.Scatter(probe, j);
                work[j] =
                    (weightsAreSquares ? Math.Sqrt(weights[j]) : weights[j]) * (Math.CopySign(0.75, draw) + draw / 2);
            }
            Propagate<Signed>();
            for (int i = 0; i < unknowns; i++)
                sums[i] += Square.Of(Row<Signed>(i)) / Probes;
        }
    }

    void Propagate<T>()
        where T : struct, ITerm
    {
        for (int lift = unknowns; lift < work.Length; lift++)
        {
            // With the lift itself at 0, its own −1 drops out of the row.
            work[lift] = 0;
            work[lift] = Row<T>(lift);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    double Row<T>(int row)
        where T : struct, ITerm
    {
        double[] entries = Entries,
            values = work;
        int[] at = columns;
        double sum = 0;
        for (int e = starts[row], end = starts[row + 1]; e < end; e++)
            sum += T.Of(entries.At(e)) * values.At(at.At(e));
        return sum;
    }

    void Spread(int row, double factor)
    {
        for (int e = starts[row]; e < starts[row + 1]; e++)
            work[columns[e]] += factor * Entries[e];
    }

    double Depth()
    {
        double deepest = 0;
        for (int lift = unknowns; lift < work.Length; lift++)
        {
            double below = 0;
            for (int e = starts[lift]; e < starts[lift + 1]; e++)
                below = Math.Max(below, work[columns[e]]);
            deepest = Math.Max(deepest, work[lift] = below + 1);
        }
        return deepest;
    }

    interface ITerm
    {
        static abstract double Of(double entry);
    }

    readonly struct Signed : ITerm
    {
        public static double Of(double entry) => entry;
    }

    readonly struct Magnitude : ITerm
    {
        public static double Of(double entry) => Math.Abs(entry);
    }

    readonly struct Square : ITerm
    {
        public static double Of(double entry) => entry * entry;
    }
}
