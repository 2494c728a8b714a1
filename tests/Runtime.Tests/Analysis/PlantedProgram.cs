using MathNet.Numerics.LinearAlgebra;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis;

/// <summary>
/// A strictly convex quadratic program in u ≥ 0, with a known answer, stated in x = unit × u and with a factor on the goal and
/// on each row. Its last variable is on its bound and its last row is slack. The parameters shift the costs and the limits.
/// </summary>
[Qep(nameof(Size), Lower = 0)]
sealed partial class PlantedProgram
{
    [Parameter]
    public readonly double[] Shifts;

    readonly double[,] hessian;
    readonly double[,] rows;
    readonly double[] costs;
    readonly double[] limits;
    readonly double[] rowFactors;
    readonly double[] multipliers;
    readonly double goalFactor;

    public PlantedProgram(Random random, double decades)
    {
        Size = random.Next(3, 8);
        Rows = random.Next(2, Size);
        Shifts = new double[Size + Rows];
        Units = Draw(Size, Factor);
        rowFactors = Draw(Rows, Factor);
        goalFactor = Factor();
        Answer = [.. Draw(Size - 1, Positive), 0];
        multipliers = [.. Draw(Rows - 1, Positive), 0];

        Matrix<double> root = CreateMatrix.Dense(Size, Size, (_, _) => random.NextDouble() - 0.5);
        Matrix<double> h = root * root.Transpose() + CreateMatrix.DenseIdentity<double>(Size);
        Matrix<double> a = CreateMatrix.Dense(Rows, Size, (i, j) => (i == j ? 3 : 0.1) + random.NextDouble() / 2);
        hessian = h.ToArray();
        rows = a.ToArray();
        limits = [.. a * CreateVector.Dense(Answer)];
        limits[^1] += Positive();
        costs = [.. -(h * CreateVector.Dense(Answer) + a.Transpose() * CreateVector.Dense(multipliers))];
        costs[^1] += Positive();

        double Factor() => Math.Pow(10, decades * (2 * random.NextDouble() - 1));
        double Positive() => 0.5 + random.NextDouble();
        static double[] Draw(int count, Func<double> draw) => [.. Enumerable.Range(0, count).Select(_ => draw())];
    }

    public int Size { get; }

    public int Rows { get; }

    public double[] Units { get; }

    /// <summary>In u.</summary>
    public double[] Answer { get; }

    /// <summary>The answer with a factor on each variable, and with the answer's multipliers.</summary>
    public Solution Place(Solver solver, Func<int, double> factor)
    {
        var solution = new Solution(solver.System) { Status = SolveStatus.Solved };
        for (int j = 0; j < Size; j++)
            solution.X[j] = factor(j) * Units[j] * Answer[j];
        for (int i = 0; i < Rows; i++)
            solution.Multipliers[i] = multipliers[i] * goalFactor / rowFactors[i];
        solution.Residual = double.MaxValue;
        return solution;
    }

    /// <summary>The derivative of u by a shift, from the KKT matrix of the active set in natural units.</summary>
    public double[] Derivative(int shift)
    {
        int[] free = [.. Enumerable.Range(0, Size - 1), .. Enumerable.Range(Size, Rows - 1)];
        Matrix<double> kkt = CreateMatrix.Dense(free.Length, free.Length, (i, j) =>
            Entry(Math.Max(free[i], free[j]), Math.Min(free[i], free[j]))
        );
        Vector<double> right = CreateVector.Dense(free.Length, i => free[i] == shift ? -1.0 : 0);
        return [.. kkt.Solve(right).Take(Size - 1), 0];

        double Entry(int i, int j) =>
            i < Size ? hessian[i, j]
            : j < Size ? rows[i - Size, j]
            : 0;
    }

    [Objective]
    double Cost(Point x)
    {
        double cost = 0;
        for (int i = 0; i < Size; i++)
        {
            cost += (costs[i] + Shifts[i]) * x[i] / Units[i];
            for (int j = 0; j < Size; j++)
                cost += hessian[i, j] * (x[i] / Units[i]) * (x[j] / Units[j]) / 2;
        }
        return goalFactor * cost;
    }

    [Constraint(nameof(Rows))]
    double Limit(Point x, int i)
    {
        double excess = Shifts[Size + i] - limits[i];
        for (int j = 0; j < Size; j++)
            excess += rows[i, j] * x[j] / Units[j];
        return rowFactors[i] * excess;
    }
}
