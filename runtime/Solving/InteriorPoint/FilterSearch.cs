using QepGen.Numerics;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// The line search of Wächter and Biegler, for a model with a potential f. A step must lower either the infeasibility θ of
/// the rows or the barrier function f − μ Σ log, against the point that it leaves and against those in a filter. No
/// penalty weighs the two, so full steps are taken near the answer.
/// </summary>
internal sealed class FilterSearch(Workspace work, InteriorTools tools)
{
    const int Capacity = 32;
    const int MostTries = 25;
    const double Armijo = 1e-8;
    const double LeastDecrease = 1e-5;
    const double RoundingShare = 1e-14;

    // θ may rise to the first multiple of its first value, and counts as small below the second.
    const double LargestInfeasibility = 1e2;
    const double SmallInfeasibility = 1e-4;

    /// <summary>
    /// θ may rise only to this share of the scaled step, within which the linearised rows still hold. Otherwise f can be
    /// lowered without end by leaving the rows behind, as that of a hanging chain can.
    /// </summary>
    const double Nonlinearity = 0.02;

    readonly Barrier barrier = tools.Barrier;
    readonly Entry[] filter = new Entry[Capacity];
    readonly double[] bend = work.NewVector();
    readonly double[] arc = work.NewVector();
    int added;
    double firstInfeasibility;

    // The search at hand: its origin, its μ, and the slope of the barrier function and the scaled length of its step.
    Entry origin;
    double mu;
    double slope;
    double stepLength;

    KktPoint Point => barrier.Point;

    /// <summary>Empties the filter, and takes the scale of θ from the barrier's point.</summary>
    public void Begin()
    {
        added = 0;
        tools.Potential.Mark(Point, 0);
        firstInfeasibility = Max(Measure().Infeasibility, Math.Sqrt(work.Scaling.MeanEffect));
    }

    /// <summary>Moves along the step from the barrier's origin. Returns the primal share taken, or 0 if none would do.</summary>
    public double Search(double[] step, StepLengths longest, double barrierWeight, double margin)
    {
        const double ShortShare = 0.1;
        Prepare(step, barrierWeight);
        double length = longest.Primal;
        for (int tries = 0; tries < MostTries; tries++)
        {
            // Old entries can hold every later step short, so a short step ends their say.
            bool isTaken = Try(step, new StepLengths(length, longest.Dual), margin, mayBend: tries == 0);
            if (isTaken && length < ShortShare * longest.Primal)
                added = 0;
            if (isTaken)
                return length;

            length /= 2;
        }

        added = 0;
        barrier.Return();
        return 0;
    }

    void Prepare(double[] step, double barrierWeight)
    {
        mu = barrierWeight;
        origin = Measure();
        tools.Potential.Mark(Point, origin.Potential);
        stepLength = Math.Sqrt(work.Scaling.Length(step.AsSpan(0, Point.Variables)));
        slope = -mu * tools.Merit.SlopeOfLogarithms(step);
        Point.MakeCurrent();
        for (int j = 0; j < Point.Variables; j++)
            slope += step[j] == 0 ? 0 : work.System.Field[j] * step[j];
    }

    bool Try(double[] step, StepLengths lengths, double margin, bool mayBend)
    {
        if (!barrier.Move(step, lengths, margin))
            return false;

        Entry trial = Measure();
        if (Accepts(trial, lengths.Primal))
            return true;

        bool rowsAreCurved = trial.Infeasibility > (1 - lengths.Primal) * origin.Infeasibility;
        if (!mayBend || !rowsAreCurved || !barrier.FindBend(step, lengths.Primal, rowsOnly: true, bend))
            return false;

        step.CopyInto(arc);
        AddMultiple(arc, lengths.Primal, bend);
        StepLengths longest = barrier.LongestSteps(arc, margin);
        return barrier.Move(arc, longest with { Primal = Min(lengths.Primal, longest.Primal) }, margin)
            && Accepts(Measure(), lengths.Primal);
    }

    bool Accepts(Entry trial, double length)
    {
        double allowed = Max(origin.Infeasibility, Nonlinearity * length * stepLength);
        if (!(trial.Infeasibility <= Min(allowed, LargestInfeasibility * firstInfeasibility)))
            return false;

        foreach (Entry old in filter.AsSpan(0, Math.Min(added, Capacity)))
        {
            if (!Improves(old, trial))
                return false;
        }

        // Where the rows are nearly met and the step promises descent, it has to keep that promise.
        bool isNearlyFeasible = origin.Infeasibility <= SmallInfeasibility * firstInfeasibility;
        if (isNearlyFeasible && -length * slope > Cost(origin.Infeasibility))
            return trial.Value(mu) <= origin.Value(mu) + Armijo * length * slope + Rounding(origin);
        if (!Improves(origin, trial))
            return false;

        filter[added % Capacity] = origin;
        added++;
        return true;
    }

    bool Improves(Entry old, Entry trial) =>
        trial.Infeasibility < (1 - LeastDecrease) * old.Infeasibility
        || trial.Value(mu) <= old.Value(mu) - Armijo * Cost(old.Infeasibility) + Rounding(old);

    // An infeasibility in the units of the goal.
    double Cost(double infeasibility) => infeasibility * Math.Sqrt(work.Scaling.MeanEffect);

    double Rounding(Entry entry) => RoundingShare * (Math.Abs(entry.Value(mu)) + work.Scaling.MeanEffect);

    Entry Measure() =>
        new(Math.Sqrt(barrier.Infeasibilities().Primal), tools.Potential.Value(Point), tools.Merit.Logarithms());

    readonly record struct Entry(double Infeasibility, double Potential, double Logarithms)
    {
        public double Value(double mu) => Potential - mu * Logarithms;
    }
}
