using QepGen.Numerics;

namespace QepGen.Solving;

/// <summary>Algorithm 1 with the settings of the paper's Section 6: no scaling, and Gauss–Newton on each subproblem's KKT system.</summary>
internal sealed class PaperIteration(Workspace work, Subproblem subproblem) : AugmentedLagrangian(work, subproblem)
{
    const double LeastGain = 1e-3;
    const int KeptRounds = 10;
    const int ProximalSteps = 30;

    readonly GaussNewton newton = new(work, subproblem);
    readonly double[] hollow = work.NewVector(),
        last = work.NewVector();
    double lastResidual,
        farAway;
    int idleIterations;

    protected override (double, double, double, double, double) Defaults => (1, 10, 0.5, 1e8, 1e30);

    protected override void Begin()
    {
        (lastResidual, idleIterations) = (double.PositiveInfinity, 0);
        farAway = 1e20 * Math.Max(1, Vectors.LargestMagnitude(Work.Iterate.X));
        Subproblem.Anchor(0);
    }

    protected override SolveStatus? Ending(double rho)
    {
        double residual = Work.Iterate.Residual;
        if (residual <= Work.Options.Tolerance)
            return SolveStatus.Solved;
        if (Vectors.LargestMagnitude(Work.Iterate.X) > farAway)
            return SolveStatus.Diverged;
        idleIterations = residual < (1 - LeastGain) * lastResidual ? 0 : idleIterations + 1;
        lastResidual = residual;
        return idleIterations >= 2 ? Work.Progress.Limit ?? SolveStatus.Stalled : null;
    }

    // As in the paper's Section 6, a subproblem's point is accepted even if it is no solution: there may be none.
    protected override bool SolveSubproblem()
    {
        // The published tables are those of subproblems solved far more tightly than ε.
        double tolerance = Work.Options.SubproblemTolerance ?? 1e-4 * Work.Options.Tolerance;
        Subproblem.TightenKept(1e4);
        for (int round = 0; round < KeptRounds; round++)
        {
            if (!(newton.Solve(tolerance) <= Math.Max(tolerance, Work.Options.Tolerance)))
                LeaveHollow(tolerance);
            if (Subproblem.KeptError() <= tolerance)
                break;
            Subproblem.TightenKept(1);
        }
        return true;
    }

    // A residue can have a local minimum that is no solution. Proximal steps follow the field itself, which leads out of it.
    void LeaveHollow(double tolerance)
    {
        Work.Iterate.Z.CopyTo(hollow, 0);
        bool isSolved = false;
        for (
            double step = 0, proximity = 1;
            step < ProximalSteps && !isSolved && !Work.Progress.IsInterrupted();
            step++
        )
        {
            Work.Iterate.Z.CopyTo(last, 0);
            Subproblem.Anchor(proximity);
            bool isTaken = newton.Solve(tolerance) <= Math.Max(tolerance, Work.Options.Tolerance);
            if (!isTaken)
                Work.Iterate.MoveTo(last);
            proximity *= isTaken ? 0.5 : 4;
            Subproblem.Anchor(0);
            isSolved = proximity < 0.01 && newton.Solve(tolerance) <= tolerance;
        }
        if (!isSolved)
            Work.Iterate.MoveTo(hollow);
    }
}
