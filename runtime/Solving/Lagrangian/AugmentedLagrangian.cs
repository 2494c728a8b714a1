using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>ρ¹, γ, τ and u_max of Algorithm 1, and the ρ at which growth ends.</summary>
internal readonly record struct PenaltyRule(double Rho, double Gamma, double Tau, double UMax, double RhoMax);

/// <summary>What the paper leaves open in Algorithm 1: how to solve a subproblem, and when to stop.</summary>
internal interface ISubproblemSolver
{
    /// <summary>The name of the stage in the log.</summary>
    string Name { get; }

    /// <summary>The parameters where the options name none.</summary>
    PenaltyRule Defaults { get; }

    /// <summary>Takes up the subproblem with this scaled ρ.</summary>
    void Pose(double rho);

    /// <summary>Takes at most one Newton step. A subproblem that fails is posed again.</summary>
    SubproblemState Step();

    /// <summary>Judges the point after an iteration, in which the penalty may have grown.</summary>
    Outcome Judge(double rho, bool hasPenaltyGrown);
}

/// <summary>
/// Algorithm 1 of Bueno, Haeser, Lara and Rojas, "An Augmented Lagrangian method for quasi-equilibrium problems" (2020).
/// </summary>
internal sealed class AugmentedLagrangian(Workspace work, Subproblem subproblem, ISubproblemSolver solver) : IStage
{
    PenaltyRule rule;
    double rho;
    double lastInfeasibility;
    bool isPosed;

    KktPoint Point => subproblem.Point;

    /// <summary>Step 0, at the subproblem's point.</summary>
    public void Begin()
    {
        SolverOptions options = work.Options;
        PenaltyRule defaults = solver.Defaults;
        rule = defaults with
        {
            Rho = options.InitialPenalty ?? defaults.Rho,
            Gamma = options.PenaltyGrowth ?? defaults.Gamma,
            Tau = options.RequiredDecrease ?? defaults.Tau,
            UMax = options.MaxMultiplier ?? defaults.UMax,
        };
        rho = rule.Rho;
        subproblem.Estimate(rule.UMax);
        subproblem.Penalize(rho);
        subproblem.SetProximalTerm(0);
        lastInfeasibility = Infeasibility();
        isPosed = false;
    }

    public Outcome Step()
    {
        // Steps 2 and 3: solve QEP(u, ρ) to within ε_k, which leaves λ = max(0, u + ρ g(x, x)).
        if (!isPosed)
        {
            subproblem.Penalize(rho);
            solver.Pose(rho);
        }

        SubproblemState state = solver.Step();
        isPosed = state == SubproblemState.Open;
        if (isPosed)
            return Outcome.Running;

        work.Progress.EndIteration(Point, solver.Name, rho);
        if (state == SubproblemState.Failed)
            return solver.Judge(rho, hasPenaltyGrown: false);

        // Step 4: raise ρ unless ‖max(g, −λ)‖ has fallen by the factor τ.
        double infeasibility = Infeasibility();
        bool raisesPenalty = !(infeasibility <= rule.Tau * lastInfeasibility) && rho < rule.RhoMax;
        if (raisesPenalty)
            rho *= rule.Gamma;
        lastInfeasibility = infeasibility;

        // Step 5: u = min(λ, u_max).
        subproblem.Estimate(rule.UMax);

        // Step 1: stop at an ε-inexact KKT pair, or for lack of progress.
        return solver.Judge(rho, raisesPenalty);
    }

    double Infeasibility() => Math.Sqrt(work.Scaling.Merit(Point, first: Point.Variables));
}
