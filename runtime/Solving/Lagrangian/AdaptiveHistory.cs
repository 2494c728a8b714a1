using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>The errors and step lengths of a run of <see cref="AdaptiveIteration"/>, which say how it fares.</summary>
internal struct AdaptiveHistory(bool isAffine, double firstError)
{
    const int MostIterations = 500;
    const int FewIterations = 3;

    /// <summary>An iteration is idle unless it cuts the least error, or the least violation, to this share.</summary>
    const double Decrease = 0.9;

    /// <summary>An iteration is slow unless it cuts the error to this share.</summary>
    const double FastDecrease = 1e-3;

    // A curved model may need a long way of short steps. An affine one that takes them will not recover.
    readonly int mostIdle = isAffine ? 12 : 100;
    readonly double tinyStep = isAffine ? 0.03 : 0.01;
    const int TinyStepsToJam = 3;
    const int MostTinySteps = 8;

    /// <summary>Below this share of the first error, short steps come from rounding.</summary>
    const double RoundingShare = 1e-14;

    double leastError = double.PositiveInfinity;
    double leastViolation = double.PositiveInfinity;
    double lastError = double.PositiveInfinity;
    int iterations;
    int idleIterations;
    int tinySteps;
    bool hasFailed;

    public bool IsSlow { get; private set; }

    /// <summary>Whether the error has not fallen for a few iterations.</summary>
    public readonly bool IsIdle => idleIterations >= FewIterations;

    /// <summary>Whether the bounds have cut several steps running very short, far from the answer.</summary>
    public readonly bool IsJammed => tinySteps == TinyStepsToJam && lastError > RoundingShare * firstError;

    public readonly bool HasStalled =>
        hasFailed || iterations >= MostIterations || idleIterations >= mostIdle || tinySteps >= MostTinySteps;

    /// <summary>Forgets the errors that were measured in scales that have changed.</summary>
    public void Rescale() => leastError = double.PositiveInfinity;

    public void Record(double error, double violation, double length)
    {
        bool isLessViolated = violation < Decrease * leastViolation;
        bool hasProgressed = isLessViolated || error < Decrease * leastError;
        iterations++;
        idleIterations = hasProgressed ? 0 : idleIterations + 1;
        tinySteps = length < tinyStep ? tinySteps + 1 : 0;
        hasFailed |= length == 0;
        IsSlow = error > FastDecrease * lastError;
        leastViolation = isLessViolated ? violation : leastViolation;
        leastError = Min(leastError, error);
        lastError = error;
    }
}
