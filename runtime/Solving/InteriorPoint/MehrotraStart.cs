using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Mehrotra's first point for an affine model. It solves the equations with a unit spring on each variable in place of the
/// bounds, and then moves inside the bounds by about as much as that solution breaks them.
/// </summary>
internal sealed class MehrotraStart(Workspace work, Barrier barrier, InteriorStart start)
{
    const double OnEqualities = 1e-8;

    // The shifts are this multiple of the worst breach, and at least the second multiple of the scaled sizes.
    const double BreachFactor = 1.5;
    const double SizeFactor = 3;

    /// <summary>A bound this many sizes away says nothing of the shift.</summary>
    const double Far = 1e6;

    /// <summary>Beyond this many shifts from a bound, its multiplier falls with the distance, so that it exerts no force.</summary>
    const double Near = 10;

    /// <summary>The product of a narrow range is at least this share of the others'.</summary>
    const double LeastProductShare = 0.1;

    readonly DiagonalScaling scaling = work.Scaling;
    readonly double[] step = work.NewVector();
    readonly double[] diagonal = work.NewVector();
    readonly double[] values = work.NewVector();
    readonly bool[] free = new bool[work.Size];

    KktPoint Point => barrier.Point;

    /// <summary>Moves the point, and sets the complements. False if it was interrupted.</summary>
    /// <param name="depth">A factor on the shifts.</param>
    public bool Choose(double depth)
    {
        barrier.Begin();
        if (!SolveWithSprings())
            return false;

        (double primalBreach, double dualBreach) = WorstBreaches();
        for (int i = 0; i < Point.Size; i++)
            Point.Z[i] = Clamp(Point.Z[i] + step[i], Point.Lower[i], Point.Upper[i]);

        double unit = Math.Sqrt(scaling.MeanEffect);
        double primalSize = Math.Sqrt(scaling.Length(Point.X) / Point.Variables);
        double primalShift = depth * Max(BreachFactor * primalBreach, SizeFactor * Max(unit, primalSize));
        double dualShift = depth * Max(BreachFactor * dualBreach, SizeFactor * unit);
        start.MoveInside(primalShift, dualShift);
        SetComplements(primalShift, dualShift, Near * (primalShift + primalSize));
        return true;
    }

    // Leaves the step, and the values Φ + M step that an affine model has at its end, inside the bounds or not.
    bool SolveWithSprings()
    {
        for (int i = 0; i < Point.Size; i++)
        {
            bool isRow = i >= Point.Variables;
            bool isInequality = isRow && Point.Lower[i] == 0;
            free[i] = Point.Lower[i] < Point.Upper[i];
            diagonal[i] = scaling.Diagonal[i] * (isRow && !isInequality ? OnEqualities : 1);
            step[i] = isInequality ? Max(-Point.Phi[i], 0) : -Point.Phi[i];
        }

        if (!work.SolveOnce(Point, diagonal, free, step))
            Array.Clear(step);
        work.Jacobian.Multiply(step, values);
        AddMultiple(values, 1, Point.Phi);
        return work.Progress.Limit is null;
    }

    // The most that any distance or slack, and any multiplier, is below 0 at the end of the step, scaled.
    (double Primal, double Dual) WorstBreaches()
    {
        double primal = 0;
        double dual = 0;
        foreach (ref Bound bound in barrier.Bounds)
        {
            int i = bound.Unknown;
            double root = Math.Sqrt(scaling.Diagonal[i]);
            double distance = bound.Sign * (Point.Z[i] + step[i] - bound.Place) * root;

            // In a box, the other bound's multiplier takes up a value of the wrong sign.
            bool isBoxed = Point.Upper[i] - Point.Lower[i] < Far * scaling.Sizes[i];
            bool isFar = distance > Far * Math.Sqrt(scaling.MeanEffect);
            double complement = isBoxed || isFar ? 0 : bound.Sign * values[i] / root;
            primal = Max(primal, -(i < Point.Variables ? distance : complement));
            dual = Max(dual, -(i < Point.Variables ? complement : distance));
        }

        return (primal, dual);
    }

    void SetComplements(double primalShift, double dualShift, double near)
    {
        foreach (ref Bound bound in barrier.Bounds)
        {
            int i = bound.Unknown;
            double root = Math.Sqrt(scaling.Diagonal[i]);
            double value = Max(bound.Sign * values[i], 0);
            if (i < Point.Variables)
            {
                double distance = bound.Distance(Point.Z) * root;
                double least = LeastProductShare * primalShift * dualShift * root / distance;
                bound.Complement = Max((value + dualShift * root) * Min(1, near / distance), least);
                continue;
            }

            bound.Complement = Max(Point.Phi[i], value + primalShift * root);
            Point.Z[i] *= Min(1, near * root / bound.Complement);
        }

        Point.EvaluateMultipliers();
    }
}
