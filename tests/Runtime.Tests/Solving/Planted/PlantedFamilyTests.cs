using QepGen.Tests.Solving.Published;
using Xunit.Abstractions;

namespace QepGen.Tests.Solving.PlantedFamilies;

public sealed class PlantedFamilyTests(ITestOutputHelper output)
{
    /// <summary>The numbers of unknowns (variables and rows together) at which the solver changes its method.</summary>
    static readonly int[] Thresholds = [40, 64, 300, 2000];

    static readonly int[] Sizes = [8, 20, .. Thresholds.SelectMany(size => new[] { size - 1, size + 1 })];

    // Each size gets as many seeds as make about this many unknowns in all, within the limits below.
    const int UnknownsPerSize = 600;
    const int FewestSeeds = 1;
    const int MostSeeds = 16;

    public static TheoryData<Family, Disguise> Cases =>
        new()
        {
            { Family.Linear, Disguise.None },
            { Family.Quadratic, Disguise.None },
            { Family.Monotone, Disguise.None },
            { Family.Linear, Disguise.Units },
            { Family.Quadratic, Disguise.Units },
            { Family.Monotone, Disguise.Units },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_regular_problem_is_solved(Family family, Disguise disguise) =>
        ForEverySeed(
            (unknowns, seed) => Solve(new Planter(family, unknowns, isDegenerate: false, seed), disguise, seed)
        );

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_degenerate_problem_is_solved(Family family, Disguise disguise) =>
        ForEverySeed(
            (unknowns, seed) => Solve(new Planter(family, unknowns, isDegenerate: true, seed), disguise, seed)
        );

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_twin_with_a_contradiction_is_infeasible(Family family, Disguise disguise) =>
        ForEverySeed(
            (unknowns, seed) =>
                EndAs(SolveStatus.Infeasible, PlantEither(family, unknowns, seed).WithContradiction(), disguise, seed)
        );

    // The ray brings one more variable.
    [Theory]
    [MemberData(nameof(Cases))]
    public void The_twin_with_a_ray_diverges(Family family, Disguise disguise) =>
        ForEverySeed(
            (unknowns, seed) =>
                EndAs(SolveStatus.Diverged, PlantEither(family, unknowns - 1, seed).WithRay(), disguise, seed)
        );

    static PlantedProblem PlantEither(Family family, int unknowns, int seed) =>
        new Planter(family, unknowns, isDegenerate: seed % 2 == 1, seed).Problem;

    static Result Solve(Planter planter, Disguise disguise, int seed)
    {
        PlantedProblem problem = planter.Problem;
        Answer answer = Answer.Find(problem.CreateSolver(), problem.Start, disguise, seed);
        double error = Math.Max(problem.Error(answer.X, answer.Multipliers), planter.Gap(answer.X));

        // The tolerance is relative to an entry's terms, which grow with multipliers that are not unique.
        double largestMultiplier = answer.Multipliers.Select(Math.Abs).DefaultIfEmpty().Max();
        double allowed = Violation.Allowed + SolverOptions.Default.Tolerance * largestMultiplier;
        bool isRight = answer.Solution.Status == SolveStatus.Solved && error <= allowed;
        if (isRight && answer.HasHugeMultiplier)
            return new Result(
                answer.Solution,
                $"Solved, but with a multiplier of {answer.Multipliers.Max(Math.Abs):G3}."
            );
        return new Result(answer.Solution, isRight ? null : $"The error is {error:G3}. {answer.Solution.Message}");
    }

    static Result EndAs(SolveStatus expected, PlantedProblem problem, Disguise disguise, int seed)
    {
        Solution solution = Answer.Find(problem.CreateSolver(), problem.Start, disguise, seed).Solution;
        return new Result(solution, solution.Status == expected ? null : solution.Message);
    }

    /// <summary>Runs a trial, given the unknowns and a seed, at every size, and reports all of its faults together.</summary>
    void ForEverySeed(Func<int, int, Result> trial)
    {
        List<string> faults = [];
        foreach (int unknowns in Sizes)
        {
            List<int> steps = [];
            int seeds = Math.Clamp(UnknownsPerSize / unknowns, FewestSeeds, MostSeeds);
            foreach (int seed in Enumerable.Range(100 * unknowns, seeds))
            {
                Result result = trial(unknowns, seed);
                steps.Add(result.Solution.NewtonSteps);
                if (result.Fault is not null)
                    faults.Add($"{unknowns} unknowns, seed {seed}: {result.Fault}");
            }
            output.WriteLine($"Steps with {unknowns} unknowns: {string.Join(' ', steps)}");
        }
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    sealed record Result(Solution Solution, string? Fault);
}
