using QepGen.Solving;
using QepGen.Tests.Solving.Models;

namespace QepGen.Tests.Solving;

public sealed class LargeModelTests
{
    [Theory]
    [InlineData(nameof(YieldingCeiling), 7)]
    [InlineData(nameof(MovingDiscs), 40)]
    [InlineData(nameof(CrowdedMarket), 50)]
    [InlineData(nameof(SandHeap), 7)]
    [InlineData(nameof(RisingFloor), 60)]
    [InlineData(nameof(Oscillator), 60)]
    [InlineData(nameof(HangingChain), 30)]
    [InlineData(nameof(GridTraffic), 3)]
    public void Dense_and_sparse_algebra_agree(string kind, int size)
    {
        Solution dense = Solve(kind, size, Algebra.Dense),
            sparse = Solve(kind, size, Algebra.Sparse);
        Expect.Solved(dense);
        Expect.Solved(sparse);
        double[] Determined(double[] x) =>
            kind == nameof(GridTraffic)
                ? [.. Enumerable.Range(0, 24).Select(link => new GridTraffic(3, 3).Volume(x, link))]
                : x;
        Expect.Near(Determined(dense.X), Determined(sparse.X), 1e-5);
    }

    [Theory]
    [InlineData(nameof(YieldingCeiling), 50)]
    [InlineData(nameof(MovingDiscs), 5000)]
    [InlineData(nameof(CrowdedMarket), 5000)]
    [InlineData(nameof(SandHeap), 40)]
    [InlineData(nameof(RisingFloor), 5000)]
    [InlineData(nameof(GridTraffic), 8)]
    public void Thousands_of_unknowns_take_dozens_of_steps(string kind, int size)
    {
        Solution solution = Solve(kind, size, Algebra.Automatic);
        Expect.Solved(solution);
        Assert.InRange(solution.NewtonSteps, 1, 70);
    }

    [Fact]
    public void A_membrane_is_in_balance_or_pressed_against_its_moving_ceiling()
    {
        var model = new YieldingCeiling(30);
        double[] u = model.Solve().X;
        Assert.All(Enumerable.Range(0, u.Length), k =>
            Assert.Equal(0, Math.Max(model.Force(u, k), model.Ceiling(u, u, k)), 1e-7)
        );
        Assert.Contains(Enumerable.Range(0, u.Length), k => model.Force(u, k) < -1);
    }

    // A plan is optimal when its cost equals the value of the dual programme.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_degenerate_programme_is_solved_and_its_overloaded_twin_is_infeasible(bool isSparse)
    {
        var options = new SolverOptions { Algebra = isSparse ? Algebra.Sparse : Algebra.Dense };
        int depots = isSparse ? 1000 : 20;
        var model = new RingTransport(depots, demand: 1);
        Solution solution = model.Solve(options: options);
        Expect.Solved(solution);
        double dual = -solution.Multipliers.Sum();
        Assert.Equal(dual, model.Cost(solution.X), 1e-6 * depots);

        // Supply and demand share the shortfall of 0.1 equally.
        Solution overloaded = new RingTransport(depots, demand: 1.1).Solve(options: options);
        Expect.Ending(SolveStatus.Infeasible, overloaded, "(off by 0.05)", $"{2 * depots - 5} more rows");
        Assert.InRange(overloaded.NewtonSteps, 1, 120);
    }

    // With L the length and a the parameter of the catenary, L = 2a sinh(1/2a) and the sag is a cosh(1/2a) − a.
    [Fact]
    public void A_chain_hangs_as_a_catenary()
    {
        Solution solution = Solve(nameof(HangingChain), 200, Algebra.Automatic);
        Expect.Solved(solution);
        double a = MathNet.Numerics.RootFinding.Bisection.FindRoot(a => 2 * a * Math.Sinh(0.5 / a) - 1.5, 0.1, 1);
        Assert.Equal(a - a * Math.Cosh(0.5 / a), solution.X.Min(), 1e-3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_maximum_is_left_in_every_variable(bool isSparse)
    {
        Solution solution = new Wells(isSparse ? 2000 : 80).Solve(
            options: new() { Algebra = isSparse ? Algebra.Sparse : Algebra.Dense }
        );
        Expect.Solved(solution);
        Assert.All(solution.X, value => Assert.InRange(Math.Abs(value), 0.9, 1.001));
    }

    [Fact]
    public void The_stages_allocate_nothing_on_sparse_algebra()
    {
        Solver solver = new GridTraffic(5, 4).CreateSolver();
        Solution first = solver.Solve(),
            again = solver.Solve();
        Expect.NoAllocation(() => solver.Solve(into: again));
        Expect.SameBits(first, again);
    }

    static Solution Solve(string kind, int size, Algebra algebra)
    {
        var options = new SolverOptions { Algebra = algebra };
        return kind switch
        {
            nameof(YieldingCeiling) => new YieldingCeiling(size).Solve(options: options),
            nameof(MovingDiscs) => new MovingDiscs(size).Solve(options: options),
            nameof(CrowdedMarket) => new CrowdedMarket(size).Solve(options: options),
            nameof(SandHeap) => new SandHeap(size).Solve(options: options),
            nameof(RisingFloor) => new RisingFloor(size).Solve(options: options),
            nameof(Oscillator) => new Oscillator(size).Solve(options: options),
            nameof(HangingChain) => new HangingChain(size).Solve(new HangingChain(size).Straight(), options),
            _ => new GridTraffic(size, size).Solve(options: options),
        };
    }
}
