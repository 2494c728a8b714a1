using System.Runtime.Intrinsics;
using QepGen.Numerics;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Newton's method on the problem itself: iterations of Algorithm 1 with u = λ and a huge ρ, each of one step.
/// It is quick or it gives up. Its errors are sums of squares.
/// </summary>
internal sealed class ActiveSetNewton(Workspace work)
{
    const int MostSteps = 60;

    // A step may raise the error to this multiple of the recent ones, and is cut to a quarter until it does no worse.
    const double MostRise = 10;
    const int MostCuts = 3;

    // After a step that no cut could save, the scaled σ and 1/ρ are this share of the residue. While that is far from 0, it only
    // pays with pivoting: guesses at the active set would wander.
    const double Soft = 0.3;
    const double Far = 0.1;

    // A large model, whose steps are dear, gives up sooner if the user's residue has risen to this multiple of its least.
    const double Runaway = 100;

    // After so many steps that did not cut the error tenfold, the scales are out of date.
    const int SlowSteps = 4;

    readonly Iterate iterate = work.Iterate;
    readonly Scaling scaling = work.Scaling;
    readonly NewtonStep step = NewtonStep.For(work);

    /// <summary>Whether the last factorisation showed that the point reached is a strict local minimum.</summary>
    public bool EndedConvex { get; private set; }

    /// <summary>True if the iterate is now solved; otherwise it is left anywhere.</summary>
    /// <param name="error">The scaled problem's error at the iterate.</param>
    /// <param name="patience">How many steps running may fail to improve on the best.</param>
    /// <param name="isSoft">Whether σ and 1/ρ follow the residue from the first step, which leads to the nearest of many solutions.</param>
    public bool Run(double error, int patience, bool isSoft)
    {
        EndedConvex = false;
        if (work.Accuracy.IsMet(isSettled: error <= 1e-20 * scaling.Reach))
            return true;
        bool minimizes = work.Descends && iterate.System.IsMinimization,
            mayReuse = false;
        double best = error,
            recent = error,
            least = double.PositiveInfinity;
        double ceiling = minimizes && iterate.IsFeasible() ? iterate.System.Objective : double.PositiveInfinity;
        step.Shift = 0;
        for (int steps = 0, idle = 0, stale = 0, slow = 0; steps < MostSteps; steps++)
        {
            if (work.IsLarge && stale >= patience && iterate.Residual > Runaway * least)
                break;
            if (idle > patience || stale > 4 * patience || !work.Progress.MayIterate())
                break;
            if (slow == SlowSteps)
            {
                scaling.Update();
                double factor = scaling.Error() / error;
                (error, best, recent, slow) = (error * factor, best * factor, recent * factor, 0);
            }
            double objective = iterate.System.Objective,
                infeasibility = minimizes && idle > 0 ? scaling.Error(iterate.Variables) : 0;
            if (!step.Find(isSoft ? Soft * Min(1, scaling.Mean(error)) : 0, error, mayReuse))
                return false;
            if (!Search(MostRise * recent, out double next))
            {
                if (isSoft || (step is FactoredStep && scaling.Mean(error) > Far))
                    return false;
                iterate.MoveTo(work.Origin);
                (isSoft, mayReuse) = (true, false);
                continue;
            }
            work.Progress.EndIteration("newton", step.Penalty);

            // A minimisation that ends above a feasible start has been drawn to the wrong KKT point.
            if (IsSolved(isFast: next < 0.01 * error))
                return !(iterate.System.Objective > ceiling + 1e-6 * (Math.Abs(ceiling) + scaling.Energy));
            mayReuse =
                !isSoft
                && next < 1e-4 * error
                && (
                    iterate.System.IsAffine || iterate.Residual * Math.Sqrt(next / error) < 30 * work.Options.Tolerance
                );
            if (next < 0.9 * best)
                idle = 0;
            else if (!(minimizes && idle > 0 && HasDescended(objective, infeasibility)))
                idle++;
            if (next > 0.1 * error)
                slow++;

            // Where multipliers grow without end, the scales fade with the error, and only the user's own residue shows the stall.
            (stale, least) = iterate.Residual < 0.9 * least ? (0, iterate.Residual) : (stale + 1, least);
            (error, best, recent) = (next, Min(best, next), Max(next, error));
        }
        return false;
    }

    bool Search(double most, out double error)
    {
        double length = 1;
        for (int cuts = 0; ; cuts++, length /= 4)
        {
            bool isFinite =
                iterate.MoveTo(work.Origin, length, work.Step)
                || (cuts == 0 && step.StopShort() && iterate.MoveTo(work.Origin, 1, work.Step));
            error = isFinite ? scaling.Error() : double.NaN;
            if (error <= most || cuts == MostCuts)
                return error <= most;
        }
    }

    bool IsSolved(bool isFast)
    {
        if (isFast && !work.Accuracy.IsWithinTolerance())
            return false;
        bool isNear = iterate.System.IsAffine || WasShort();
        if (!work.Accuracy.IsMet(isSettled: !isFast && WasShort(), isNear))
            return false;
        EndedConvex = isNear && step.IsConvex;
        return true;
    }

    // By the exact penalty f + 2‖λ‖‖c‖, in scaled norms.
    bool HasDescended(double objective, double infeasibility)
    {
        double weight = 2 * Math.Sqrt(Max(0, scaling.Length() - scaling.Length(iterate.X)));
        double fall =
            objective
            - iterate.System.Objective
            + weight * (Math.Sqrt(infeasibility) - Math.Sqrt(scaling.Error(iterate.Variables)));
        return fall > 1e-9 * Math.Abs(objective);
    }

    bool WasShort()
    {
        double[] z = iterate.Z,
            origin = work.Origin;
        for (int i = 0; i < z.Length; i += Lanes.Width)
        {
            Vector256<double> moved = Vector256.Abs(z.Load(i) - origin.Load(i));
            if (!Vector256.LessThanOrEqualAll(moved, 1e-3 * Vector256.Abs(z.Load(i)) + Vector256.Create(1e-6)))
                return false;
        }
        return true;
    }
}
