using QepGen.LinearAlgebra.Sparse;
using QepGen.Problems;

namespace QepGen.Tests.Solving.Published;

/// <summary>
/// Another system under a <see cref="Disguise"/>. With the factors D of the variables, R of the rows and g of the goal, its
/// point z stands for x = Dz, its field is gDF(x) and its rows are Rc(x). Idle variables follow the others, and each adds
/// (z − 1)² to the goal. The original must have been refreshed, and its data must not change.
/// </summary>
sealed class DisguisedSystem : KktSystem
{
    const int LargestExponent = 6;
    const int IdleVariables = 200;
    const double IdleStart = 2;

    readonly KktSystem original;
    readonly int padding;
    readonly double goalFactor;

    // For each unknown of the original: D, then R, then 1 for each lift.
    readonly double[] factors;

    readonly double[] originalPoint;
    readonly double[] originalMultipliers;
    bool isNew = true;

    public DisguisedSystem(KktSystem original, Disguise disguise, int seed)
    {
        var random = new Random(seed);
        double DrawFactor() =>
            disguise == Disguise.Units ? Math.Pow(10, random.Next(-LargestExponent, LargestExponent + 1)) : 1;

        this.original = original;
        padding = disguise is Disguise.Padded or Disguise.FarBounds ? IdleVariables : 0;
        goalFactor = DrawFactor();
        factors = [.. Enumerable.Repeat(1.0, original.Pattern.Size)];
        for (int i = 0; i < original.Variables + original.Rows; i++)
            factors[i] = DrawFactor();
        originalPoint = new double[original.Variables];
        originalMultipliers = new double[original.Rows];

        double farBound = seed % 2 == 0 ? 1e12 : double.MaxValue;
        double missingBound = disguise == Disguise.FarBounds ? farBound : double.PositiveInfinity;
        Variables = original.Variables + padding;
        Rows = original.Rows;
        Lower = DisguiseBounds(original.Lower, -missingBound);
        Upper = DisguiseBounds(original.Upper, missingBound);
        IsEquality = original.IsEquality;
        IsKept = original.IsKept;
        IsMinimization = original.IsMinimization;
        HasFixedSet = original.HasFixedSet;
        IsAffine = original.IsAffine;
        HasBranches = original.HasBranches;
        Pattern = PadPattern();
        Entries = new double[Pattern.Columns.Length];
        Field = new double[Variables];
        RowValues = new double[Rows];
        Names = new PaddedNames(original.Names, original.Variables);
    }

    public override object Identity => this;

    public override ProblemNames Names { get; }

    // The idle variables' entries, one each, come after those of the original's variables.
    int FirstIdleEntry => original.Pattern.RowStarts[original.Variables];

    public double[] DisguiseStart(double[] x) =>
        [.. x.Select((value, k) => value / factors[k]), .. Enumerable.Repeat(IdleStart, padding)];

    public double[] RestorePoint(double[] z) =>
        [.. z.Take(original.Variables).Select((value, k) => value * factors[k])];

    public double[] RestoreMultipliers(double[] multipliers) =>
        [.. multipliers.Select((value, row) => value * RowFactor(row) / goalFactor)];

    public override bool Refresh()
    {
        bool wasNew = isNew;
        isNew = false;
        return wasNew;
    }

    public override bool Evaluate(ReadOnlySpan<double> x)
    {
        // Rounding must not carry a point on a bound out of the functions' domain.
        for (int k = 0; k < original.Variables; k++)
        {
            bool isInBox = Lower[k] <= x[k] && x[k] <= Upper[k];
            double value = x[k] * factors[k];
            originalPoint[k] = isInBox ? Math.Clamp(value, original.Lower[k], original.Upper[k]) : value;
        }
        bool isFinite = original.Evaluate(originalPoint);

        Objective = goalFactor * original.Objective;
        for (int k = 0; k < original.Variables; k++)
            Field[k] = goalFactor * factors[k] * original.Field[k];
        for (int k = original.Variables; k < Variables; k++)
        {
            Objective += (x[k] - 1) * (x[k] - 1);
            Field[k] = 2 * (x[k] - 1);
        }
        for (int row = 0; row < Rows; row++)
            RowValues[row] = RowFactor(row) * original.RowValues[row];
        return isFinite;
    }

    public override void CombineGradients(ReadOnlySpan<double> multipliers, Span<double> sum)
    {
        original.CombineGradients(TimesRowFactors(multipliers), sum);
        for (int k = 0; k < original.Variables; k++)
            sum[k] *= factors[k];
        sum[original.Variables..Variables].Clear();
    }

    public override void Differentiate(double goalWeight, ReadOnlySpan<double> multipliers)
    {
        original.Differentiate(goalFactor * goalWeight, TimesRowFactors(multipliers));
        SparsePattern pattern = original.Pattern;
        for (int i = 0; i < pattern.Size; i++)
        {
            int shift = i < original.Variables ? 0 : padding;
            for (int e = pattern.RowStarts[i]; e < pattern.RowStarts[i + 1]; e++)
                Entries[e + shift] = factors[i] * original.Entries[e] * factors[pattern.Columns[e]];
        }
        Entries.AsSpan(FirstIdleEntry, padding).Fill(2 * goalWeight);
    }

    public override bool[] FindLastingZeros()
    {
        bool[] zeros = original.FindLastingZeros();
        return [.. zeros[..FirstIdleEntry], .. new bool[padding], .. zeros[FirstIdleEntry..]];
    }

    public override int FirstNotFinite() => original.FirstNotFinite();

    double RowFactor(int row) => factors[original.Variables + row];

    double[] TimesRowFactors(ReadOnlySpan<double> multipliers)
    {
        for (int row = 0; row < Rows; row++)
            originalMultipliers[row] = RowFactor(row) * multipliers[row];
        return originalMultipliers;
    }

    double[] DisguiseBounds(double[] bounds, double missing) =>
        [
            .. bounds.Select((bound, k) => double.IsFinite(bound) ? bound / factors[k] : missing),
            .. Enumerable.Repeat(missing, padding),
        ];

    SparsePattern PadPattern()
    {
        int variables = original.Variables;
        int[] starts = original.Pattern.RowStarts;
        int[] columns = [.. original.Pattern.Columns.Select(column => column < variables ? column : column + padding)];
        return new SparsePattern(
            [
                .. starts[..variables],
                .. Enumerable.Range(FirstIdleEntry, padding),
                .. starts[variables..].Select(start => start + padding),
            ],
            [.. columns[..FirstIdleEntry], .. Enumerable.Range(variables, padding), .. columns[FirstIdleEntry..]]
        );
    }

    sealed class PaddedNames(ProblemNames names, int firstIdle) : ProblemNames
    {
        public override string Model => names.Model;

        public override IReadOnlyList<string> Constraints => names.Constraints;

        public override Range? RowsOf(string method) => names.RowsOf(method);

        public override string Row(int row) => names.Row(row);

        public override string GoalOf(int variable) => variable < firstIdle ? names.GoalOf(variable) : "Idle";

        public override string Output(int output) => names.Output(output);
    }
}
