using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// One bound of an unknown, as an interior method sees it: a distance d and its complement v, with d·v = μ. The
/// complement is a bound multiplier for a variable, and the slack for a row.
/// </summary>
internal struct Bound
{
    public int Unknown;

    /// <summary>1 for a lower bound, and −1 for an upper one.</summary>
    public float Sign;

    public double Place;
    public double Complement;

    /// <summary>d and v at the origin of the step.</summary>
    public double OldDistance;
    public double OldComplement;

    /// <summary>The product d·v at which the linearised step aims.</summary>
    public double Target;

    /// <summary>Rounding can put a point on its bound, so d is never taken for less than the spacing of numbers there.</summary>
    public readonly double Distance(double[] z) => Max(Sign * (z[Unknown] - Place), 1e-16 * Math.Abs(Place) + 1e-150);

    public readonly double DistanceChange(double[] step) => Sign * step[Unknown];

    /// <summary>Solves v·Δd + d·Δv = target − d·v for Δv.</summary>
    public readonly double ComplementChange(double[] step) =>
        (Target - OldComplement * (OldDistance + DistanceChange(step))) / OldDistance;
}

/// <summary>The shares of a step for the variables and the slacks, and for the multipliers of rows and bounds.</summary>
internal readonly record struct StepLengths(double Primal, double Dual)
{
    public double Shorter => Min(Primal, Dual);

    public static StepLengths Both(double length) => new(length, length);
}
