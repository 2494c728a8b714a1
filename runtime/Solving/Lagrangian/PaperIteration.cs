using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// Algorithm 1 with the settings of the paper's Section 6: no scaling, and Gauss–Newton on each subproblem's KKT system.
/// </summary>
internal sealed class PaperIteration : IStage, ISubproblemSolver
{
    /// <summary>An iteration is idle if the residual gains less than this share of itself.</summary>
    const double LeastGain = 1e-3;
    const int MostIdle = 2;

    /// <summary>The published tables are those of subproblems solved to this share of the tolerance.</summary>
    const double Tightness = 1e-4;

    // The rows of h get this multiple of ρ, and so many steps of their own method of multipliers.
    const double KeptPenalty = 1e4;
    const int MostKeptRounds = 10;

    readonly Workspace work;
    readonly Subproblem subproblem;
    readonly ProximalGaussNewton solver;
    readonly AugmentedLagrangian lagrangian;

    double lastResidual;
    int idleIterations;
    int keptRounds;

    public PaperIteration(Workspace work, Subproblem subproblem)
    {
        this.work = work;
        this.subproblem = subproblem;
        solver = new ProximalGaussNewton(work, subproblem);
        lagrangian = new AugmentedLagrangian(work, subproblem, this);
    }

    public string Name => "lagrangian";

    public PenaltyRule Defaults => new(Rho: 1, Gamma: 10, Tau: 0.5, UMax: 1e8, RhoMax: 1e30);

    KktPoint Point => subproblem.Point;

    /// <summary>ε_k.</summary>
    double Tolerance => work.Options.SubproblemTolerance ?? Tightness * work.Options.Tolerance;

    public Outcome Begin(KktPoint point)
    {
        work.Scaling.Reset();
        subproblem.Begin(point);
        lagrangian.Begin();
        lastResidual = point.Residual;
        idleIterations = 0;
        return point.Residual <= work.Options.Tolerance ? Outcome.Solved : Outcome.Running;
    }

    Outcome IStage.Step() => lagrangian.Step();

    public void Pose(double rho)
    {
        keptRounds = 0;
        subproblem.TightenKept(KeptPenalty);
        solver.Begin(Tolerance);
    }

    // As in the paper's Section 6, a subproblem's point is accepted even if it is no solution: there may be none.
    SubproblemState ISubproblemSolver.Step()
    {
        if (solver.Step() == SubproblemState.Open)
            return SubproblemState.Open;
        if (subproblem.KeptError() <= Tolerance || ++keptRounds == MostKeptRounds)
            return SubproblemState.Solved;

        subproblem.TightenKept(growth: 1);
        solver.Begin(Tolerance);
        return SubproblemState.Open;
    }

    public Outcome Judge(double rho, bool hasPenaltyGrown)
    {
        if (Point.Residual <= work.Options.Tolerance)
            return Outcome.Solved;
        if (work.Divergence.HasRunOff(Point))
            return Outcome.RanOff;

        // While subproblems are solved and ρ grows, Algorithm 1 is on its way, however little the residual has moved.
        bool hasGained = Point.Residual < (1 - LeastGain) * lastResidual;
        bool isOnItsWay = solver.IsSolved && hasPenaltyGrown;
        idleIterations = hasGained || isOnItsWay ? 0 : idleIterations + 1;
        lastResidual = Point.Residual;
        return idleIterations >= MostIdle ? Outcome.Stalled : Outcome.Running;
    }
}
