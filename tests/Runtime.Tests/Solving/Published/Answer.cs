namespace QepGen.Tests.Solving.Published;

/// <summary>How a solve ended, with its point and multipliers in the units of the undisguised problem.</summary>
sealed record Answer(Solution Solution, double[] X, double[] Multipliers)
{
    // Where multipliers are unique, the largest in these tests is about 4e4.
    const double LargestMultiplier = 1e6;

    /// <summary>Whether a multiplier that is not unique has run far beyond the size of the data.</summary>
    public bool HasHugeMultiplier => Multipliers.Any(multiplier => Math.Abs(multiplier) > LargestMultiplier);

    /// <summary>Solves a disguise of the solver's problem. The seed draws the units and the far bound.</summary>
    public static Answer Find(Solver solver, double[] start, Disguise disguise, int seed)
    {
        if (disguise == Disguise.None)
        {
            Solution plain = solver.Solve(start);
            return new Answer(plain, plain.X, plain.Multipliers);
        }

        var system = new DisguisedSystem(solver.System, disguise, seed);
        Solution solution = new Solver(system, solver.Options).Solve(system.DisguiseStart(start));
        return new Answer(solution, system.RestorePoint(solution.X), system.RestoreMultipliers(solution.Multipliers));
    }
}
