using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>The measures by which an interior method judges a point of a subproblem.</summary>
internal sealed class BarrierMerit(Workspace work, Subproblem subproblem, Barrier barrier)
{
    /// <summary>The scaled μ below which the products count for more.</summary>
    const double TinyMu = 1e-7;

    KktPoint Point => barrier.Point;

    /// <summary>The scaled residual that a subproblem has when each product is off by this scaled μ.</summary>
    public static double ResidualOfProducts(double mu) => mu / Math.Sqrt(ProductScale(mu));

    /// <summary>The scaled sum of squares of the primal-dual equations.</summary>
    public double Error(double mu)
    {
        double products = 0;
        foreach (ref Bound bound in barrier.Bounds)
        {
            double off = bound.Complement * bound.Distance(Point.Z) - mu;
            products += off * off;
        }

        (double dual, double primal) = barrier.Infeasibilities();
        double goalScale = work.Scaling.GoalScale;
        return dual + primal + products / (goalScale * ProductScale(mu / goalScale));
    }

    /// <summary>Σ log of the variables' distances from their bounds and of the slacks.</summary>
    public double Logarithms()
    {
        // One logarithm serves a product of many factors.
        const double Range = 1e100;
        double sum = 0;
        double product = 1;
        foreach (ref Bound bound in barrier.Bounds)
        {
            product *= bound.Unknown < Point.Variables ? bound.Distance(Point.Z) : bound.Complement;
            if (product is > 1 / Range and < Range)
                continue;

            sum += Math.Log(product);
            product = 1;
        }

        return sum + Math.Log(product);
    }

    /// <summary>What the augmented Lagrangian adds to f, with the slacks s: the proximal term + u(c + s) + ρ(c + s)²/2.</summary>
    public double Penalties()
    {
        double sum = 0;
        for (int j = 0; j < Point.Variables; j++)
        {
            double offset = Point.Z[j] - subproblem.Center[j];
            sum += subproblem.Weight[j] * offset * offset / 2;
        }

        for (int i = Point.Variables; i < Point.Size; i++)
            sum += Point.Lower[i] == 0 ? 0 : RowPenalty(i, slack: 0);
        foreach (ref Bound bound in barrier.Bounds)
            sum += bound.Unknown < Point.Variables ? 0 : RowPenalty(bound.Unknown, bound.Complement);
        return sum;
    }

    /// <summary>
    /// The derivative along the step of f + <see cref="Penalties"/> − μ <see cref="Logarithms"/>, at its origin. The Newton
    /// equations say that c + s changes by the row's imbalance + Δλ/ρ.
    /// </summary>
    public double Slope(double[] step, double mu)
    {
        double[] imbalance = barrier.Imbalance;
        double slope = Dot(imbalance.AsSpan(0, Point.Variables), step);
        for (int i = Point.Variables; i < Point.Size; i++)
            slope -= imbalance[i] * (imbalance[i] / subproblem.Weight[i] + step[i]);
        foreach (ref Bound bound in barrier.Bounds)
            slope += (bound.OldComplement * bound.OldDistance - mu) * RelativePrimalChange(bound, step);
        return slope;
    }

    /// <summary>The derivative of <see cref="Logarithms"/> along the step, at its origin.</summary>
    public double SlopeOfLogarithms(double[] step)
    {
        double slope = 0;
        foreach (ref Bound bound in barrier.Bounds)
            slope += RelativePrimalChange(bound, step);
        return slope;
    }

    // A degenerate solution is approached only as √μ. So at a tiny μ the products count for more, and the other equations
    // need not be met to within μ, which rounding would forbid.
    static double ProductScale(double mu) => Max(mu, Min(1, mu / TinyMu));

    double RelativePrimalChange(in Bound bound, double[] step) =>
        bound.Unknown < Point.Variables
            ? bound.DistanceChange(step) / bound.OldDistance
            : bound.ComplementChange(step) / bound.OldComplement;

    double RowPenalty(int i, double slack)
    {
        double excess = slack - Point.Phi[i];
        return excess * (subproblem.Center[i] + excess / (2 * subproblem.Weight[i]));
    }
}
