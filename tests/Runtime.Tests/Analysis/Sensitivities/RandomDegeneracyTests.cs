using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Sensitivities;

/// <summary>Small integers make ties, dependent rows and weak activity frequent. No finite entry may be wrong, in any units.</summary>
public partial class RandomDegeneracyTests
{
    const double Step = 1e-4;

    [Fact]
    public void Each_finite_derivative_is_that_of_both_sides_and_the_gradient_agrees()
    {
        var random = new Random(1);
        int finiteThoughDegenerate = 0;
        for (int trial = 0; trial < 80; trial++)
        {
            var data = new Data(random);
            var scaled = new Inequality(data, Units(data.Size), Units(data.Rows));
            var natural = new Inequality(data, [.. data.X.Select(_ => 1.0)], [.. data.Multipliers.Select(_ => 1.0)]);
            Solver solver = scaled.CreateSolver();
            Solver reference = natural.CreateSolver(new() { Tolerance = 1e-11 });
            Solution solution = scaled.Planted(solver);

            double[] gradient = solver.Gradient(
                solution,
                [1 / scaled.Units[0], .. new double[data.Size - 1]],
                nameof(scaled.Constants)
            );
            for (int k = 0; k < gradient.Length; k++)
            {
                Sensitivity found = solver.Sensitivity(solution, nameof(scaled.Constants), k);
                double[] slopes = [.. found.X.Zip(scaled.Units, (slope, unit) => slope / unit)];
                if (!double.IsNaN(slopes[0]))
                    Assert.Equal(slopes[0], gradient[k], 1e-6);
                else
                    slopes[0] = gradient[k];
                if (slopes.All(double.IsNaN))
                    continue;

                ExpectSlopes(slopes, natural, reference, data, k, Step);
                ExpectSlopes(slopes, natural, reference, data, k, -Step);
                finiteThoughDegenerate += found.IsDegenerate ? 1 : 0;
            }
        }
        Assert.InRange(finiteThoughDegenerate, 100, int.MaxValue);

        double[] Units(int count) =>
            [.. Enumerable.Range(0, count).Select(_ => Math.Pow(10, 6 * random.NextDouble() - 3))];
    }

    static void ExpectSlopes(double[] slopes, Inequality model, Solver solver, Data data, int element, double change)
    {
        model.Constants[element] += change;
        Solution moved = solver.Solve(data.X, data.Multipliers);
        model.Constants[element] = data.Constants[element];
        Assert.Equal(SolveStatus.Solved, moved.Status);
        Near.Equal(
            slopes,
            [.. slopes.Select((slope, j) => double.IsNaN(slope) ? slope : (moved.X[j] - data.X[j]) / change)],
            1e-3
        );
    }

    /// <summary>The monotone operator Hx + q over x ≥ 0 and Ax ≤ b, with a planted solution. The constants are q, then b.</summary>
    sealed class Data
    {
        public Data(Random random)
        {
            Size = random.Next(2, 7);
            Rows = random.Next(1, 5);
            int rank = random.Next(Size + 1);
            double[][] root = Table(Size, rank, (_, _) => random.Next(3) == 0 ? random.Next(-2, 3) : 0);
            double[][] turn = Table(Size, Size, (_, _) => random.Next(12) == 0 ? 1 : 0);
            H = Table(Size, Size, (i, j) => Dot(root[i], root[j]) + turn[i][j] - turn[j][i]);
            A = Table(Rows, Size, (i, j) => i % Size == j ? 1 : random.Next(2) * random.Next(-1, 3));
            X = Table(1, Size, (_, _) => random.Next(4))[0];
            Multipliers = Table(1, Rows, (_, _) => random.Next(3))[0];

            double[] duals = [.. X.Select(x => x == 0 ? random.Next(3) : 0)];
            double[] slacks = [.. Multipliers.Select(multiplier => multiplier == 0 ? random.Next(2) : 0)];
            Constants =
            [
                .. duals.Select((dual, j) => dual - Dot(H[j], X) - Dot([.. A.Select(row => row[j])], Multipliers)),
                .. slacks.Select((slack, i) => slack + Dot(A[i], X)),
            ];
        }

        public int Size { get; }

        public int Rows { get; }

        public double[][] H { get; }

        public double[][] A { get; }

        public double[] X { get; }

        public double[] Multipliers { get; }

        public double[] Constants { get; }

        static double Dot(double[] a, double[] b) => a.Zip(b, (first, second) => first * second).Sum();

        static double[][] Table(int rows, int columns, Func<int, int, double> entry) =>
            [.. Enumerable.Range(0, rows).Select(i => Enumerable.Range(0, columns).Select(j => entry(i, j)).ToArray())];
    }

    [Qep(nameof(Size), Lower = 0)]
    sealed partial class Inequality(Data data, double[] units, double[] rowFactors)
    {
        [Parameter]
        public readonly double[] Constants = [.. data.Constants];

        public double[] Units => units;

        int Size => data.Size;

        int Rows => data.Rows;

        public Solution Planted(Solver solver)
        {
            var solution = new Solution(solver.System) { Status = SolveStatus.Solved };
            for (int j = 0; j < Size; j++)
                solution.X[j] = data.X[j] * units[j];
            for (int i = 0; i < Rows; i++)
                solution.Multipliers[i] = data.Multipliers[i] / rowFactors[i];
            return solution;
        }

        [Operator]
        double F(Point x, int i) => (Product(data.H[i], x) + Constants[i]) / units[i];

        [Constraint(nameof(Rows))]
        double Limit(Point x, int i) => (Product(data.A[i], x) - Constants[Size + i]) * rowFactors[i];

        double Product(double[] row, Point x)
        {
            double sum = 0;
            for (int j = 0; j < Size; j++)
                sum += row[j] * x[j] / units[j];
            return sum;
        }
    }
}
