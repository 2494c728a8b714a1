namespace QepGen.Solving;

/// <summary>
/// Algorithm 1 of Bueno, Haeser, Lara and Rojas, "An Augmented Lagrangian method for quasi-equilibrium problems" (2020).
/// The paper leaves open when to stop and how to solve a subproblem; so does this class.
/// </summary>
internal abstract class AugmentedLagrangian(Workspace work, Subproblem subproblem)
{
    protected Workspace Work => work;

    protected Subproblem Subproblem => subproblem;

    /// <summary>ρ¹, γ, τ and u_max where the options name none, and the ρ at which growth ends.</summary>
    protected abstract (double Rho, double Gamma, double Tau, double UMax, double RhoMax) Defaults { get; }

    /// <summary>Runs from the iterate, and leaves it at the last point reached.</summary>
    public SolveStatus Run()
    {
        // Step 0.
        SolverOptions options = work.Options;
        double rho = options.InitialPenalty ?? Defaults.Rho,
            gamma = options.PenaltyGrowth ?? Defaults.Gamma;
        double tau = options.RequiredDecrease ?? Defaults.Tau,
            uMax = options.MaxMultiplier ?? Defaults.UMax;
        Begin();
        subproblem.Estimate(uMax);
        double previous = Infeasibility();

        while (true)
        {
            // Step 1: stop at an ε-inexact KKT pair, or for lack of progress.
            if (Ending(rho) is { } status)
                return status;
            if (!work.Progress.MayIterate())
                return work.Progress.Limit!.Value;

            // Steps 2 and 3: solve QEP(u, ρ) to within ε_k, which leaves λ = max(0, u + ρ g(x, x)).
            subproblem.Penalize(rho);
            bool isAccepted = SolveSubproblem();
            work.Progress.EndIteration("lagrangian", rho);
            if (!isAccepted)
                continue;

            // Step 4: raise ρ unless ‖max(g, −λ)‖ has fallen by the factor τ.
            double infeasibility = Infeasibility();
            if (!(infeasibility <= tau * previous) && rho < Defaults.RhoMax)
                rho *= gamma;
            previous = infeasibility;

            // Step 5: u = min(λ, u_max).
            subproblem.Estimate(uMax);
        }
    }

    protected abstract void Begin();

    /// <summary>Null to go on.</summary>
    protected abstract SolveStatus? Ending(double rho);

    /// <summary>False to pose the same subproblem again.</summary>
    protected abstract bool SolveSubproblem();

    double Infeasibility() => Math.Sqrt(work.Scaling.Error(first: work.Iterate.Variables));
}
