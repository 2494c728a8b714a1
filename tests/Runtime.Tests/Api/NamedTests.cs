using QepGen.Tests.Solving;

namespace QepGen.Tests.Api;

/// <summary>The typed forms of a solver's members.</summary>
public sealed partial class NamedTests
{
    const double Digits = 1e-6;

    static readonly Plant Coal = new("coal", Cost: 20, Size: 60);
    static readonly Plant Gas = new("gas", Cost: 50, Size: 100);
    static readonly SolverOptions NoSteps = new() { MaxNewtonSteps = 0 };

    [Fact]
    public void A_solution_is_read_by_key()
    {
        Solution<Schedule> day = new Dispatch([Coal, Gas], [40, 90]).Solve();
        Expect.Near([40, 60], day.Value.Output[Coal], Digits);
        Expect.Near([30, 0], day.ReducedCosts.Output[Gas], Digits);
        Assert.Equal(30, day.MultiplierOf(nameof(Dispatch.Capacity), Coal, 1), Digits);
        Assert.Contains("Output[gas][1] = 30", day.ToString(), StringComparison.Ordinal);
        Assert.Contains("Capacity(coal, 1)", day.Report(), StringComparison.Ordinal);
    }

    [Fact]
    public void Solving_into_a_solution_allocates_nothing_and_leaves_the_old_value_alone()
    {
        var model = new Dispatch([Coal, Gas], [40, 90]);
        Solver<Schedule> solver = model.CreateSolver();
        Solution<Schedule> day = solver.Solve();
        Schedule before = day.Value;
        model.Demand[0] = 70;
        Expect.NoAllocation(() => solver.Solve(before, into: day));
        Expect.Near([0, 30], before.Output[Gas], Digits);
        Expect.Near([10, 30], day.Value.Output[Gas], Digits);
    }

    [Fact]
    public void A_start_is_matched_by_index_and_key_and_completed_from_the_default()
    {
        var model = new Dispatch([Coal, Gas], [40, 90]);
        var start = new Schedule(new() { [new Plant("oil", 1, 1)] = [5, 5], [Gas] = [7] });
        Assert.Equal([4, 9, 7, 9], model.Solve(start, NoSteps).X);
        Assert.Equal([4, 9, 4, 9], model.Solve(NoSteps).X);
    }

    [Fact]
    public void A_point_that_does_not_fit_is_named()
    {
        Solver<Schedule> solver = new Dispatch([Coal, Gas], [40, 90]).CreateSolver();
        var partial = new Schedule(new() { [Coal] = [1, double.NaN] });
        ExpectRefusal("Output[coal][1] is NaN", () => solver.Solve(partial));
        ExpectRefusal("Output", () => solver.Evaluate(partial));
        Expect.Solved(solver.Solve());
    }

    [Fact]
    public void A_solution_with_other_keys_is_refused_but_can_be_overwritten()
    {
        Solution<Schedule> day = new Dispatch([Coal, Gas], [40, 90]).Solve();
        new Dispatch([Coal, Gas], [41, 90]).CreateSolver().Resolve(day);
        Solver<Schedule> swapped = new Dispatch([Gas, Coal], [40, 90]).CreateSolver();
        ExpectRefusal("its X[0] is Output[coal][0]", () => swapped.Resolve(day));
        swapped.Solve(into: day);
        Expect.Near([40, 60], day.Value.Output[Coal], Digits);
    }

    [Fact]
    public void Derivatives_are_taken_and_given_as_points()
    {
        Solver<Schedule> solver = new Dispatch([Coal, Gas], [40, 90]).CreateSolver();
        Solution<Schedule> day = solver.Solve();
        Expect.Near([0, 1], solver.Sensitivity(day, nameof(Dispatch.Demand), 1).Value.Output[Gas], Digits);
        var emissions = new Schedule(new() { [Gas] = [0.4, 0.4], [Coal] = [0.9, 0.9] });
        Expect.Near([0.9, 0.4], solver.Gradient(day, emissions, nameof(Dispatch.Demand)), Digits);
    }

    [Fact]
    public void A_candidate_leads_to_a_better_response()
    {
        Solver<Place> solver = new Needle().CreateSolver();
        Solution<Place> local = solver.Solve();
        Verification<Place> verdict = solver.Verify(local, [new Place(3.141)], new VerifyOptions { Starts = 0 });
        Assert.False(verdict.IsEquilibrium);
        Assert.Equal(3.141, verdict.Value.At, 1e-4);
    }

    [Fact]
    public void All_equilibria_are_typed_and_keep_their_goals()
    {
        Equilibria<Chances> found = new Meeting().CreateSolver().FindAll(new Chances(0.5, 0.5), starts: 60);
        Expect.Near([0, 0.6, 1], [.. found.Select(point => point.Value.First)], Digits);
        Expect.Near([2, 1.2, 3], [.. found.Select(point => point.Goals[0])], Digits);
        Equilibria flat = found;
        Assert.Same(found[1], flat[1]);
    }

    [Fact]
    public void Each_scenario_of_a_batch_has_its_own_keys_and_start()
    {
        (Plant Plant, double Demand)[] scenarios = [(Coal, 10), (Coal, 20), (Gas, 30)];
        IReadOnlyList<Outcome<Solution<Schedule>>> outcomes = Batch.Solve(
            scenarios,
            () => new Dispatch([Coal], [0]),
            model => model.CreateSolver(NoSteps),
            (model, scenario) => (model.Plants[0], model.Demand[0]) = scenario,
            new BatchOptions { Threads = 1 }
        );
        Assert.Equal([1, 2, 3], scenarios.Zip(outcomes, (scenario, day) => day.Value.Value.Output[scenario.Plant][0]));
    }

    [Theory]
    [InlineData(0, 100, null)]
    [InlineData(8, 100, null)]
    [InlineData(0, 4, "Clears (off by 4, with At at its upper bound)")]
    [InlineData(4, 4, "Clears (off by 4, with At fixed)")]
    [InlineData(6, 6, null)]
    public void The_message_says_where_a_bound_leaves_a_comparison_false(double floor, double cap, string? words)
    {
        Solution<Place> solution = new Rationed(floor, cap).Solve();
        Expect.Ending(SolveStatus.Solved, solution, words ?? "");
        Assert.Equal(words is not null, solution.Message.Contains("false", StringComparison.Ordinal));
    }

    static void ExpectRefusal(string words, Action action) =>
        Assert.Contains(words, Assert.Throws<ArgumentException>(action).Message, StringComparison.Ordinal);

    sealed record Plant(string Name, double Cost, double Size)
    {
        public override string ToString() => Name;
    }

    sealed record Schedule([Variable(Lower = 0)] Dictionary<Plant, double[]> Output);

    record struct Place(double At);

    record struct Chances(double First, double Second);

    [Qep]
    sealed partial class Dispatch(Plant[] plants, double[] demand)
    {
        public Plant[] Plants { get; } = plants;

        [Parameter]
        public double[] Demand { get; } = demand;

        int Hours => Demand.Length;

        [Constraint(nameof(Plants), nameof(Hours))]
        public bool Capacity(Schedule x, Plant plant, int hour) => x.Output[plant][hour] <= plant.Size;

        [Variables]
        Schedule Tenth() => new(Plants.ToDictionary(plant => plant, _ => Demand.Select(load => load / 10).ToArray()));

        [Objective]
        double Cost(Schedule x) => Plants.Sum(plant => plant.Cost * x.Output[plant].Sum());

        [Constraint(nameof(Hours))]
        bool Balance(Schedule x, int hour) => Demand[hour] == Plants.Sum(plant => x.Output[plant][hour]);
    }

    [Qep]
    sealed partial class Needle
    {
        [Objective]
        double Cost(Place x) => x.At * x.At - 20 * Math.Exp(-1e8 * Math.Pow(x.At - 3.141, 2));
    }

    [Qep(Lower = 0, Upper = 1)]
    sealed partial class Meeting
    {
        [Player(nameof(Chances.First), Maximize = true)]
        double First(Chances p) => 3 * p.First * p.Second + 2 * (1 - p.First) * (1 - p.Second);

        [Player(nameof(Chances.Second), Maximize = true)]
        double Second(Chances p) => 2 * p.First * p.Second + 3 * (1 - p.First) * (1 - p.Second);
    }

    [Qep]
    sealed partial class Rationed(double floor, double cap)
    {
        [Condition(nameof(Place.At))]
        bool Clears(Place price) => price.At >= 12 - price.At;

        [Bounds]
        void Controls(ref Place lower, ref Place upper)
        {
            lower.At = floor;
            upper.At = cap;
        }
    }
}
