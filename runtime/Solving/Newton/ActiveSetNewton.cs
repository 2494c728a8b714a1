using System.Runtime.Intrinsics;
using QepGen.Numerics;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>How a run of Newton's method behaves.</summary>
/// <param name="Descends">Whether H is shifted until each step's model is convex, which avoids saddles and maxima.</param>
/// <param name="Patience">How many steps running may fail to improve on the best.</param>
/// <param name="IsRegularized">
/// Whether σ and 1/ρ follow the residual from the first step, as in the method of Levenberg and Marquardt, which leads
/// to the nearest of many solutions.
/// </param>
/// <param name="Rescales">Whether the run may renew the scaling.</param>
/// <param name="Sufficient">The accuracy at which the first point needs no step.</param>
/// <param name="IsDamped">Whether every step must lower the merit, however short that makes it.</param>
internal readonly record struct NewtonSettings(
    bool Descends,
    int Patience,
    bool IsRegularized,
    bool Rescales,
    Accuracy Sufficient,
    bool IsDamped = false
);

/// <summary>
/// Newton's method on the problem itself: iterations of Algorithm 1 with u = λ and a huge ρ, each of one step.
/// It is quick or it gives up. Its merit is the scaled residual's sum of squares.
/// </summary>
internal sealed class ActiveSetNewton(Workspace work) : IStage
{
    // A step may raise the merit to this multiple of the recent ones, and is cut to a quarter until it does no worse.
    const double MostRise = 10;
    const int MostCuts = 3;

    // A damped step is halved until it lowers the merit.
    const int MostHalvings = 16;

    // A regularised step has the scaled σ and 1/ρ at this share of the scaled residual.
    const double RegularizationShare = 0.3;

    // Above this scaled residual, regularisation pays only with pivoting: guesses at the active set would wander.
    const double FarResidual = 0.1;

    // A step is fast if it cuts the merit to this share.
    const double FastDecrease = 0.01;

    // Below this share of the point's squared length, the merit may be all rounding.
    const double RoundingMerit = 1e-24;

    readonly DiagonalScaling scaling = work.Scaling;
    readonly NewtonStep newtonStep = NewtonStep.For(work);
    readonly KktPoint origin = work.Start.NewPoint();
    readonly Extrapolation extrapolation = new(work.Start.NewPoint(), work.Scaling);
    readonly KktPoint probe = work.Start.NewPoint();
    readonly double[] step = work.NewVector();

    KktPoint point = work.Start;
    NewtonSettings settings;
    MeritHistory history;
    StepResult last;
    bool isRegularized;
    bool mayReuseFactors;
    Confirmation confirmation;
    bool hasScaledDown;

    /// <summary>Whether each step solves the linearised problem with its bounds.</summary>
    public bool Pivots => newtonStep.Pivots;

    /// <summary>Whether the last factorisation showed that the point reached is a strict local minimum.</summary>
    public bool EndedConvex { get; private set; }

    bool Minimizes => settings.Descends && work.System.IsMinimization;

    /// <param name="from">The point, which the steps move.</param>
    /// <param name="merit">Its merit in the current scaling.</param>
    /// <param name="chosen">The settings of the run.</param>
    public Outcome Begin(KktPoint from, double merit, NewtonSettings chosen)
    {
        point = from;
        settings = chosen;
        history = new MeritHistory(merit, chosen.Patience);
        extrapolation.Begin();
        last = default;
        isRegularized = chosen.IsRegularized;
        mayReuseFactors = false;
        hasScaledDown = false;
        EndedConvex = false;
        Accuracy accuracy = work.Convergence.Judge(point, MayBeRounding(merit) ? Trend.AtRounding : Trend.Falling);
        confirmation = default;
        bool isSolved = confirmation.IsSufficient(accuracy) || accuracy >= chosen.Sufficient;
        return isSolved ? Outcome.Solved : Outcome.Running;
    }

    public Outcome Step()
    {
        if (history.NeedsRescaling && settings.Rescales)
        {
            scaling.Update(point);
            history.Rescale(scaling.Merit(point));
        }

        double merit = history.Merit;
        double regularization = isRegularized ? RegularizationShare * Min(1, scaling.Mean(merit)) : 0;
        last = newtonStep.Find(
            point,
            new(regularization, merit, settings.Descends, last.Shift, mayReuseFactors, last.IsFound),
            step
        );
        mayReuseFactors = false;
        if (work.Progress.Limit is not null)
            return Outcome.Running;
        if (!last.IsFound)
            return Stop();

        origin.CopyFrom(point);
        double length = Search(settings.IsDamped ? merit : MostRise * history.Reference, out double newMerit);
        if (length == 0)
            return Regularize();
        double meritOfStep = newMerit;
        if (length == 1 && Minimizes && last.Shift > 0 && settings.Rescales)
            newMerit = Extend(newMerit);
        else if (length == 1 && !work.System.IsAffine)
            newMerit = extrapolation.Advance(point, step, merit, newMerit);

        work.Progress.EndIteration(point, "newton", last.Penalty);
        Accuracy accuracy = Judge(merit, newMerit, wentBeyondStep: newMerit != meritOfStep);
        if (confirmation.IsSufficient(accuracy))
            return Outcome.Solved;
        if (accuracy == Accuracy.HiddenByMultipliers && !hasScaledDown)
            return BeginWithSmallerMultipliers();
        if (newMerit > MostRise * history.Reference)
            return BeginAfterDescent();

        mayReuseFactors = !isRegularized && ChordStepWillFinish(merit, newMerit);
        history.Record(newMerit, point.Residual, hasDescended: Minimizes && history.IsIdle && PenaltyHasFallen());
        return history.HasStalled ? Stop() : Outcome.Running;
    }

    // Nonmonotone backtracking. Returns the share of the step that was taken, or 0 with the point back at its origin.
    double Search(double mostMerit, out double merit)
    {
        double length = 1;
        int mostCuts = settings.IsDamped ? MostHalvings : MostCuts;
        for (int cuts = 0; cuts <= mostCuts; cuts++)
        {
            bool isFinite = point.MoveTo(origin.Z, length, step);
            if (!isFinite && cuts == 0 && StopShortOfBounds())
                isFinite = point.MoveTo(origin.Z, length, step);

            merit = isFinite ? scaling.Merit(point) : double.NaN;
            if (merit <= mostMerit || (isFinite && Minimizes && settings.Rescales && HasDescended(point)))
                return length;

            length /= settings.IsDamped ? 2 : 4;
        }

        point.CopyFrom(origin);
        merit = history.Merit;
        return 0;
    }

    // A step that a shift has shortened is doubled while the objective falls faster than linearly, as it does up a tail.
    double Extend(double merit)
    {
        const double LongestStep = 1024;
        double fall = origin.Objective - point.Objective;
        step.AsSpan(point.Variables).Clear();
        for (double length = 1; length < LongestStep && fall > 0; length *= 2)
        {
            bool isBetter = probe.MoveTo(point.Z, length, step) && origin.Objective - probe.Objective > 2 * fall;
            if (!isBetter || !HasDescended(probe))
                break;

            point.CopyFrom(probe);
            fall = origin.Objective - point.Objective;
            merit = scaling.Merit(point);
        }

        return merit;
    }

    // Whether a trial point is clearly below the origin, and violates the rows no more.
    bool HasDescended(KktPoint trial)
    {
        const double ClearShare = 1e-3;
        if (!(trial.Objective < origin.Objective - ClearShare * scaling.MeanEffect))
            return false;

        double before = 0;
        double after = 0;
        for (int i = trial.Variables; i < trial.Size; i++)
        {
            before += origin.Violation(i) * origin.Violation(i) * scaling.Inverse[i];
            after += trial.Violation(i) * trial.Violation(i) * scaling.Inverse[i];
        }

        return after <= before + RoundingMerit * scaling.Length(trial.X);
    }

    // Keeps x just off the bounds that the step reaches, for a model such as x log x. False if it reaches none.
    bool StopShortOfBounds()
    {
        const double MostOfTheWay = 0.99;
        bool reachesAny = false;
        for (int j = 0; j < point.Variables; j++)
        {
            double down = MostOfTheWay * (point.Lower[j] - origin.Z[j]);
            double up = MostOfTheWay * (point.Upper[j] - origin.Z[j]);
            reachesAny |= step[j] < down || step[j] > up;
            step[j] = Clamp(step[j], down, up);
        }

        return reachesAny;
    }

    // Going downhill has led to where the slopes are far steeper, so the scales and the merits so far mean nothing.
    Outcome BeginAfterDescent()
    {
        history.Restart(scaling.Begin(point));
        last = default;
        if (work.Divergence.HasRunOff(point))
            return Outcome.RanOff;
        return history.HasStalled ? Stop() : Outcome.Running;
    }

    // After a step that no cut could save, the run goes on with regularised steps, once.
    Outcome Regularize()
    {
        bool wouldWander = !Pivots && scaling.Mean(history.Merit) > FarResidual;
        if (isRegularized || wouldWander || confirmation.HasPassed)
            return Stop();

        isRegularized = true;
        return Outcome.Running;
    }

    Outcome Stop() => work.Convergence.Judge(point, Trend.Settled) < Accuracy.Met ? Outcome.Stalled : Outcome.Solved;

    Accuracy Judge(double merit, double newMerit, bool wentBeyondStep)
    {
        bool isFast = newMerit < FastDecrease * merit;
        bool isNear = work.System.IsAffine || (!wentBeyondStep && StepWasShort(peakShare: 0));
        EndedConvex = isNear && last.IsConvex;
        return work.Convergence.Judge(point, TrendAfterStep(isFast, newMerit), isNear);
    }

    // Pivoting can follow a ray of multipliers until only the tiny 1/ρ stops it. It has still found the active rows.
    Outcome BeginWithSmallerMultipliers()
    {
        HugeMultipliers.ScaleDown(point, HugeMultipliers.Ratio(work));
        hasScaledDown = true;
        history.Restart(scaling.Merit(point));
        return Outcome.Running;
    }

    Trend TrendAfterStep(bool isFast, double merit)
    {
        const double PeakShare = 1e-12;
        if (MayBeRounding(merit))
            return isFast && !work.System.IsAffine ? Trend.AtRounding : Trend.Settled;
        if (isFast)
            return Trend.FallingFast;
        return StepWasShort(PeakShare) ? Trend.Settled : Trend.Falling;
    }

    bool MayBeRounding(double merit) => merit <= RoundingMerit * scaling.Length(point.Z);

    // Whether one more step with the same factors (a chord step) should reach the tolerance.
    bool ChordStepWillFinish(double merit, double newMerit)
    {
        // The last step gained two digits of the norm, and the prediction is well within the tolerance.
        const double QuadraticDecrease = 1e-4;
        const double Caution = 0.1;
        if (!(newMerit < QuadraticDecrease * merit))
            return false;

        double predictedResidual = scaling.Mean(newMerit) * Math.Sqrt(newMerit / merit);
        return work.System.IsAffine || predictedResidual < Caution * work.Options.Tolerance;
    }

    // By the exact penalty f + 2‖λ‖‖c‖, in scaled norms.
    bool PenaltyHasFallen()
    {
        const double RoundingShare = 1e-9;
        double weight = 2 * Math.Sqrt(Max(0, scaling.Length(point.Z) - scaling.Length(point.X)));
        double before = origin.Objective + weight * Math.Sqrt(scaling.Merit(origin, first: point.Variables));
        double after = point.Objective + weight * Math.Sqrt(scaling.Merit(point, first: point.Variables));
        return before - after > RoundingShare * Math.Abs(origin.Objective);
    }

    // Whether each unknown moved by a small share of itself, or of the largest value that it has had.
    bool StepWasShort(double peakShare)
    {
        const double OwnShare = 1e-3;
        double[] z = point.Z;
        for (int i = 0; i < z.Length; i += Lanes.Width)
        {
            Vector256<double> moved = Vector256.Abs(z.Load(i) - origin.Z.Load(i));
            Vector256<double> allowed = OwnShare * Vector256.Abs(z.Load(i)) + peakShare * work.Progress.Peaks.Load(i);
            if (!Vector256.LessThanOrEqualAll(moved, allowed))
                return false;
        }

        return true;
    }
}
