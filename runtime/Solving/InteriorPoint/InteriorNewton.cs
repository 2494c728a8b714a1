using QepGen.Numerics;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Solves a subproblem for a fixed μ, by a primal-dual Newton method with a line search. Where F has a potential it goes
/// downhill on the augmented Lagrangian, and otherwise on the residual.
/// </summary>
internal sealed class InteriorNewton(Workspace work, InteriorTools tools)
{
    /// <summary>A step leaves at least this share of each distance and each complement.</summary>
    const double Margin = 0.01;

    /// <summary>A step is short if the search cuts it to this share of what the bounds allow.</summary>
    const double ShortShare = 0.1;
    const int MostShortSteps = 3;

    const double FirstShift = 1e-4;
    const double LeastShift = 1e-10;
    const double LargestShift = 1e20;

    /// <summary>A step that the bounds cut below this is not worth trying in full.</summary>
    const double Blocked = 1e-3;

    // Steps that stay below this, several running, have jammed. Below this scaled μ degenerate rows cause that, and it passes.
    const double Jammed = 0.03;
    const double EndgameMu = 1e-6;

    const double Armijo = 1e-4;

    readonly Barrier barrier = tools.Barrier;
    readonly DiagonalScaling scaling = work.Scaling;
    readonly double[] step = work.NewVector();
    readonly double[] bend = work.NewVector();
    readonly double[] arc = work.NewVector();

    bool descends;
    double shift;
    double damping;

    // The subproblem at hand.
    double mu;
    double tolerance;
    double goal;
    int stepsLeft;
    int shortSteps;
    int jammedSteps;

    // The sum of squares of the equations, the value that the search lowers, and that value's slope along the step.
    double error;
    double merit;
    double slope;

    // The least error so far, and a fading memory of the merits, which is all that a step must beat.
    double leastError;
    double reference;

    /// <summary>Whether the last subproblem failed because the bounds left its steps no room.</summary>
    public bool IsJammed => jammedSteps >= MostShortSteps;

    KktPoint Point => barrier.Point;

    /// <summary>Moves the point off its bounds, as far as suits this scaled μ, and returns the scaled mean product.</summary>
    public double Begin(double scaledMu, bool goesDownhill)
    {
        descends = goesDownhill;
        shift = 0;
        damping = 0;
        tools.Start.Center(scaledMu * scaling.GoalScale);
        return barrier.MeanProduct() / scaling.GoalScale;
    }

    /// <summary>Takes up the subproblem as it is now, to be solved to that scaled residual. It gets at least one step.</summary>
    public void Pose(double scaledMu, double scaledTolerance, int mostSteps)
    {
        const double LeastDecrease = 0.9;
        mu = scaledMu * scaling.GoalScale;
        tolerance = scaledTolerance;
        stepsLeft = mostSteps;
        shortSteps = 0;
        jammedSteps = 0;
        tools.Potential.Mark(Point, 0);
        Measure();
        leastError = error;
        reference = merit;
        goal = Min(tolerance, LeastDecrease * scaling.Mean(error));
    }

    public SubproblemState Step()
    {
        if (!FindStep())
            return work.Progress.Limit is null ? SubproblemState.Failed : SubproblemState.Open;

        double longest = barrier.LongestSteps(step, Margin).Shorter;
        double length = Search(longest);
        if (scaling.Mean(error) <= goal)
            return SubproblemState.Solved;

        bool isJammedStep = Max(length, longest) < Jammed && mu > EndgameMu * scaling.GoalScale;
        jammedSteps = isJammedStep ? jammedSteps + 1 : 0;
        if (IsJammed)
            return SubproblemState.Failed;

        AdaptTo(length, longest);
        leastError = Min(leastError, error);
        reference = Max(merit, (merit + reference) / 2);
        stepsLeft--;
        bool mayGoOn = length > 0 && stepsLeft > 0 && shortSteps < MostShortSteps && !work.Divergence.HasRunOff(Point);
        if (mayGoOn)
            return SubproblemState.Open;

        return scaling.Mean(error) <= tolerance ? SubproblemState.Solved : SubproblemState.Failed;
    }

    // As in a trust region, a shift of H turns a step that had to be cut towards the gradient.
    void AdaptTo(double length, double longest)
    {
        const double LeastDamping = 1e-8;
        bool isShort = length < ShortShare * longest;
        if (!descends)
            shortSteps = isShort ? shortSteps + 1 : 0;
        else if (isShort)
            damping = Max(10 * shift, FirstShift);
        else if (length >= longest)
            damping = damping > LeastDamping ? damping / 4 : 0;
    }

    void Measure()
    {
        error = tools.Merit.Error(mu);
        merit = descends
            ? tools.Potential.Value(Point) + tools.Merit.Penalties() - mu * tools.Merit.Logarithms()
            : error;
    }

    // Shifts H until there is a step that leads downhill.
    bool FindStep()
    {
        work.Progress.CountNewtonStep();
        barrier.Linearize();
        barrier.Aim(mu);
        if (descends)
            tools.Potential.Mark(Point, tools.Potential.Value(Point));

        double firstRetry = shift > 0 ? Max(shift / 4, LeastShift) : FirstShift;
        for (shift = damping; shift < LargestShift; shift = Max(firstRetry, 8 * shift))
        {
            bool hasStep = barrier.Factor(shift, descends) && barrier.Solve(step);
            if (work.Progress.IsInterrupted())
                return false;
            if (!hasStep)
                continue;

            slope = descends ? tools.Merit.Slope(step, mu) : -error;
            if (slope <= 0 || work.Matrix.IsConvex)
                return true;
        }

        return false;
    }

    // Returns the share of the step taken, or 0 if none would do. It first tries to pass the bounds that block the step.
    double Search(double longest)
    {
        int mostTries = descends ? 30 : 14;
        double errorBefore = error;
        double length = longest < Blocked ? Blocked : 1;
        bool mayBend = !work.System.IsAffine;
        Array.Clear(bend);
        for (int tries = 0; tries < mostTries; tries++)
        {
            step.CopyInto(arc);
            AddMultiple(arc, length, bend);
            if (barrier.Move(arc, StepLengths.Both(length), Margin))
            {
                Measure();
                if (IsAcceptable(length, longest, errorBefore))
                    return length;

                if (mayBend && length <= longest)
                {
                    mayBend = false;
                    if (barrier.FindBend(step, length, rowsOnly: descends, bend))
                        continue;
                    Array.Clear(bend);
                }
            }

            length = length > longest ? Max(length / 4, longest) : length / 2;
        }

        barrier.Return();
        Measure();
        return 0;
    }

    bool IsAcceptable(double length, double longest, double errorBefore)
    {
        const double Quarter = 0.25;
        const double RoundingShare = 1e-13;
        if (merit <= reference + Armijo * length * slope)
            return true;

        // Near a solution, rounding hides the fall of a potential.
        if (descends)
            return error < Quarter * leastError
                && merit <= reference + Math.Abs(slope) + RoundingShare * Math.Abs(reference);

        bool linearModelHeld = barrier.Remainder(length) <= Quarter * length * length * errorBefore;
        return length <= longest && linearModelHeld;
    }
}
