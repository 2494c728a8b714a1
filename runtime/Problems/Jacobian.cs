using System.Runtime.CompilerServices;
using QepGen.Numerics;

namespace QepGen.Problems;

/// <summary>
/// The derivative M = [H G; −J 0] of Φ = (r, −c) by z = (x, λ), as an operator. The auxiliary unknowns (lifts) are
/// eliminated on the way through each product, so everything here takes time in proportion to the entries.
/// </summary>
internal sealed class Jacobian
{
    // Through more layers of lifts than this, adding magnitudes loses too much of the cancellation between paths.
    const int ShallowDepth = 8;
    const int Samples = 4;

    readonly int variables;
    readonly int[] starts;
    readonly int[] columns;
    readonly double[] finiteEntries;

    // Two vectors over the unknowns and the lifts.
    readonly double[] work;
    readonly double[] otherWork;

    // The evaluation at which the entries were taken, if it is known.
    KktDomain? domain;
    long evaluation;
    double goalWeight;

    public Jacobian(KktSystem system)
    {
        System = system;
        variables = system.Variables;
        Size = system.Variables + system.Rows;
        starts = system.Pattern.RowStarts;
        columns = system.Pattern.Columns;
        work = new double[system.Pattern.Size];
        otherWork = new double[system.Pattern.Size];
        finiteEntries = GC.AllocateUninitializedArray<double>(system.Entries.Length);
        Entries = system.Entries;
        IsDeep = LiftDepth() > ShallowDepth;
    }

    public KktSystem System { get; }

    /// <summary>Whether lifts read lifts so deeply, as in a roll-out, that the norms of rows are sampled.</summary>
    public bool IsDeep { get; }

    /// <summary>The variables and the rows together.</summary>
    public int Size { get; }

    /// <summary>
    /// The system's entries, with 0 for each that is not finite: an infinite slope says nothing about a finite step.
    /// </summary>
    public double[] Entries { get; private set; }

    /// <summary>Whether no entry had to be replaced.</summary>
    public bool IsFinite => Entries != finiteEntries;

    /// <summary>Differentiates at the point, unless the entries are those of that point already.</summary>
    public void Update(KktPoint point)
    {
        bool isSameProblem = domain == point.Domain && goalWeight == point.GoalWeight;
        bool isConstant = System.IsAffine && evaluation >= point.Domain.FirstWithCurrentData;
        if (isSameProblem && (isConstant || evaluation == point.Evaluation))
            return;

        point.MakeCurrent();
        Update(point.GoalWeight, point.Multipliers);
        domain = point.Domain;
        evaluation = point.Evaluation;
        goalWeight = point.GoalWeight;
    }

    /// <summary>Differentiates at the last point that the system evaluated.</summary>
    public void Update(double goalWeight, ReadOnlySpan<double> multipliers)
    {
        evaluation = -1;
        System.Differentiate(goalWeight, multipliers);
        double[] entries = System.Entries;
        if (!System.HasFiniteEntries && !Vectors.AreFinite(entries))
        {
            for (int e = 0; e < entries.Length; e++)
                finiteEntries[e] = double.IsFinite(entries[e]) ? entries[e] : 0;
            entries = finiteEntries;
        }

        if (Entries != entries)
            Entries = entries;
    }

    /// <summary>product = M vector. The two may be the same.</summary>
    public void Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        vector[..Size].CopyTo(work);
        FillLifts<Signed>(work);
        for (int i = 0; i < variables; i++)
            product[i] = Row<Signed>(i, work);
        for (int i = variables; i < Size; i++)
            product[i] = -Row<Signed>(i, work);
    }

    /// <summary>product = Mᵀ vector. The two may be the same.</summary>
    public void MultiplyTransposed(ReadOnlySpan<double> vector, Span<double> product)
    {
        Array.Clear(work);
        for (int i = 0; i < Size; i++)
            AddRow(i, i < variables ? vector[i] : -vector[i]);
        for (int lift = work.Length - 1; lift >= Size; lift--)
            AddRow(lift, work[lift]);
        work.AsSpan(0, Size).CopyTo(product);
    }

    /// <summary>product = M vector, and terms = |M| |vector|, in one pass where there are no lifts.</summary>
    public void MultiplyWithTerms(double[] vector, double[] product, double[] terms)
    {
        if (work.Length > Size)
        {
            for (int j = 0; j < Size; j++)
                product[j] = Math.Abs(vector[j]);
            SumMagnitudes(product, terms);
            Multiply(vector, product);
            return;
        }

        double[] entries = Entries;
        int e = 0;
        for (int i = 0; i < Size; i++)
        {
            double sum = 0;
            double magnitudes = 0;
            for (int end = starts.At(i + 1); e < end; e++)
            {
                double term = entries.At(e) * vector.At(columns.At(e));
                sum += term;
                magnitudes += Math.Abs(term);
            }

            product.At(i) = i < variables ? sum : -sum;
            terms.At(i) = magnitudes;
        }
    }

    /// <summary>Estimates Σⱼ |Mᵢⱼ| wⱼ for each row i, where the weights w are not negative.</summary>
    public void SumMagnitudes(double[] weights, double[] sums)
    {
        if (!IsDeep)
        {
            Sum<Magnitude>(weights, sums, first: 0);
            return;
        }

        SampleSquares(weights, sums, weightsAreSquares: false);
        for (int i = 0; i < Size; i++)
            sums[i] = Math.Sqrt(sums[i]);
    }

    /// <summary>Estimates Σⱼ Mᵢⱼ² wⱼ for each row i from the first on, where the weights w are not negative.</summary>
    public void SumSquares(double[] weights, double[] sums, int first = 0)
    {
        if (IsDeep)
            SampleSquares(weights, sums, weightsAreSquares: true);
        else
            Sum<Square>(weights, sums, first);
    }

    /// <summary>Whether the pattern has any entry in that row.</summary>
    public bool HasEntries(int row) => starts[row] < starts[row + 1];

    /// <summary>The entry Mᵢᵢ, without what reaches it through lifts.</summary>
    public double DiagonalEntry(int i)
    {
        int place = columns.AsSpan(starts[i]..starts[i + 1]).IndexOf(i);
        return place < 0 ? 0 : Entries[starts[i] + place];
    }

    /// <summary>Whether a row depends on the variables, but with no entry that is at least this large.</summary>
    public bool IsFlat(int row, double least)
    {
        bool readsVariables = false;
        for (int e = starts[row]; e < starts[row + 1]; e++)
        {
            bool isByMultiplier = columns[e] >= variables && columns[e] < Size;
            if (!isByMultiplier && Math.Abs(Entries[e]) >= least)
                return false;
            readsVariables |= !isByMultiplier;
        }

        return readsVariables;
    }

    /// <summary>
    /// For each column j, the least and the greatest |Mᵢⱼ| / tᵢ over the rows with tᵢ > 0 and Mᵢⱼ ≠ 0, taken along
    /// single paths through the lifts. The greatest is 0 if there is no such row. The next call overwrites both.
    /// </summary>
    public (double[] Least, double[] Greatest) RelativeSlopes(double[] terms)
    {
        double[] least = work;
        double[] greatest = otherWork;
        for (int j = 0; j < least.Length; j++)
        {
            least[j] = double.PositiveInfinity;
            greatest.At(j) = 0;
        }

        for (int i = 0; i < Size; i++)
        {
            if (terms.At(i) > 0)
            {
                double inverse = 1 / terms.At(i);
                WidenRange(i, inverse, inverse);
            }
        }

        for (int lift = least.Length - 1; lift >= Size; lift--)
        {
            if (greatest[lift] > 0)
                WidenRange(lift, least[lift], greatest[lift]);
        }

        return (least, greatest);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void WidenRange(int row, double leastFactor, double greatestFactor)
    {
        double[] entries = Entries;
        for (int e = starts.At(row), end = starts.At(row + 1); e < end; e++)
        {
            double slope = Math.Abs(entries.At(e));
            if (slope == 0)
                continue;

            int j = columns.At(e);
            work.At(j) = Vectors.Min(work.At(j), slope * leastFactor);
            otherWork.At(j) = Vectors.Max(otherWork.At(j), slope * greatestFactor);
        }
    }

    void Sum<T>(double[] weights, double[] sums, int first)
        where T : struct, ITerm
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(weights.Length, sums.Length), Size);
        if (work.Length > Size)
        {
            Array.Copy(weights, work, Size);
            FillLifts<T>(work);
            weights = work;
        }

        double[] entries = Entries;
        int e = starts.At(first);
        for (int i = first; i < Size; i++)
        {
            double sum = 0;
            for (int end = starts.At(i + 1); e < end; e++)
                sum += T.Of(entries.At(e)) * weights.At(columns.At(e));
            sums.At(i) = sum;
        }
    }

    // Over vectors v of independent entries with mean 0, the mean square of M v is each row's weighted sum of squares.
    void SampleSquares(ReadOnlySpan<double> weights, Span<double> sums, bool weightsAreSquares)
    {
        sums[..Size].Clear();
        for (int sample = 0; sample < Samples; sample++)
        {
            for (int j = 0; j < Size; j++)
            {
                double draw = Vectors.Scatter(sample, j);
                double awayFromZero = Math.CopySign(0.75, draw) + draw / 2;
                work[j] = awayFromZero * (weightsAreSquares ? Math.Sqrt(weights[j]) : weights[j]);
            }

            FillLifts<Signed>(work);
            for (int i = 0; i < Size; i++)
                sums[i] += Square.Of(Row<Signed>(i, work)) / Samples;
        }
    }

    void FillLifts<T>(double[] values)
        where T : struct, ITerm
    {
        for (int lift = Size; lift < values.Length; lift++)
        {
            // With the lift itself at 0, its own −1 drops out of the row.
            values[lift] = 0;
            values[lift] = Row<T>(lift, values);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    double Row<T>(int row, double[] values)
        where T : struct, ITerm
    {
        double[] entries = Entries;
        double sum = 0;
        for (int e = starts[row], end = starts[row + 1]; e < end; e++)
            sum += T.Of(entries.At(e)) * values.At(columns.At(e));
        return sum;
    }

    void AddRow(int row, double factor)
    {
        for (int e = starts[row]; e < starts[row + 1]; e++)
            work[columns[e]] += factor * Entries[e];
    }

    double LiftDepth()
    {
        double deepest = 0;
        for (int lift = Size; lift < work.Length; lift++)
        {
            double below = 0;
            for (int e = starts[lift]; e < starts[lift + 1]; e++)
                below = Math.Max(below, work[columns[e]]);
            work[lift] = below + 1;
            deepest = Math.Max(deepest, work[lift]);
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
