using QepGen.Analysis.Operators;
using QepGen.Derivatives;
using QepGen.Problems;

namespace QepGen.Analysis.Shared;

/// <summary>
/// F and c at a point, with the sizes by which all analyses judge what is small there. They are the solver's
/// <see cref="ResidualScales"/>, so no unit of a variable, a row or the goal matters. Entries are numbered F, then c.
/// </summary>
/// <remarks>The multipliers take no part in a size, so that wrong ones excuse nothing.</remarks>
internal sealed class LocalScales
{
    // The relative error of a variable's last digits, with a margin.
    const double LastDigits = 1e-15;

    // A change that grows by more than this over twice the distance is exponential, and tells nothing about the point.
    const double PolynomialGrowth = 1 << 10;

    readonly double[] units;
    readonly bool[] isUnitShown;
    readonly double[] sizes;

    // The paper's method stops by an absolute test, and its answers must pass.
    readonly double absoluteTolerance;

    /// <summary>Leaves the system evaluated at x, which may lie outside the bounds.</summary>
    public LocalScales(SolverCore core, double[] x, double[] multipliers, double tolerance)
    {
        System = core.ModelSystem;
        X = x;
        Multipliers = System.Admissible(multipliers);
        Tolerance = tolerance;
        absoluteTolerance = core.Options.Method == SolverMethod.Paper ? Math.Min(core.Options.Tolerance, tolerance) : 0;

        var point = new KktPoint(System);
        point.Begin(x, []);
        point.Evaluate();
        Jacobian jacobian = core.Engine.Jacobian;
        jacobian.Update(1, point.Multipliers);
        var scales = new ResidualScales(jacobian);
        scales.Measure(point);
        Terms = scales.Terms[..point.Size];
        var variableUnits = new VariableUnits(point, jacobian, scales);
        units = variableUnits.Find();
        isUnitShown = variableUnits.AreShown;

        scales.IncludeVanishing(point, units);
        double[] secants = MeasureSecants(point.X.ToArray());
        sizes = Dense.Create(point.Size, i => double.MaxNumber(scales.Terms[i], secants[i]));
        GoalSize = Enumerable.Range(0, x.Length).Select(j => sizes[j] * units[j]).DefaultIfEmpty().Max();

        IsFinite = System.Evaluate(x);
        Field = [.. System.Field];
        RowValues = [.. System.RowValues];
    }

    public ModelSystem System { get; }

    public double[] X { get; }

    /// <summary>Those given, with 0 for any that is not finite or has the wrong sign.</summary>
    public double[] Multipliers { get; }

    public double Tolerance { get; }

    /// <summary>Whether the user's functions are finite at the point.</summary>
    public bool IsFinite { get; }

    public double[] Field { get; }

    public double[] RowValues { get; }

    /// <summary>For each entry, the sum of the magnitudes of its terms at the point, to which its rounding is proportional.</summary>
    public double[] Terms { get; }

    /// <summary>The largest change of the goal for a move of one variable by its unit.</summary>
    public double GoalSize { get; }

    /// <summary>A variable's natural size, which is positive and at least its magnitude.</summary>
    public double Unit(int variable) => units[variable];

    /// <summary>False where the model shows no size, as at the answer of min x².</summary>
    public bool ShowsUnit(int variable) => isUnitShown[variable];

    /// <summary>The unit, or the distance between the variable's bounds if that is less and not 0.</summary>
    public double Range(int variable)
    {
        double width = System.Upper[variable] - System.Lower[variable];
        return width > 0 ? Math.Min(units[variable], width) : units[variable];
    }

    /// <summary>The size of an entry of F over moves of a unit; 0 if it is always 0.</summary>
    public double FieldSize(int variable) => sizes[variable];

    /// <summary>The size of an entry of F + Gλ. Where F is always 0, the multipliers carry the rest of the goal to it.</summary>
    public double GradientSize(int variable) => sizes[variable] > 0 ? sizes[variable] : GoalSize / units[variable];

    public double RowSize(int row) => sizes[X.Length + row];

    public double NegligibleMove(int variable) =>
        Math.Max(absoluteTolerance, Tolerance * Range(variable)) + LastDigits * Math.Abs(X[variable]);

    public double NegligibleSlope(int variable) => Math.Max(absoluteTolerance, Tolerance * sizes[variable]);

    /// <summary>A row that is constant has nothing to be compared with.</summary>
    public double NegligibleViolation(int row)
    {
        bool isConstant = RowSize(row) <= Math.Abs(RowValues[row]);
        return isConstant ? Tolerance : Math.Max(absoluteTolerance, Tolerance * RowSize(row));
    }

    public bool IsMet(int row) => System.Violation(row, RowValues[row]) <= NegligibleViolation(row);

    public bool IsActive(int row) => Math.Abs(RowValues[row]) <= NegligibleViolation(row);

    public bool IsOnBound(int variable) =>
        Math.Abs(X[variable] - System.NearerBound(variable, X[variable])) <= NegligibleMove(variable);

    /// <summary>
    /// At a multiple root, as of x³, all terms and slopes vanish, and only the change over a whole unit shows the entry's size.
    /// It counts up to 1, since the solver's absolute test accepts no more.
    /// </summary>
    double[] MeasureSecants(double[] x)
    {
        double[] here = RoundingNoise.ValuesAt(System, x);
        double[] secants = new double[here.Length];

        // A sum may cancel any one direction, so all variables move together, and then with irregular signs.
        Func<int, double>[] directions = [j => Math.Abs(Share(0, j)), j => Share(1, j)];
        foreach (Func<int, double> direction in directions)
        {
            double[] forward = Secants(x, here, direction, 1);
            double[] backward = Secants(x, here, direction, -1);
            for (int i = 0; i < secants.Length; i++)
                secants[i] = Math.Max(secants[i], Math.Min(1, Math.Min(forward[i], backward[i])));
        }
        return secants;

        // Irregular, of either sign, and between 5/6 and 1 in size.
        static double Share(int seed, int j) => Math.CopySign(0.75, Dense.Draw(seed, j)) + Dense.Draw(seed, j) / 6;
    }

    double[] Secants(double[] x, double[] here, Func<int, double> direction, int side)
    {
        double[] moved = Dense.Create(x.Length, j => Sampling.Reflect(System, j, x[j], side * direction(j) * units[j]));
        double[] far = RoundingNoise.ValuesAt(System, moved);
        double[] halfway = RoundingNoise.ValuesAt(System, Dense.Create(x.Length, j => x[j] / 2 + moved[j] / 2));
        for (int i = 0; i < far.Length; i++)
        {
            double change = Math.Abs(far[i] - here[i]);
            bool isPolynomial = double.IsFinite(change) && change <= PolynomialGrowth * Math.Abs(halfway[i] - here[i]);
            far[i] = isPolynomial ? change : 0;
        }
        return far;
    }
}
