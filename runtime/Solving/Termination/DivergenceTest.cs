using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>Decides whether a point has run off, and whether that is evidence for <see cref="SolveStatus.Diverged"/>.</summary>
internal sealed class DivergenceTest(KktPoint start, Jacobian jacobian, ResidualScales scales)
{
    /// <summary>A bound beyond this is no bound, since the model's products overflow before it is reached.</summary>
    const double FarthestBound = 1e150;

    /// <summary>A variable is far out at this multiple of its size at the start.</summary>
    public const double Far = 1e8;

    /// <summary>An objective such as −eˣ overflows before its variable gets far. It has run off below this value.</summary>
    const double Bottomless = -1e100;

    /// <summary>A variable has run off at this multiple of its size at the start.</summary>
    public const double RunOff = 1e20;

    /// <summary>A slope along a ray counts as 0 below this share of its terms.</summary>
    const double Level = 1e-14;

    /// <summary>A variable that has gone less than this share of the furthest one's distance has no part in a ray.</summary>
    public const double RayShare = 1e-5;

    // A row is nearly met if it is off by this share of its terms, or by what so many sizes at the start would mend.
    const double NearlyMet = 1e-8;
    const double FewSizes = 1e3;

    readonly KktPoint probe = start.NewPoint();
    readonly double[] sizes = start.NewVector();
    readonly double[] ray = start.NewVector();
    readonly double[] slopes = start.NewVector();
    readonly double[] terms = start.NewVector();

    /// <summary>The size of each variable at the start.</summary>
    public ReadOnlySpan<double> StartSizes => sizes;

    /// <summary>The mean effect of a variable on the goal at the start.</summary>
    public double StartEffect { get; private set; }

    /// <summary>Takes the scales of the start.</summary>
    public void Begin(DiagonalScaling scaling)
    {
        StartEffect = scaling.MeanEffect;
        for (int j = 0; j < start.Variables; j++)
            sizes[j] = Max(scaling.Sizes[j], Math.Abs(start.Z[j]));
    }

    /// <summary>The variable that has gone furthest for its size, with no bound ahead of it.</summary>
    public int Furthest(KktPoint point)
    {
        int furthest = 0;
        for (int j = 1; j < point.Variables; j++)
        {
            if (Distance(point, j) > Distance(point, furthest))
                furthest = j;
        }

        return furthest;
    }

    /// <summary>How many times its size the furthest variable has gone.</summary>
    public double Distance(KktPoint point) => Distance(point, Furthest(point));

    /// <summary>The largest multiple of its size at the start that any variable has reached.</summary>
    public double Growth(KktPoint point)
    {
        double largest = 0;
        for (int j = 0; j < point.Variables; j++)
            largest = Max(largest, Math.Abs(point.Z[j]) / sizes[j]);
        return largest;
    }

    /// <summary>Whether the point is so far out that rounding has taken half of the digits of the data.</summary>
    public bool IsFar(KktPoint point) => Growth(point) > Far;

    public bool HasRunOff(KktPoint point) =>
        Distance(point) > RunOff
        || (point.System.IsMinimization && point.Objective < Min(Bottomless, RunOff * start.Objective));

    /// <summary>Whether a point that has run off shows that the goal drives it outwards for ever, within the rows.</summary>
    /// <param name="point">The point that has run off.</param>
    /// <param name="best">The point of least residual.</param>
    public bool IsEvidence(KktPoint point, KktPoint best)
    {
        if (point.System.IsAffine && IsRay(point))
            return true;
        if (!IsNearlyFeasible(point) || !IsDrivenOutwards(point))
            return false;

        // Steps can run off by themselves. A falling objective says more, or a slope that never turns.
        if (point.System.IsMinimization)
            return true;
        if (point.System.IsAffine)
            return false;

        bool areOthersAtRest = AreOthersAtRest(point, point) || AreOthersAtRest(best, point);
        return areOthersAtRest && SlopeKeepsItsSign(point, best);
    }

    // While a variable that stays behind is far from its own equilibrium, a move of it may yet turn the slope.
    bool AreOthersAtRest(KktPoint point, KktPoint runaway)
    {
        const double AtRest = 0.1;
        jacobian.Update(point);
        scales.Measure(point);
        scales.IncludeVanishing(point, leastSizes: sizes);
        for (int j = 0; j < point.Variables; j++)
        {
            bool staysBehind = Distance(runaway, j) < Far;
            if (staysBehind && !point.IsHeld(j) && Math.Abs(point.Phi[j]) > AtRest * scales.Terms[j])
                return false;
        }

        return true;
    }

    /// <summary>Whether no bound stops variable j, if it moves with the sign of the direction.</summary>
    public static bool IsUnbounded(KktPoint point, int j, double direction) =>
        (direction > 0 ? point.Upper[j] : -point.Lower[j]) >= FarthestBound;

    double Distance(KktPoint point, int j) => IsUnbounded(point, j, point.Z[j]) ? Math.Abs(point.Z[j]) / sizes[j] : 0;

    // Along a ray d no row rises and ⟨F, d⟩ is the same everywhere. If that is negative, every feasible point has a better one.
    public bool IsRay(KktPoint point)
    {
        double least = RayShare * Distance(point);
        for (int i = 0; i < point.Size; i++)
            ray[i] = i < point.Variables && Distance(point, i) > least ? point.Z[i] : 0;

        jacobian.Update(point);
        jacobian.MultiplyWithTerms(ray, slopes, terms);
        for (int i = point.Variables; i < point.Size; i++)
        {
            double rise = point.Lower[i] == 0 ? -slopes[i] : Math.Abs(slopes[i]);
            if (rise > Level * terms[i])
                return false;
        }

        // Hᵀd = 0, which Hd = 0 implies only for a monotone model.
        jacobian.MultiplyTransposed(ray, slopes);
        for (int j = 0; j < point.Variables; j++)
        {
            if (Math.Abs(slopes[j]) > Level * terms[j])
                return false;
        }

        // The start gives F without the cancellation that it suffers far out.
        start.MakeCurrent();
        double slope = 0;
        double slopeTerms = 0;
        for (int j = 0; j < point.Variables; j++)
        {
            slope += start.System.Field[j] * ray[j];
            slopeTerms += Math.Abs(start.System.Field[j] * ray[j]);
        }

        return point.System.HasFixedSet && slope < -NearlyMet * slopeTerms && IsAffineOnTheWay(point);
    }

    // A model with a constant matrix may still jump, as the slope of |x| does.
    bool IsAffineOnTheWay(KktPoint point)
    {
        for (int i = 0; i < point.Size; i++)
            ray[i] = point.Z[i] - start.Z[i];
        jacobian.MultiplyWithTerms(ray, slopes, terms);
        for (int i = 0; i < point.Size; i++)
        {
            double jump = Math.Abs(point.Phi[i] - start.Phi[i] - slopes[i]);
            if (jump > NearlyMet * (terms[i] + Math.Abs(start.Phi[i])))
                return false;
        }

        return true;
    }

    // Whether the furthest variable is driven the way that it went, wherever it stands while the others stay at the best point.
    bool SlopeKeepsItsSign(KktPoint point, KktPoint best)
    {
        const double RungRatio = 4;
        int j = Furthest(point);
        best.Z.CopyTo(probe.Z, 0);
        for (double distance = 1 / RunOff; distance < RunOff; distance *= RungRatio)
        {
            for (int side = -1; side <= 1; side += 2)
            {
                probe.Z[j] = Clamp(best.Z[j] + side * distance * sizes[j], point.Lower[j], point.Upper[j]);
                if (probe.Evaluate() && point.System.Field[j] * point.Z[j] > 0)
                    return false;
            }
        }

        return true;
    }

    bool IsNearlyFeasible(KktPoint point)
    {
        jacobian.Update(point);
        scales.Measure(point);
        jacobian.SumMagnitudes(sizes, terms);
        for (int i = point.Variables; i < point.Size; i++)
        {
            if (point.Violation(i) > Max(NearlyMet * scales.Terms[i], FewSizes * terms[i]))
                return false;
        }

        return true;
    }

    bool IsDrivenOutwards(KktPoint point)
    {
        point.MakeCurrent();
        double slope = 0;
        double slopeTerms = 0;
        for (int j = 0; j < point.Variables; j++)
        {
            double move = point.Z[j] - start.Z[j];
            slope += move == 0 ? 0 : point.System.Field[j] * move;
            slopeTerms += move == 0 ? 0 : Math.Abs(point.System.Field[j] * move);
        }

        bool hasFallen = !point.System.IsMinimization || point.Objective < start.Objective;
        return hasFallen && slope < -NearlyMet * slopeTerms;
    }
}
