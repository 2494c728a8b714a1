using QepGen.Numerics;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Rprop, the rule of Riedmiller and Braun: each unknown moves against the sign of its Φᵢ, by a stride that grows while that
/// sign holds and is halved when it turns. Signs lead back from the tail of an exponential, where Newton's method and the
/// residual lead further out.
/// </summary>
internal sealed class SignSteps(Workspace work)
{
    const int Rounds = 150;
    const double FirstStride = 0.1;
    const double Growth = 1.2;
    const double Cutback = 0.5;

    /// <summary>The steps have come to rest when each stride is below this share of its unknown's size.</summary>
    const double AtRest = 0.1;

    /// <summary>A bound this many sizes away is as good as none.</summary>
    const double FarBound = 1e8;

    readonly double[] origin = work.NewVector();
    readonly double[] strides = work.NewVector();
    readonly double[] orientation = work.NewVector();
    readonly bool[] isLost = new bool[work.Size];

    /// <summary>Moves the point, and says whether it came to rest, so that it is a start for Newton's method.</summary>
    /// <param name="point">The point, at which the scaling was taken.</param>
    /// <param name="orients">
    /// Whether an equation that falls in its own unbounded variable counts with the opposite sign, which has the same roots.
    /// </param>
    public bool Run(KktPoint point, bool orients)
    {
        if (!Orient(point, orients) && orients)
            return false;
        if (work.FlatPlaces.IsOnTail(point))
            work.FlatPlaces.LeaveTails(point);

        Array.Clear(strides);
        Array.Clear(isLost);
        for (int round = 0; round < Rounds && !work.Progress.IsInterrupted(); round++)
        {
            for (int i = 0; i < point.Size; i++)
                strides[i] = NextStride(point, i);

            point.Z.CopyInto(origin);
            if (point.MoveTo(origin, 1, strides))
                continue;

            point.MoveTo(origin);
            foreach (ref double stride in strides.AsSpan())
                stride *= Cutback * Cutback;
        }

        for (int i = 0; i < point.Size; i++)
        {
            if (!point.IsHeld(i) && Math.Abs(strides[i]) > AtRest * Max(Math.Abs(point.Z[i]), Size(point, i)))
                return false;
        }

        return true;
    }

    // True if any equation is reversed.
    bool Orient(KktPoint point, bool orients)
    {
        bool isAnyReversed = false;
        for (int i = 0; i < point.Size; i++)
        {
            bool isEquation = i < point.Variables && Min(-point.Lower[i], point.Upper[i]) > FarBound * Size(point, i);
            bool isReversed = orients && isEquation && work.Jacobian.DiagonalEntry(i) <= 0;
            orientation[i] = isReversed ? -1 : 1;
            isAnyReversed |= isReversed;
        }

        return isAnyReversed;
    }

    double NextStride(KktPoint point, int i)
    {
        // Where nothing is felt any more, the last move may have gone too far, so it is retraced.
        double value = orientation[i] * point.Phi[i];
        bool isStillLost = value == 0 && isLost[i];
        isLost[i] = value == 0;
        if (isStillLost)
            return strides[i];

        double sign = value == 0 ? -Math.Sign(strides[i]) : -Math.Sign(value);
        if (strides[i] == 0)
            return sign * FirstStride * Size(point, i);
        if (sign * strides[i] < 0)
            return -Cutback * strides[i];

        bool isHeld = point.Z[i] == (sign > 0 ? point.Upper[i] : point.Lower[i]);
        return isHeld ? strides[i] : Growth * strides[i];
    }

    // On a tail the typical sizes are far too large, so the start's own magnitude is trusted first.
    double Size(KktPoint point, int i) =>
        i < point.Variables ? Max(Math.Abs(work.Start.Z[i]), Min(1, work.Scaling.Sizes[i])) : work.Scaling.Unit(i);
}
