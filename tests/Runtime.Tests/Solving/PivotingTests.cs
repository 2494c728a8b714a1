using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving;

/// <summary>Affine models of up to 64 unknowns, whose one linearisation is solved with its bounds.</summary>
public sealed partial class PivotingTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(13)]
    [InlineData(63)]
    [InlineData(64)]
    public void A_monotone_problem_on_a_box_takes_one_step_from_anywhere(int size)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            double[,] matrix = new double[size, size];
            for (int i = 0; i < size; i++)
            {
                matrix[i, i] = 0.5 + random.NextDouble();
                for (int j = 0; j < i; j++)
                    matrix[j, i] = -(matrix[i, j] = 4 * random.NextDouble() - 2);
            }
            var model = new Box(matrix, [.. Enumerable.Range(0, size).Select(_ => 10 * random.NextDouble() - 5)]);
            Solution solution = model.Solve([.. Enumerable.Range(0, size).Select(_ => 3 * random.NextDouble() - 1)]);
            Expect.Solved(
                solution,
                [.. solution.X.Select((x, i) => Math.Clamp(x - model.Field(solution.X, i), 0, 1))],
                1e-8
            );
            Assert.Equal(1, solution.NewtonSteps);
        }
    }

    [Fact]
    public void A_concave_programme_ends_on_a_corner_and_not_on_its_interior_maximum()
    {
        Solution solution = new Dome().Solve([0.4, 0.4, 0.4]);
        Expect.Solved(solution);
        Assert.All(solution.X, x => Assert.Equal(Math.Round(x), x, 1e-7));
    }

    [Qep(nameof(Size), Lower = 0, Upper = 1)]
    sealed partial class Box(double[,] matrix, double[] offset)
    {
        int Size => offset.Length;

        [Operator]
        public double Field(Point x, int i)
        {
            double sum = offset[i];
            for (int j = 0; j < Size; j++)
                sum += matrix[i, j] * x[j];
            return sum;
        }
    }

    [Qep(3, Lower = 0, Upper = 1)]
    sealed partial class Dome
    {
        [Objective]
        double Height(Point x) => -Math.Pow(x[0] - 0.4, 2) - Math.Pow(x[1] - 0.4, 2) - Math.Pow(x[2] - 0.4, 2);

        [Constraint]
        bool Budget(Point x) => x[0] + x[1] + x[2] <= 2;
    }
}
