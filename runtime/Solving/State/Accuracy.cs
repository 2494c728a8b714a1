using QepGen.Numerics;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>Decides whether the iterate is <see cref="SolveStatus.Solved"/> under the automatic method, in the user's units.</summary>
/// <remarks>
/// Each Φᵢ must be within tolerance of 0, or press on a bound that is within tolerance of zᵢ. Where Φᵢ has a slope below 1, its
/// tolerance shrinks with that slope, so that a tiny factor on f or on a row buys nothing.
/// </remarks>
internal sealed class Accuracy(Iterate iterate, Scaling scaling, Underflow underflow, double[] start, double tolerance)
{
    const double Epsilon = 1.0 / (1L << 52),
        Far = 1e6;

    readonly double[] weights = iterate.NewVector(),
        slopes = iterate.NewVector(),
        allowed = iterate.NewVector();
    readonly double[] saved = iterate.NewVector();

    /// <param name="isSettled">Whether the steps have stopped paying, so that rounding may be what holds the residue up.</param>
    /// <param name="matrixIsNear">Whether the last Jacobian was taken so close by that it need not be taken again.</param>
    public bool IsMet(bool isSettled, bool matrixIsNear = false) =>
        (isSettled || IsWithinTolerance())
        && IsSmall(matrixIsNear)
        && !underflow.HidesPull(matrixIsNear, saved, slopes, weights);

    /// <summary>The part of the test that needs no slopes, and makes no allowance for rounding.</summary>
    public bool IsWithinTolerance()
    {
        double[] phi = iterate.Phi;
        if (iterate.Residual <= tolerance)
            return true;
        for (int i = 0; i < phi.Length; i++)
        {
            if (Math.Abs(phi.At(i)) > tolerance && Room(i) > tolerance && Math.Abs(phi.At(i)) > tolerance * Goal(i))
                return false;
        }
        return true;
    }

    /// <summary>Whether the point is a million times the size of the start.</summary>
    public bool IsFar() =>
        LargestMagnitude(iterate.X) > Far * Max(1, LargestMagnitude(start.AsSpan(0, iterate.Variables)));

    bool IsSmall(bool matrixIsNear)
    {
        if (iterate.Residual == 0)
            return true;
        if (!matrixIsNear)
            iterate.Differentiate();
        if (IsClear())
            return true;
        iterate.Jacobian.SumMagnitudes(iterate.IsVariable, slopes);
        Array.Clear(allowed);
        if (Holds(1))
            return true;
        AllowRounding(hasRunAway: !(scaling.Length() <= 1e12 * scaling.Reach));
        if (Holds(1))
        {
            if (!IsFarInVain())
                return true;
            AllowRounding(hasRunAway: true);
            if (Holds(1))
                return true;
        }

        // At a degenerate solution, as of x⁴, the slopes vanish without any tiny factor: they are large again close by.
        if (!Holds(double.PositiveInfinity))
            return false;
        IncludeNearbySlopes();
        return Holds(1);
    }

    // Most answers are so exact that any one slope of each row shows it.
    bool IsClear()
    {
        double[] phi = iterate.Phi;
        double inverse = 1 / tolerance;
        for (int i = 0; i < iterate.Size; i++)
        {
            double needed = Math.Abs(phi.At(i)) * inverse;
            if (needed != 0 && Room(i) != 0 && !(needed <= 1 && iterate.Jacobian.HasSlope(i, needed)))
                return false;
        }
        return true;
    }

    // How far zᵢ is from the bound that Φᵢ presses it towards.
    double Room(int i) =>
        iterate.Phi.At(i) > 0 ? iterate.Z.At(i) - iterate.Lower.At(i) : iterate.Upper.At(i) - iterate.Z.At(i);

    double Goal(int i) => i < iterate.Variables ? Math.Abs(iterate.System.Field[i]) : 0;

    bool Holds(double slopeFactor)
    {
        double[] phi = iterate.Phi;
        double goalScale = 0;
        for (int j = 0; j < iterate.Variables; j++)
            goalScale = Max(goalScale, Max(slopes[j], Goal(j)));
        goalScale = goalScale == 0 ? 1 : goalScale;

        for (int i = 0; i < iterate.Size; i++)
        {
            double room = Room(i);
            if (room == 0)
                continue;
            bool isRow = i >= iterate.Variables;

            // A variable that the goal does not pull on has no scale of its own.
            double goal = Goal(i),
                slope = isRow || goal != 0 ? slopes[i] : goalScale;
            if (Math.Abs(phi[i]) <= Max(tolerance * Max(goal, Min(1, slopeFactor * slope)), allowed[i]))
                continue;

            // Under a huge factor on a row, a multiplier below the tolerance can still carry the whole of F.
            if (!(room <= tolerance && (!isRow || room * slopes[i] <= tolerance * goalScale)))
                return false;
        }
        return true;
    }

    // A sum of n terms carries an error of about √n roundings. Iterates that have run away may not hide behind theirs.
    void AllowRounding(bool hasRunAway)
    {
        for (int i = 0; i < weights.Length; i++)
            weights[i] = Math.Abs(iterate.Z[i]);
        iterate.Jacobian.SumMagnitudes(weights, allowed);
        double rounding = Epsilon * (8 + Math.Sqrt(iterate.Size));
        double most = hasRunAway ? tolerance : double.MaxValue;
        for (int i = 0; i < allowed.Length; i++)
            allowed[i] = Min(rounding * (allowed[i] + Goal(i)), most);
    }

    // Far enough out, rounding explains any residue. A point that had to go that far has a much smaller one than a point nearer to 0.
    bool IsFarInVain()
    {
        const double Gain = 1e3;
        if (!IsFar())
            return false;
        double[] z = iterate.Z;
        double residual = iterate.Residual;
        z.CopyTo(saved, 0);
        for (int j = 0; j < iterate.Variables; j++)
            z[j] = Clamp(z[j] / Far, iterate.Lower[j], iterate.Upper[j]);
        iterate.Multipliers.Clear();
        bool isInVain = iterate.Evaluate() && iterate.Residual < Gain * residual;
        iterate.MoveTo(saved);
        return isInVain;
    }

    void IncludeNearbySlopes()
    {
        double[] z = iterate.Z;
        z.CopyTo(saved, 0);
        for (int j = 0; j < iterate.Variables; j++)
        {
            double up = iterate.Upper[j] - z[j],
                down = z[j] - iterate.Lower[j],
                draw = Scatter(0, j);
            double share = 0.25 + Math.Abs(draw) / 2;
            z[j] += Min(up, 1) + draw * 1e-9 > Min(down, 1) ? share * Min(up, 1) : -share * Min(down, 1);
        }
        if (iterate.Evaluate())
        {
            iterate.Differentiate();
            iterate.Jacobian.SumMagnitudes(iterate.IsVariable, weights);
            for (int i = 0; i < slopes.Length; i++)
                slopes[i] = Max(slopes[i], weights[i]);
        }
        iterate.MoveTo(saved);
    }
}
