using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Batches;

public partial class BatchTests
{
    static readonly BatchOptions FourThreads = new() { Threads = 4 };

    [Fact]
    public void Results_are_in_order_and_right()
    {
        double[] costs = [.. Enumerable.Range(0, 3000).Select(k => k / 200.0)];
        IReadOnlyList<Outcome<Solution>> results = Solve(costs, FourThreads);
        Assert.Equal(costs.Length, results.Count);
        foreach ((double cost, Outcome<Solution> result) in costs.Zip(results))
            Assert.All(result.Value.X, output => Assert.Equal(Math.Clamp((12 - cost) / 3, 0, 3), output, 1e-7));
    }

    [Theory]
    [InlineData(3, 200)]
    [InlineData(400, 11)]
    public void Bits_are_those_of_a_new_solver_for_each_scenario(int firms, int count)
    {
        var random = new Random(firms);
        (double Cost, double Cap)[] scenarios =
        [
            (Cost: 5, Cap: -1),
            .. Enumerable.Range(0, count).Select(_ => (14 * random.NextDouble(), 9 * random.NextDouble() - 1)),
        ];
        IReadOnlyList<Outcome<Solution>> results = Batch.Solve(
            scenarios,
            Create,
            market => market.CreateSolver(),
            Load,
            FourThreads
        );
        for (int k = 0; k < scenarios.Length; k++)
        {
            Market alone = Create();
            Load(alone, scenarios[k]);
            Assert.Equal(Bits(alone.Solve()), Bits(results[k].Value));
        }
        Assert.Contains(results, result => result.Value.Status == SolveStatus.Infeasible);

        Market Create() => new() { Firms = firms, Curvature = 0.1 };

        static void Load(Market market, (double Cost, double Cap) scenario)
        {
            market.Cost = scenario.Cost;
            market.Cap = scenario.Cap;
        }

        static long[] Bits(Solution s) =>
            [
                .. s.X.Concat(s.Multipliers).Append(s.Residual).Select(BitConverter.DoubleToInt64Bits),
                s.NewtonSteps,
                (long)s.Status,
            ];
    }

    [Fact]
    public void Each_thread_creates_one_model_and_one_solver()
    {
        int models = 0;
        int solvers = 0;
        Batch.Solve(
            new double[5000],
            () => Counted(ref models, new Market()),
            market => Counted(ref solvers, market.CreateSolver()),
            (market, cost) => market.Cost = cost,
            FourThreads
        );
        Assert.Equal(4, models);
        Assert.InRange(solvers, 1, 4);

        static T Counted<T>(ref int count, T made)
        {
            Interlocked.Increment(ref count);
            return made;
        }
    }

    [Fact]
    public void A_scenario_that_throws_half_loaded_spoils_no_other()
    {
        IReadOnlyList<Outcome<Solution>> results = Batch.Solve(
            [6, -1, double.NaN, 9],
            () => new Market(),
            market => market.CreateSolver(),
            (market, cost) =>
            {
                if (cost < 0)
                    market.Cap = 0;
                market.Cost = cost < 0 ? throw new FormatException("A bad line.") : cost;
            },
            new() { Threads = 1 }
        );
        Assert.Equal(2, results[0].Value.X[0], 1e-7);
        Assert.IsType<FormatException>(results[1].Error);
        Assert.Same(results[1].Error, Assert.Throws<InvalidOperationException>(() => results[1].Value).InnerException);
        Assert.Equal(SolveStatus.NotFinite, results[2].Value.Status);
        Assert.Equal(1, results[3].Value.X[0], 1e-7);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Scenarios_may_differ_in_size(int threads)
    {
        int[] sizes = [2, 2, 5, -1, 3, 50, 2];
        IReadOnlyList<Outcome<double>> totals = Batch.Run(
            sizes,
            () => new Market { Cost = 9 },
            market => market.CreateSolver(),
            (market, firms) => market.Firms = firms,
            (_, solver, _) => solver.Solve().X.Sum(),
            new() { Threads = threads }
        );
        foreach ((int firms, Outcome<double> total) in sizes.Zip(totals))
        {
            if (firms < 0)
                Assert.IsAssignableFrom<ArgumentException>(total.Error);
            else
                Assert.Equal(3.0 * firms / (firms + 1), total.Value, 1e-6);
        }
    }

    [Fact]
    public void Progress_rises_to_the_count()
    {
        List<int> seen = [];
        Solve(new double[4000], FourThreads with { OnProgress = seen.Add });
        Assert.Equal(seen.Distinct().Order(), seen);
        Assert.Equal(4000, seen[^1]);
        Assert.Empty(Solve([], new() { OnProgress = seen.Add }));
        Assert.Equal(0, seen[^1]);
    }

    [Fact]
    public void Cancelling_keeps_what_is_finished()
    {
        using var source = new CancellationTokenSource();
        var options = new BatchOptions
        {
            Threads = 1,
            OnProgress = finished =>
            {
                if (finished >= 10)
                    source.Cancel();
            },
        };
        IReadOnlyList<Outcome<Solution>> results = Solve(new double[100], options, source.Token);
        Assert.All(results.Take(10), result => Assert.Equal(SolveStatus.Solved, result.Value.Status));
        Assert.All(results.Skip(10), result => Assert.IsType<OperationCanceledException>(result.Error));
    }

    [Fact]
    public void Misuse_is_named()
    {
        var shared = new Market();
        Assert.Equal("createModel", Blamed([1, 2], () => shared, market => market.CreateSolver(), FourThreads));
        Assert.Equal("createSolver", Blamed([1], () => new Market(), _ => shared.CreateSolver()));
        Assert.Contains("Threads", Assert.Throws<ArgumentException>(() => Solve([1], new() { Threads = 0 })).Message);
        Assert.Throws<FormatException>(() =>
            Solve([1, 2, 3], FourThreads with { OnProgress = _ => throw new FormatException() })
        );

        static string? Blamed(
            double[] costs,
            Func<Market> createModel,
            Func<Market, Solver> createSolver,
            BatchOptions? options = null
        )
        {
            void Run() => Batch.Solve(costs, createModel, createSolver, (market, cost) => market.Cost = cost, options);
            return Assert.Throws<ArgumentException>(Run).ParamName;
        }
    }

    [Fact]
    public void The_solver_of_another_model_is_refused_where_its_code_is_a_closure()
    {
        var other = new Priced();
        Assert.Throws<ArgumentException>(() =>
            Batch.Solve(
                [1.0],
                () => new Priced(),
                _ => other.CreateSolver(),
                (model, price) => model.Prices["corn"] = price
            )
        );
    }

    /// <summary>Generated code keeps the lookups on a tape, which its functions capture.</summary>
    [Qep(2)]
    sealed partial class Priced
    {
        public readonly Dictionary<string, double> Prices = new() { ["corn"] = 1, ["rye"] = 2 };
        readonly string[] goods = ["corn", "rye"];

        [Operator]
        double Excess(Point x, int i) => x[i] - Prices[goods[i]];
    }

    static IReadOnlyList<Outcome<Solution>> Solve(
        double[] costs,
        BatchOptions options,
        CancellationToken token = default
    ) =>
        Batch.Solve(
            costs,
            () => new Market(),
            market => market.CreateSolver(),
            (market, cost) => market.Cost = cost,
            options,
            token
        );

    /// <summary>Without curvature each of n firms makes (12 − cost) / (n + 1), or its share of the cap.</summary>
    [Qep(nameof(Firms), Lower = 0)]
    sealed partial class Market
    {
        public int Firms = 2;
        public double Cost;
        public double Curvature;
        public double Cap = 6;

        [Aggregate]
        double Total(Point x)
        {
            double total = 0;
            foreach (double output in x)
                total += output;
            return total;
        }

        [Players(nameof(Firms), Maximize = true)]
        double Profit(Point x, int i) => x[i] * (12 - Total(x) - Cost) - Curvature * (i + 1) * x[i] * x[i] * x[i];

        [Constraint]
        bool Capacity(Point x) => Total(x) <= Cap;
    }
}
