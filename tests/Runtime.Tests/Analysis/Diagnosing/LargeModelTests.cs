using static QepGen.Verdict;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Diagnosing;

public partial class LargeModelTests
{
    [Fact]
    public void A_market_of_many_firms_takes_memory_in_proportion()
    {
        Assert.InRange(Allocated(20_000) / Allocated(2_000), 5, 15);

        static double Allocated(int firms)
        {
            Solver solver = new Market(firms).CreateSolver();
            Solution solution = solver.Solve();
            long before = GC.GetAllocatedBytesForCurrentThread();
            Diagnosis d = solver.Diagnose(solution);
            long bytes = GC.GetAllocatedBytesForCurrentThread() - before;

            // The Jacobian is (I + 11ᵀ) / n + I, and without its diagonal it is indefinite. The odd firms are too dear to produce.
            d.Expect(LocalEvidence, d.OperatorMonotonicity);
            d.Expect(Fails, d.Monotonicity, d.Licq);
            d.Expect(Holds, d.Mfcq, d.Kkt);
            Assert.Equal(firms / 2, d.ActiveBounds.Count);
            Assert.Equal([0, 1], d.Licq.Rows);
            Assert.Empty(d.Licq.Bounds);
            return bytes;
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_long_chain_is_independent_until_it_is_closed(bool isClosed)
    {
        const int Links = 10_000;
        Diagnosis d = new Chain(Links, isClosed).CreateSolver().At(new double[Links]);
        d.Expect(isClosed ? Fails : Holds, d.Licq, d.Mfcq);
        d.Expect(Holds, d.Cpld);
        Assert.Equal(isClosed ? Links : 0, d.Mfcq.Rows.Count);
        Assert.All(d.Mfcq.Weights, weight => Assert.Equal(1, weight, 1e-6));
    }

    [Fact]
    public void One_touching_pair_is_named_among_thousands_that_cross()
    {
        Solver solver = new Lenses(3000, touching: 1234).CreateSolver();
        double[] x = new double[6000];
        for (int pair = 0; pair < 3000; pair++)
            x[2 * pair + 1] = pair == 1234 ? -1e-4 : -0.8;
        Diagnosis d = solver.At(x, [.. x.Select((_, row) => row / 2 == 1234 ? 2500 : 1 / 3.2)]);
        d.Expect(Fails, d.Licq, d.Mfcq, d.Wccp, d.BoundedMultipliers);
        Assert.Equal([2468, 2469], d.Licq.Rows);
        Assert.Contains("Disc(1234, 0) and Disc(1234, 1)", d.Message);
    }

    /// <summary>Each row reads the long sum, so that the gradients are dense: I + 11ᵀ · share / n, which is singular for the share −1.</summary>
    [Theory]
    [InlineData(0.5, Holds)]
    [InlineData(-1, Fails)]
    public void Rows_that_all_read_one_total_stay_sparse(double share, Verdict expected)
    {
        Diagnosis d = new Pool(5000, share).CreateSolver().At(new double[5000]);
        d.Expect(expected, d.Licq, d.Mfcq);
        Assert.Equal(expected == Fails ? 5000 : 0, d.Mfcq.Rows.Count);
    }

    [Fact]
    public void A_game_that_is_quadratic_in_size_with_x_and_y_apart_is_not_taken_apart()
    {
        Diagnosis d = new Contest(5000).CreateSolver().At([.. Enumerable.Repeat(1.0, 5000)]);
        d.Expect(Unknown, d.Monotonicity);
        d.Expect(Holds, d.Licq);
        Assert.Contains("too large", d.Monotonicity.Reason);
    }

    /// <summary>The least eigenvalue of second differences on n points is about (π / n)².</summary>
    [Theory]
    [InlineData(0.5, LocalEvidence)]
    [InlineData(2, Fails)]
    public void An_ill_conditioned_operator_is_judged_by_its_least_eigenvalue(double share, Verdict expected)
    {
        const int Nodes = 1000;
        Diagnosis d = new Cord(Nodes, share * Math.Pow(Math.PI / Nodes, 2)).CreateSolver().At(new double[Nodes]);
        d.Expect(expected, d.Monotonicity);
    }

    [Qep(nameof(Firms), Lower = 0)]
    sealed partial class Market(int firms)
    {
        int Firms => firms;

        [Aggregate]
        double Mean(Point x)
        {
            double sum = 0;
            foreach (double output in x)
                sum += output;
            return sum / firms;
        }

        [Players(nameof(Firms))]
        double Cost(Point x, int i) => x[i] * (x[i] / 2 + Mean(x) - 10 + 20 * (i % 2));

        [Constraint]
        bool Caps(Point x) => Mean(x) <= 1 && 3 * Mean(x) <= 3;
    }

    [Qep(nameof(Size))]
    sealed partial class Chain(int size, bool isClosed)
    {
        int Size => size;

        int Links => isClosed ? size : size - 1;

        [Operator]
        double F(Point x, int i) => x[i];

        [Constraint(nameof(Links))]
        bool Rises(Point x, int i) => x[i] <= x[(i + 1) % size];
    }

    [Qep(nameof(Size))]
    sealed partial class Lenses(int pairs, int touching)
    {
        int Size => 2 * pairs;

        int Pairs => pairs;

        [Operator]
        double F(Point x, int i) => i % 2;

        [Constraint(nameof(Pairs), 2)]
        bool Disc(Point x, int pair, int side) =>
            Math.Pow(x[2 * pair] + (2 * side - 1) * (pair == touching ? 1 : 0.6), 2) + Math.Pow(x[2 * pair + 1], 2)
            <= 1;
    }

    [Qep(nameof(Size))]
    sealed partial class Pool(int size, double share)
    {
        int Size => size;

        [Aggregate]
        double Mean(Point x)
        {
            double sum = 0;
            foreach (double value in x)
                sum += value;
            return sum / size;
        }

        [Operator]
        double F(Point x, int i) => x[i];

        [Constraint(nameof(Size))]
        bool Near(Point x, int i) => x[i] + share * Mean(x) <= 0;
    }

    [Qep(nameof(Size), Lower = 0)]
    sealed partial class Contest(int size)
    {
        int Size => size;

        [Aggregate]
        double Effort(Point x)
        {
            double sum = 0;
            foreach (double value in x)
                sum += value * value;
            return sum;
        }

        [Players(nameof(Size))]
        double Cost(Point x, int i) => x[i] - size * x[i] * x[i] / Effort(x);
    }

    [Qep(nameof(Size))]
    sealed partial class Cord(int size, double shift)
    {
        int Size => size;

        [Operator]
        double F(Point x, int i) => (2 - shift) * x[i] - (i > 0 ? x[i - 1] : 0) - (i < size - 1 ? x[i + 1] : 0);
    }
}
