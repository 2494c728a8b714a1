using Xunit.Abstractions;

namespace QepGen.Tests.Solving.Published;

public sealed class PublishedProblemTests(ITestOutputHelper output)
{
    const int ScatteredStarts = 4;

    // A disguise may cost this many times the steps that are allowed without it.
    const double DisguiseCost = 1.5;

    // Some optima are published to few digits.
    const double OptimumTolerance = 1e-5;

    // Each limit on the Newton steps of all starts together is about a third above what they take.
    static readonly Dictionary<string, (Func<IPublishedProblem[]> Problems, int MostSteps)> Groups = new()
    {
        ["regular minimisations"] = (Minimizations.Regular, 1130),
        ["singular minimisations"] = (Minimizations.Singular, 640),
        ["badly scaled minimisations"] = (Minimizations.BadlyScaled, 475),
        ["complementarity problems"] = (ComplementarityProblems.All, 400),
        ["games"] = (Games.All, 540),
        ["quasi-variational problems"] = (QuasiVariationalProblems.All, 65),
    };

    public static TheoryData<string> GroupNames => [.. Groups.Keys];

    [Theory]
    [MemberData(nameof(GroupNames))]
    public void Every_start_is_solved(string group) => SolveGroup(group, Disguise.None);

    [Theory]
    [MemberData(nameof(GroupNames))]
    public void Idle_variables_change_nothing(string group) => SolveGroup(group, Disguise.Padded);

    [Theory]
    [MemberData(nameof(GroupNames))]
    public void Far_bounds_change_nothing(string group) => SolveGroup(group, Disguise.FarBounds);

    [Theory]
    [MemberData(nameof(GroupNames))]
    public void Units_change_nothing(string group) => SolveGroup(group, Disguise.Units);

    [Theory]
    [MemberData(nameof(GroupNames))]
    public void The_check_refuses_a_point_beside_the_answer(string group)
    {
        foreach (IPublishedProblem problem in Groups[group].Problems())
        {
            Solution solution = problem.CreateSolver().Solve(problem.Starts[0]);
            double[] beside = [.. solution.X.Select(value => value + 0.01)];
            double error = new KktCheck(problem).Error(beside, solution.Multipliers);
            Assert.True(error > Violation.Allowed, problem.GetType().Name);
        }
    }

    void SolveGroup(string group, Disguise disguise)
    {
        List<string> faults = [];
        int steps = 0;
        foreach (IPublishedProblem problem in Groups[group].Problems())
            steps += SolveFromEveryStart(problem, disguise, faults);

        double mostSteps = Groups[group].MostSteps * (disguise == Disguise.None ? 1 : DisguiseCost);
        output.WriteLine($"The {group} took {steps} steps of {mostSteps}.");
        Assert.True(faults.Count == 0, string.Join('\n', faults));
        Assert.InRange(steps, 1, mostSteps);
    }

    /// <summary>Returns the Newton steps taken, and adds a line to the faults for each start that fails.</summary>
    int SolveFromEveryStart(IPublishedProblem problem, Disguise disguise, List<string> faults)
    {
        string name = problem.GetType().Name;
        var check = new KktCheck(problem);
        Solver solver = problem.CreateSolver();
        int published = problem.Starts.Length;
        List<int> steps = [];
        for (int run = 0; run < published + ScatteredStarts; run++)
        {
            // A string's hash code differs from one process to the next, and this does not.
            int seed = 100 * name.Sum(letter => letter) + run;
            double[] start = run < published ? problem.Starts[run] : Scatter(problem.Starts[0], check, seed);
            Answer answer = Answer.Find(solver, start, disguise, seed);
            steps.Add(answer.Solution.NewtonSteps);
            if (FindFault(answer, check, run < published ? problem.Optimum : null) is { } fault)
                faults.Add($"{name}, start {run}, seed {seed}: {fault}");
        }
        output.WriteLine($"{name}: {string.Join(' ', steps)}");
        return steps.Sum();
    }

    static string? FindFault(Answer answer, KktCheck check, double? optimum)
    {
        if (answer.Solution.Status != SolveStatus.Solved)
            return answer.Solution.Message;

        double error = check.Error(answer.X, answer.Multipliers);
        if (!(error <= Violation.Allowed))
            return $"Solved, but the KKT error is {error:G3}.";

        if (answer.HasHugeMultiplier)
            return $"Solved, but with the multipliers {string.Join(", ", answer.Multipliers)}.";

        if (optimum is not { } least)
            return null;
        double value = check.Objective!(answer.X);
        bool isOptimal = Math.Abs(value - least) <= OptimumTolerance * Math.Max(1, Math.Abs(least));
        return isOptimal ? null : $"Solved, but at the value {value} and not {least}.";
    }

    /// <summary>A point in the box, each of whose entries is within twice its magnitude, or 2, of the centre's.</summary>
    static double[] Scatter(double[] center, KktCheck box, int seed)
    {
        // The disguise draws from the seed itself.
        var random = new Random(~seed);
        double[] point = new double[center.Length];
        for (int k = 0; k < point.Length; k++)
        {
            double inside = Math.Clamp(center[k], box.Lower[k], box.Upper[k]);
            double radius = 2 * Math.Max(1, Math.Abs(inside));
            double least = Math.Max(box.Lower[k], inside - radius);
            double most = Math.Min(box.Upper[k], inside + radius);
            point[k] = least + (most - least) * random.NextDouble();
        }
        return point;
    }
}
