using MathNet.Numerics.LinearAlgebra;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Diagnosing;

/// <summary>The paper's Problem 1, min x with x² ≤ 0: moved, in other units, and with other powers.</summary>
[Qep(1)]
sealed partial class Pinch(double center = 0, double unit = 1, double factor = 1, int power = 2)
{
    [Objective]
    double Cost(Point x) => x[0] / unit;

    [Constraint]
    double Square(Point x) => factor * Math.Pow((x[0] - center) / unit, power);
}

/// <summary>Two discs, which touch where they are 2 apart. The cost pulls along their tangent, or else along their normal.</summary>
[Qep(2)]
sealed partial class Discs(double distance, double center = 0, double unit = 1, bool alongTangent = true)
{
    [Objective]
    double Cost(Point x) => alongTangent ? x[1] / unit : x[0];

    [Constraint(2)]
    bool Disc(Point x, int i) =>
        Math.Pow(x[0] - center + (i - 0.5) * distance, 2) + Math.Pow(x[1] / unit - center, 2) <= 1;
}

/// <summary>The operator Mx + q under the rows Ay ≤ b + Cx, of which the first few are equalities.</summary>
[Qep(nameof(Size))]
sealed partial class Affine(double[,] m, double[] q, double[,] a, double[] b, double[,]? c = null, int equalities = 0)
{
    public double Floor = double.NegativeInfinity;

    int Size => q.Length;

    int Equalities => equalities;

    int Inequalities => b.Length - equalities;

    [Operator]
    double F(Point x, int i)
    {
        double sum = q[i];
        for (int j = 0; j < x.Length; j++)
            sum += m[i, j] * x[j];
        return sum;
    }

    [Constraint(nameof(Equalities), Equality = true)]
    double Balance(Point x, Point y, int i) => Row(x, y, i);

    [Constraint(nameof(Inequalities))]
    double Limit(Point x, Point y, int i) => Row(x, y, equalities + i);

    [Bounds]
    void Box(Span<double> lower, Span<double> upper) => lower.Fill(Floor);

    double Row(Point x, Point y, int i)
    {
        double sum = -b[i];
        for (int j = 0; j < y.Length; j++)
            sum += a[i, j] * y[j] - (c is null ? 0 : c[i, j]) * x[j];
        return sum;
    }
}

static class Matrices
{
    public static double[,] Rows(params double[][] rows) => CreateMatrix.DenseOfRowArrays(rows).ToArray();
}

static class Points
{
    /// <summary>The diagnosis of a given point, which no solve has touched.</summary>
    public static Diagnosis At(this Solver solver, double[] x, params double[] multipliers)
    {
        var solution = new Solution(solver.System);
        x.CopyTo(solution.X, 0);
        multipliers.CopyTo(solution.Multipliers, 0);
        return solver.Diagnose(solution);
    }

    public static Diagnosis Solved(this Solver solver, params double[] start)
    {
        Solution solution = solver.Solve(start);
        Assert.True(solution.Status == SolveStatus.Solved, solution.Message);
        return solver.Diagnose(solution);
    }

    public static Finding Theorem(this Diagnosis diagnosis, int number) =>
        diagnosis.Guarantees.Single(finding => finding.Name == $"Theorem {number}");

    public static void Expect(this Diagnosis diagnosis, Verdict verdict, params Finding[] findings)
    {
        foreach (Finding finding in findings)
            Assert.True(finding.Verdict == verdict, $"{finding.Name} should be {verdict}.\n{diagnosis}");
    }
}
