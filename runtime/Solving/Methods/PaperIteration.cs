using QepGen.LinearAlgebra;

namespace QepGen.Solving;

/// <summary>Algorithm 1 with the settings of the paper's Section 6: no scaling, and Gauss–Newton on each subproblem's KKT system.</summary>
internal sealed class PaperIteration(Workspace work, Subproblem subproblem) : AugmentedLagrangian(work, subproblem)
{
    const double LeastGain = 1e-3;
    const int KeptRounds = 10;

    readonly GaussNewton newton = new(work, subproblem);
    double lastResidual, farAway;
    int idleIterations;

    protected override (double, double, double, double, double) Defaults => (1, 10, 0.5, 1e8, 1e30);

    protected override string Stage => "lagrangian";

    protected override void Begin()
    {
        (lastResidual, idleIterations) = (double.PositiveInfinity, 0);
        farAway = 1e20 * Math.Max(1, Vectors.LargestMagnitude(Work.Iterate.X));
        Subproblem.Anchor(0);
    }

    protected override SolveStatus? Ending(double rho)
    {
        double residual = Work.Iterate.Residual;
        if (residual <= Work.Options.Tolerance) return SolveStatus.Solved;
        if (Vectors.LargestMagnitude(Work.Iterate.X) > farAway) return SolveStatus.Diverged;
        idleIterations = residual < (1 - LeastGain) * lastResidual ? 0 : idleIterations + 1;
        lastResidual = residual;
        return idleIterations >= 2 ? Work.Progress.Limit ?? SolveStatus.Stalled : null;
    }

    protected override void SolveSubproblem()
    {
        // The published tables are those of subproblems solved far more tightly than ε.
        double tolerance = Work.Options.SubproblemTolerance ?? 1e-4 * Work.Options.Tolerance;
        Subproblem.TightenKept(1e4);
        for (int round = 0; round < KeptRounds; round++)
        {
            newton.Solve(tolerance);
            if (Subproblem.KeptError() <= tolerance) return;
            Subproblem.TightenKept(1);
        }
    }
}
