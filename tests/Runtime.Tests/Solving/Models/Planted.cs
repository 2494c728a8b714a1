using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving.Models;

/// <summary>
/// A strongly monotone variational inequality over a convex set, built around a known solution, which is therefore the only one.
/// Some rows are active with a multiplier of 0, some repeat others, and variables and rows have units of their own.
/// </summary>
[Qep(nameof(Size))]
sealed partial class Planted
{
    readonly double[,] matrix,
        normals;
    readonly double[] answer,
        offset,
        bend,
        slack,
        lower,
        upper,
        units,
        factors;
    readonly int equalities;

    /// <param name="seed">Decides everything else.</param>
    /// <param name="decades">Units range over this many powers of ten either way.</param>
    /// <param name="fewest">The least number of variables.</param>
    public Planted(int seed, double decades, int fewest = 1)
    {
        var random = new Random(seed);
        double Draw() => 2 * random.NextDouble() - 1;
        int size = fewest + random.Next(9),
            rows = random.Next(0, 2 * size + 1);
        equalities = random.Next(0, Math.Min(rows, size) / 2 + 1);
        (matrix, normals, offset, bend, slack) = (
            new double[size, size],
            new double[rows, size],
            new double[size],
            new double[rows],
            new double[rows]
        );
        answer = [.. offset.Select(_ => 3 * Draw())];
        units = [.. offset.Select(_ => Math.Pow(10, decades * Draw()))];
        factors = [.. slack.Select(_ => Math.Pow(10, decades * Draw()))];
        (lower, upper) = (new double[size], new double[size]);
        for (int j = 0; j < size; j++)
        {
            matrix[j, j] = 1.1 + Draw();
            for (int k = 0; k < j; k++)
                matrix[k, j] = -(matrix[j, k] = Draw());
            (lower[j], upper[j], offset[j]) = random.Next(6) switch
            {
                0 => (answer[j], double.PositiveInfinity, 1 + Draw()),
                1 => (answer[j] - 2, answer[j], 0),
                2 => (answer[j] - 1, answer[j] + 3, 0),
                _ => (double.NegativeInfinity, double.PositiveInfinity, 0),
            };
        }

        // Every active row leans on one direction that the bounds and the equalities allow, so the set has an interior.
        double[] inward =
        [
            .. answer.Select(
                (at, j) =>
                    at == lower[j] ? 1
                    : at == upper[j] ? -1
                    : Math.CopySign(1, Draw())
            ),
        ];
        for (int row = 0; row < rows; row++)
        {
            bool isEquality = row < equalities,
                repeats = row > 0 && row != equalities && random.Next(4) == 0;
            double[] normal = [.. answer.Select((_, j) => repeats ? normals[row - 1, j] : Draw())];
            double lean = normal.Zip(inward, (a, b) => a * b).Sum() + (isEquality ? 0 : 1.2 + Draw());
            slack[row] = isEquality || random.Next(3) > 0 ? 0 : 1.1 + Draw();
            bend[row] = isEquality || random.Next(2) == 0 ? 0 : 0.3 * random.NextDouble();
            double multiplier =
                slack[row] > 0 || random.Next(3) == 0 ? 0
                : isEquality ? Draw()
                : 1 + Draw();
            for (int j = 0; j < size; j++)
                offset[j] -= multiplier * (normals[row, j] = repeats ? normal[j] : normal[j] - lean * inward[j] / size);
        }
        Start = [.. units.Select(unit => 5 * Draw() * unit)];
    }

    public double[] Start { get; }

    int Size => answer.Length;

    int Equalities => equalities;

    int Inequalities => slack.Length - equalities;

    /// <summary>The largest distance of a variable from the known solution, in its own unit.</summary>
    public double Distance(double[] x) => x.Select((value, j) => Math.Abs(value / units[j] - answer[j])).Max();

    /// <summary>The largest entry of the KKT residue, with rₖ divided by max(1, |Fₖ|), less what rounding can explain.</summary>
    public double Error(Solution solution)
    {
        double[] x = solution.X,
            multipliers = solution.Multipliers;
        double worst = 0;
        for (int j = 0; j < Size; j++)
        {
            double field = Field(x, j),
                r = field,
                terms = 100 / units[j];
            for (int row = 0; row < multipliers.Length; row++)
            {
                double term =
                    multipliers[row] * factors[row] * (normals[row, j] + 2 * bend[row] * Away(x, j)) / units[j];
                (r, terms) = (r + term, terms + Math.Abs(term));
            }
            double excess = Math.CopySign(Math.Max(0, Math.Abs(r) - 1e-14 * terms), r) / Math.Max(1, Math.Abs(field));
            worst = Math.Max(
                worst,
                Math.Abs(Math.Clamp(excess, x[j] - upper[j] * units[j], x[j] - lower[j] * units[j]))
            );
        }
        for (int row = 0; row < multipliers.Length; row++)
            worst = Math.Max(
                worst,
                Math.Abs(row < equalities ? Row(x, row) : Math.Min(-Row(x, row), multipliers[row]))
                    - 1e-13 * factors[row]
            );
        return worst;
    }

    [Operator]
    double Field(Point x, int j)
    {
        double sum = offset[j] + 0.1 * Math.Pow(Away(x, j), 3);
        for (int k = 0; k < Size; k++)
            sum += matrix[j, k] * Away(x, k);
        return sum / units[j];
    }

    [Constraint(nameof(Equalities), Equality = true)]
    double Level(Point x, int i) => Row(x, i);

    [Constraint(nameof(Inequalities))]
    double Below(Point x, int i) => Row(x, equalities + i);

    [Bounds]
    void Box(Span<double> least, Span<double> most)
    {
        for (int j = 0; j < Size; j++)
            (least[j], most[j]) = (lower[j] * units[j], upper[j] * units[j]);
    }

    double Away(Point x, int j) => x[j] / units[j] - answer[j];

    double Row(Point x, int row)
    {
        double sum = -slack[row];
        for (int j = 0; j < Size; j++)
            sum += (normals[row, j] + bend[row] * Away(x, j)) * Away(x, j);
        return factors[row] * sum;
    }
}
