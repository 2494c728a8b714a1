using static QepGen.LinearAlgebra.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Algorithm 1 as the automatic method runs it: on the scaled problem, with a proximal term that grows until the subproblems
/// can be solved, with a barrier μ that falls with ε_k, and with a try at Newton's method whenever the residue has fallen.
/// </summary>
internal sealed class ProximalIteration(Workspace work, Subproblem subproblem, InteriorNewton interior, ActiveSetNewton newton)
    : AugmentedLagrangian(work, subproblem)
{
    readonly Iterate iterate = work.Iterate;
    readonly Scaling scaling = work.Scaling;
    readonly double[] saved = work.NewVector();
    double barrier, proximity, best, nextTry, farthest, leastViolation;
    int idle, blocked, iterations;

    public bool Descends { get; set; }

    public double FirstBarrier { get; set; }

    protected override (double, double, double, double, double) Defaults => (100, 10, 0.25, 1e12, 1e10);

    protected override string Stage => "lagrangian";

    protected override void Begin()
    {
        (barrier, proximity) = (FirstBarrier, Descends ? 1e-4 : 0.01);
        (best, nextTry, farthest, leastViolation) = (double.MaxValue, 0.1, 0, double.MaxValue);
        idle = blocked = iterations = 0;
        interior.Begin(barrier, Descends);
    }

    protected override SolveStatus? Ending(double rho)
    {
        if (iterations++ == 0) return null;
        double error = scaling.Mean(scaling.Error()), length = scaling.Length(iterate.X);
        if (Work.Accuracy.IsMet(isSettled: idle > 0)) return SolveStatus.Solved;
        if (error < nextTry)
        {
            nextTry = error * 0.1;
            iterate.Z.CopyTo(saved, 0);
            if (newton.Run(patience: 1)) return SolveStatus.Solved;
            iterate.MoveTo(saved);
        }
        if (length > 1e30 * scaling.Reach) return SolveStatus.Diverged;

        double violation = iterate.Violation();
        blocked = rho >= 1e4 && violation > 0.9 * leastViolation && scaling.Error(iterate.Variables) > 0.5 * scaling.Error() ? blocked + 1 : 0;
        leastViolation = violation;
        idle = error < 0.9 * best || length > 4 * farthest ? 0 : idle + 1;
        (best, farthest) = (Min(best, error), Max(farthest, length));
        return idle >= 15 || blocked >= 3 || iterations > 200 ? SolveStatus.Stalled : null;
    }

    protected override void SolveSubproblem()
    {
        double tolerance = Work.Options.SubproblemTolerance ?? 3 * barrier;
        Subproblem.Anchor(proximity);
        bool isSolved = interior.Solve(barrier, tolerance, (int)(Descends ? 50 : 15));
        for (int round = 0; isSolved && round < 8 && Subproblem.KeptError() > Max(tolerance, Math.Sqrt(barrier)); round++)
        {
            Subproblem.TightenKept(10);
            isSolved = interior.Solve(barrier, tolerance, (int)(Descends ? 50 : 15));
        }
        if (isSolved)
        {
            proximity *= 0.2;
            barrier = Max(Max(barrier * 0.1, Min(barrier, 0.01 * scaling.Error() / (scaling.Energy * iterate.Size))), 1e-30);
        }
        else
        {
            proximity = Max(10 * proximity, 0.1);
        }
    }
}
