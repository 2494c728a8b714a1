using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>The merits of a run of Newton's method, which say whether it still makes progress.</summary>
internal struct MeritHistory(double merit, int patience)
{
    /// <summary>A step counts as progress if it cuts the best merit, or the least residual, to this share.</summary>
    const double Decrease = 0.9;

    /// <summary>A step is slow unless it cuts the merit to this share. After a few slow steps the scales are out of date.</summary>
    const double SlowDecrease = 0.1;
    const int SlowSteps = 4;

    /// <summary>The user's own residual may fail to fall for this many times the patience.</summary>
    const int ResidualPatience = 4;

    const int MostSteps = 100;

    double best = merit;
    double leastResidual = double.PositiveInfinity;
    int steps;
    int stepsSinceBest;
    int stepsSinceLeastResidual;
    int slowSteps;

    /// <summary>The merit of the current point.</summary>
    public double Merit { get; private set; } = merit;

    /// <summary>The larger of the last two merits, which a nonmonotone search must not exceed by much.</summary>
    public double Reference { get; private set; } = merit;

    /// <summary>Whether the last step failed to beat the best merit.</summary>
    public readonly bool IsIdle => stepsSinceBest > 0;

    public readonly bool NeedsRescaling => slowSteps == SlowSteps;

    // Where multipliers grow without end the scales fade with the merit, and only the user's own residual shows the stall.
    public readonly bool HasStalled =>
        steps >= MostSteps || stepsSinceBest > patience || stepsSinceLeastResidual > ResidualPatience * patience;

    /// <summary>Counts a step, and forgets all else.</summary>
    public void Restart(double merit) => this = new MeritHistory(merit, patience) { steps = steps + 1 };

    /// <summary>Converts the history to new scales, in which the current point has this merit.</summary>
    public void Rescale(double merit)
    {
        double factor = merit / Merit;
        best *= factor;
        Reference *= factor;
        Merit = merit;
        slowSteps = 0;
    }

    /// <param name="merit">The merit after a step.</param>
    /// <param name="residual">The residual after it, in the user's units.</param>
    /// <param name="hasDescended">Whether the step lowered an exact penalty, which excuses a merit that did not fall.</param>
    public void Record(double merit, double residual, bool hasDescended)
    {
        steps++;
        if (merit < Decrease * best)
            stepsSinceBest = 0;
        else if (!hasDescended)
            stepsSinceBest++;

        if (merit > SlowDecrease * Merit)
            slowSteps++;

        bool isLeastResidual = residual < Decrease * leastResidual;
        stepsSinceLeastResidual = isLeastResidual ? 0 : stepsSinceLeastResidual + 1;
        leastResidual = isLeastResidual ? residual : leastResidual;
        best = Min(best, merit);
        Reference = Max(merit, Merit);
        Merit = merit;
    }
}
