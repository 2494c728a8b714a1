using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// The paper's feasibility problem QEP(Ψ, K_h), which the limit points of Algorithm 1 solve (Theorem 5): it is the subproblem
/// with no f, u = 0 and ρ = 1, so that λ is the violation. A solution that violates rows is the evidence for Infeasible.
/// </summary>
internal sealed class Feasibility(Workspace work, Subproblem subproblem, InteriorNewton interior)
{
    // A row of h weighs this much more than one of g, so it is violated only where h cannot be met by itself.
    const double KeptWeight = 1e8;

    readonly Iterate iterate = work.Iterate;
    readonly Scaling scaling = work.Scaling;

    /// <summary>Moves x towards feasibility. True if it gets there, false if it comes to rest elsewhere, and null if neither.</summary>
    public bool? Seek()
    {
        iterate.Multipliers.Clear();
        iterate.Weigh(0);
        work.Descends = iterate.System.HasFixedSet;
        bool? isFeasible = iterate.Evaluate() ? Minimize() : null;
        iterate.Weigh(1);
        iterate.Multipliers.Clear();
        return iterate.Evaluate() ? isFeasible : null;
    }

    bool? Minimize()
    {
        scaling.BeginWithoutGoal(work.Scratch);
        if (!IsViolated())
            return true;
        subproblem.Penalize(1);
        subproblem.Estimate(0);
        bool keeps = iterate.System.IsKept.AsSpan().Contains(true) && iterate.System.IsKept.AsSpan().Contains(false);
        double barrier = 0.01,
            proximity = 0.1,
            last = 0,
            kept = 1;
        interior.Begin(barrier);
        for (int round = 0, failures = 0; round < 60 && failures < 8 && !work.Progress.IsInterrupted(); round++)
        {
            subproblem.Anchor(proximity);
            bool isSolved = interior.Solve(barrier, Max(Barrier.Residue(barrier), 1e-10), 20);
            (double violation, double slope) = Measure();
            if (!(violation > 1e-14) || !IsViolated())
                return true;
            bool isSteady = Math.Abs(violation - last) <= 1e-6 * violation;
            if (
                isSteady
                && slope <= 1e-6 * violation
                && barrier <= 1e-9 * violation * violation
                && (!keeps || kept >= KeptWeight)
            )
                return false;
            last = violation;
            if (isSolved)
                (barrier, proximity) = (barrier / 10, Max(proximity / 10, 1e-12));
            else
                (failures, proximity) = (failures + 1, Max(10 * proximity, 1e-3));
            if (!isSolved || !keeps || kept >= KeptWeight)
                continue;
            kept *= 10;
            for (int i = iterate.Variables; i < iterate.Size; i++)
            {
                if (!iterate.System.IsKept[i - iterate.Variables])
                    subproblem.Weight[i] *= 10;
            }
        }
        return null;
    }

    // The scaled norms of the violation and of its projected gradient, Gλ.
    (double Violation, double Slope) Measure()
    {
        double violation = 0,
            slope = 0;
        for (int i = 0; i < iterate.Size; i++)
        {
            if (i < iterate.Variables)
                slope += Math.Pow(scaling.Residue(i), 2) * scaling.Compliance[i];
            else
                violation += Math.Pow(iterate.Violation(i), 2) / subproblem.Weight[i];
        }
        return (scaling.Mean(violation), scaling.Mean(slope));
    }

    bool IsViolated()
    {
        for (int i = iterate.Variables; i < iterate.Size; i++)
        {
            if (iterate.Violation(i) > work.Options.Tolerance * Min(1, Math.Sqrt(scaling.Stiffness[i])))
                return true;
        }
        return false;
    }
}
