using QepGen.Numerics;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// A residual can be small beside its terms only because those have swollen: far out, under huge multipliers, or next to a
/// singularity. So it must also be small beside the model's data.
/// </summary>
internal sealed class SwollenTerms(Workspace work)
{
    /// <summary>An error beside the data may be this many times the tolerance.</summary>
    const double Leeway = 100;

    /// <summary>A constant must be this many times the rounding error of its entry.</summary>
    const double AboveRounding = 1e3;

    /// <summary>A constant is negligible below this share of its terms, and below less at a point that is far out.</summary>
    const double NegligibleShare = 1e-11;

    readonly ResidualScales scales = work.Scales;
    readonly double tolerance = work.Options.Tolerance;
    readonly KktPoint probe = work.Start.NewPoint();
    readonly double[] weights = work.NewVector();
    readonly double[] sums = work.NewVector();

    /// <summary>
    /// A slope says nothing beyond the nearest bound, where the model may be singular. So a variable that is just off a bound
    /// counts in the terms with its distance from there, or with its own rounding error.
    /// </summary>
    public void LimitTermsNearBounds(KktPoint point)
    {
        if (work.System.IsAffine || !IsAnyJustOffBound(point))
            return;

        for (int j = 0; j < point.Size; j++)
        {
            double magnitude = Math.Abs(point.Z[j]);
            double limited = Max(point.DistanceToBound(j), scales.Rounding * magnitude / tolerance);
            weights[j] = IsJustOffBound(point, j) ? Min(magnitude, limited) : magnitude;
        }

        work.Jacobian.SumMagnitudes(weights, sums);
        for (int i = 0; i < point.Size; i++)
            scales.Terms[i] = Min(scales.Terms[i], sums[i] + ResidualScales.OwnValue(point, i));
    }

    /// <summary>
    /// Far enough out, any residual is small beside its terms, even that of x − y = 1 at x = y. So each entry's constant, its
    /// value at the origin, must be negligible or else stand clear of the residual and of rounding.
    /// </summary>
    public bool HideConstant(KktPoint point, int first)
    {
        double negligibleShare = NegligibleShare / Max(1, work.Divergence.Growth(point) / DivergenceTest.Far);
        bool isProbed = false;
        for (int i = first; i < point.Size; i++)
        {
            double value = Math.Abs(point.Phi.At(i));
            double terms = scales.Terms.At(i);
            bool isRounding = value <= scales.Rounding * terms;
            double unresolved = isRounding ? AboveRounding * Max(value, Epsilon * terms) : value / (Leeway * tolerance);
            double negligible = Min(tolerance, negligibleShare * terms);

            // In an affine model the constant is known without a probe, up to rounding.
            if (work.System.IsAffine && Math.Abs(scales.Constants.At(i)) + scales.Rounding * terms <= negligible)
                continue;
            if (unresolved <= negligible || Math.Abs(scales.Constants.At(i)) > unresolved || IsClearlyInOrder(point, i))
                continue;

            if (!isProbed && !MoveToOrigin(point))
                return false;

            isProbed = true;
            double constant = Math.Abs(probe.Phi[i]);
            if (constant > negligible && constant <= unresolved)
                return true;
        }

        return false;
    }

    /// <summary>Under huge multipliers, linear rows that are each nearly met can leave x far off. Σ |λᵢcᵢ| is what that costs.</summary>
    public bool HideDualityGap(KktPoint point)
    {
        if (!work.System.IsAffine || point.Size == point.Variables)
            return false;

        double gap = 0;
        for (int i = point.Variables; i < point.Size; i++)
            gap += Math.Abs(point.Z.At(i)) * Max(0, Math.Abs(point.Phi.At(i)) - scales.Rounding * scales.Terms.At(i));

        double goal = work.Divergence.StartEffect;
        for (int j = 0; j < point.Variables; j++)
            goal += Math.Abs(point.Z.At(j) * scales.Constants.At(j));
        return gap > Leeway * tolerance * goal;
    }

    /// <summary>Huge multipliers that cancel each other can hide the whole of F.</summary>
    public bool HideSlope(KktPoint point)
    {
        if (point.Size == point.Variables)
            return false;

        ReadOnlySpan<double> sizes = work.Divergence.StartSizes;
        point.MakeCurrent();
        double data = work.Divergence.StartEffect;
        double largestError = 0;
        int worst = 0;
        for (int j = 0; j < point.Variables; j++)
        {
            double slope = Math.Abs(work.System.Field[j]);
            double uncertainty = Max(Math.Abs(point.Phi.At(j)), Epsilon * scales.Terms.At(j));
            double error = IsClearlyInOrder(point, j) ? 0 : sizes[j] * uncertainty;
            data = Max(data, slope <= double.MaxValue ? sizes[j] * slope : 0);
            worst = error > largestError ? j : worst;
            largestError = Max(largestError, error);
        }

        if (largestError <= Leeway * RelativeTolerance * data)
            return false;

        for (int i = 0; i < point.Size; i++)
            weights[i] = i < point.Variables ? 0 : Math.Abs(point.Z[i]);
        work.Jacobian.SumMagnitudes(weights, sums);
        return Leeway * sums[worst] > scales.Terms[worst];
    }

    /// <summary>
    /// A steep slope swells the terms at a pole and on a tail too, where it leads to no root. So an entry that its slope says
    /// must grow many times over on a short move has to grow indeed.
    /// </summary>
    public bool HideSingularity(KktPoint point)
    {
        const double ManyTimes = 50;
        const double LongestMove = 0.1;
        double share = Min(Leeway * Leeway * RelativeTolerance, LongestMove);
        for (int i = 0; i < point.Size; i++)
            weights[i] =
                Starts.Direction(pattern: 2, i) * Min(share * Math.Abs(point.Z[i]), point.DistanceToBound(i) / 2);
        work.Jacobian.Multiply(weights, sums);
        bool isFar = work.Divergence.IsFar(point);
        for (int side = -1; side <= 1; side += 2)
        {
            if (!probe.MoveTo(point.Z, side, weights))
                continue;

            for (int i = 0; i < point.Size; i++)
            {
                double value = Math.Abs(point.Phi[i]);
                double rounding = scales.Rounding * scales.Terms[i];
                bool matters = (isFar || value > Min(tolerance, rounding)) && !point.IsHeld(i);
                bool mustGrow = Math.Abs(sums[i]) > ManyTimes * Max(value, rounding);
                if (matters && mustGrow && Math.Abs(probe.Phi[i]) < value / 2)
                    return true;
            }
        }

        return false;
    }

    double RelativeTolerance => Max(tolerance, Math.Sqrt(Epsilon));

    // Whether the entry need not be 0, by more than rounding could undo.
    bool IsClearlyInOrder(KktPoint point, int i)
    {
        bool mayBeLarge = point.IsHeld(i) || (i >= point.Variables && point.Violation(i) == 0);
        bool isFixed = point.Lower[i] == point.Upper[i];
        return isFixed || (mayBeLarge && Math.Abs(point.Phi[i]) > Epsilon * scales.Terms[i]);
    }

    // The probe stops just short of the origin, where many models are not defined.
    bool MoveToOrigin(KktPoint point)
    {
        const double Shrinkage = 1e-40;
        for (int i = 0; i < point.Size; i++)
            probe.Z[i] = Clamp(Shrinkage * point.Z[i], point.Lower[i], point.Upper[i]);
        return probe.Evaluate();
    }

    static bool IsAnyJustOffBound(KktPoint point)
    {
        for (int j = 0; j < point.Variables; j++)
        {
            if (IsJustOffBound(point, j))
                return true;
        }

        return false;
    }

    static bool IsJustOffBound(KktPoint point, int j)
    {
        const double Close = 1e-6;
        double room = point.DistanceToBound(j);
        return room < Close * Math.Abs(point.Z.At(j)) && room > 0;
    }
}
