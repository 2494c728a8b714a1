using QepGen.Numerics;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>Chooses a first point for an interior method that stays near the given one, with a complement for each bound.</summary>
internal sealed class InteriorStart(Workspace work, Barrier barrier)
{
    /// <summary>A variable is moved off a bound by at most this share of its range.</summary>
    const double RangeShare = 0.1;

    readonly DiagonalScaling scaling = work.Scaling;
    readonly double[] given = work.NewVector();
    readonly double[] step = work.NewVector();
    readonly double[] diagonal = work.NewVector();
    readonly bool[] free = new bool[work.Size];

    KktPoint Point => barrier.Point;

    /// <summary>Moves the point off its bounds as far as suits μ, and gives each bound a product of at least μ.</summary>
    public void Center(double mu)
    {
        const double FarProduct = 1e12;
        MoveInside(variableGap: Math.Sqrt(mu), multiplierGap: Math.Sqrt(mu));

        // A row that is nowhere near binding would otherwise set the mean product for all the others.
        for (int i = Point.Variables; i < Point.Size; i++)
        {
            if (Point.Lower[i] == 0 && Point.Z[i] * Point.Phi[i] > FarProduct * mu)
                Point.Z[i] = mu / Point.Phi[i];
        }

        Point.EvaluateMultipliers();
        barrier.Begin();
        foreach (ref Bound bound in barrier.Bounds)
            bound.Complement = Max(mu / bound.Distance(Point.Z), bound.Sign * Point.Phi[bound.Unknown]);
    }

    /// <summary>
    /// For a model that is not affine, whose start may be all that leads to the answer: x moves only a little. Unless the user
    /// gave multipliers, those of the equalities are fitted, since without them H lacks the curvature of the rows.
    /// False if it was interrupted.
    /// </summary>
    public bool StayNear()
    {
        // A variable moves off a bound by the first share of its size. A distance or a slack counts as at least the second.
        const double Push = 0.01;
        const double LeastDistance = 0.1;
        MoveInside(variableGap: 0, multiplierGap: 0, sizeShare: Push);
        bool needsFit = !Point.Multipliers.ContainsAnyExcept(0) && work.System.IsEquality.AsSpan().Contains(true);
        if (needsFit && !FitMultipliers())
            return false;

        double mu = scaling.MeanEffect;
        barrier.Begin();
        foreach (ref Bound bound in barrier.Bounds)
        {
            int i = bound.Unknown;
            if (i < Point.Variables)
            {
                bound.Complement = mu / Max(bound.Distance(Point.Z), LeastDistance * scaling.Sizes[i]);
                continue;
            }

            bound.Complement = Max(Point.Phi[i], LeastDistance * Math.Sqrt(mu * scaling.Diagonal[i]));
            Point.Z[i] = Max(Point.Z[i], mu / bound.Complement);
        }

        Point.EvaluateMultipliers();
        return true;
    }

    /// <summary>Keeps the unknowns these distances from their bounds, or less where the model is not finite there.</summary>
    /// <param name="variableGap">A scaled distance for the variables.</param>
    /// <param name="multiplierGap">A scaled distance for the multipliers of the inequalities.</param>
    /// <param name="sizeShare">A share of each variable's size, on top of that.</param>
    public void MoveInside(double variableGap, double multiplierGap, double sizeShare = 0)
    {
        const double Retreat = 100;
        const double LeastShare = 1e-9;
        KktPoint point = Point;
        point.Z.CopyInto(given);
        for (double share = 1; share > LeastShare; share /= Retreat)
        {
            for (int i = 0; i < point.Size; i++)
            {
                double scaledGap = i < point.Variables ? variableGap : multiplierGap;
                double wanted = scaledGap * Math.Sqrt(scaling.Inverse[i]) + sizeShare * scaling.Sizes[i];
                double gap = Min(share * wanted, RangeShare * (point.Upper[i] - point.Lower[i]));
                point.Z[i] = Clamp(given[i], point.Lower[i] + gap, point.Upper[i] - gap);
            }

            if (point.Evaluate())
                return;
        }

        point.MoveTo(given);
    }

    // Under a diagonal that dwarfs H, Newton's equations for r = 0 are those of least squares. False if it was interrupted.
    bool FitMultipliers()
    {
        const double OnVariables = 1e6;
        const double OnRows = 1e-16;
        for (int i = 0; i < Point.Size; i++)
        {
            bool isVariable = i < Point.Variables;
            free[i] = isVariable ? Point.Lower[i] < Point.Upper[i] : Point.Lower[i] != 0;
            diagonal[i] = scaling.Diagonal[i] * (isVariable ? OnVariables : OnRows);
            step[i] = isVariable ? -Point.Phi[i] : 0;
        }

        if (!work.SolveOnce(Point, diagonal, free, step))
            return work.Progress.Limit is null;

        AddMultiple(Point.Multipliers, 1, step.AsSpan(Point.Variables..Point.Size));
        Point.EvaluateMultipliers();
        scaling.Update(Point);
        return true;
    }
}
