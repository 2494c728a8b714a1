using QepGen.Derivatives;
using QepGen.Generated;
using QepGen.Numerics;

namespace QepGen.Analysis.Diagnosing;

/// <summary>The point under examination, with the rows and bounds that are active or violated there.</summary>
internal sealed class Site
{
    readonly double size,
        leastAllowed;

    public Site(
        ModelSystem system,
        double[] x,
        double[] multipliers,
        SolverOptions options,
        CancellationToken cancellationToken
    )
    {
        (System, X, Tolerance, Token, Scales) = (
            system,
            x,
            options.JudgingTolerance(),
            cancellationToken,
            new(system, x)
        );
        leastAllowed = options.Method == SolverMethod.Paper ? options.Tolerance : 0;
        Multipliers = [.. multipliers.Select((value, row) => system.IsEquality[row] ? value : Math.Max(value, 0))];
        size = Size();
        IEnumerable<int> rows = Enumerable.Range(0, system.Rows);
        ViolatedRows = [.. rows.Where(row => Violation(row) > Allowed(row))];
        ActiveRows = [.. rows.Where(IsActive)];
        foreach (int row in rows.Except(ActiveRows).Except(ViolatedRows))
            Multipliers[row] = 0;

        Slopes = new double[x.Length];
        system.CombineGradients(Multipliers, Slopes);
        for (int j = 0; j < x.Length; j++)
            Slopes[j] += Scales.Values[j];
        Variables = [.. Enumerable.Range(0, x.Length)];
        ActiveBounds = [.. Variables.Where(IsOnBound)];
    }

    public ModelSystem System { get; }

    public double[] X { get; }

    /// <summary>The solution's, with 0 for those of the wrong sign and for slack rows.</summary>
    public double[] Multipliers { get; }

    /// <summary>F + Gλ.</summary>
    public double[] Slopes { get; }

    public double Tolerance { get; }

    public CancellationToken Token { get; }

    public LocalScales Scales { get; }

    /// <summary>0, 1, 2 and so on.</summary>
    public int[] Variables { get; }

    public int[] ActiveRows { get; }

    public int[] ViolatedRows { get; }

    public int[] ActiveBounds { get; }

    public bool IsFeasible => ViolatedRows.Length == 0;

    public double Value(int row) => Scales.Values[X.Length + row];

    public double Violation(int row) => System.Violation(row, Value(row));

    /// <summary>The outward normal of a variable's nearer bound.</summary>
    public int Side(int j) => X[j] - System.Lower[j] <= System.Upper[j] - X[j] ? -1 : 1;

    public double Bound(int j) => Side(j) < 0 ? System.Lower[j] : System.Upper[j];

    public bool IsFixed(int j) => System.Lower[j] == System.Upper[j];

    /// <summary>Whether the generator has proved that the row is of one of these classes.</summary>
    public bool Is(int row, ConstraintForms forms) =>
        (System.Layout.Methods[System.Layout.MethodOf(row)].Forms & forms) != 0;

    double Allowed(int row) => Math.Max(leastAllowed, Scales.NegligibleViolation(X.Length + row, Tolerance));

    // Where all variables are tiny, so is every slack, and the tolerance shrinks with them: but not below the point's own error.
    double Size()
    {
        double largest = Vectors.LargestMagnitude(X),
            error = Enumerable
                .Range(0, System.Rows)
                .Where(IsPressed)
                .Select(row => Math.Abs(Value(row)) / Scales.Changes[X.Length + row])
                .Where(double.IsFinite)
                .DefaultIfEmpty()
                .Max();
        return largest <= Tolerance ? 1 : Math.Min(1, Math.Max(largest, 100 * error / Tolerance));
    }

    bool IsPressed(int row) =>
        Math.Abs(Value(row)) <= Allowed(row) && (System.IsEquality[row] || Multipliers[row] > 0 || Value(row) >= 0);

    bool IsActive(int row) =>
        IsPressed(row) || Math.Abs(Value(row)) <= Scales.Negligible(X.Length + row, Tolerance * size);

    bool IsOnBound(int j)
    {
        double room = Math.Abs(X[j] - Bound(j)),
            pressure = -Side(j) * Slopes[j];
        return room <= Tolerance * Math.Min(size, System.Upper[j] - System.Lower[j])
            || (room <= Tolerance && pressure > room * Scales.Changes[j]);
    }
}
