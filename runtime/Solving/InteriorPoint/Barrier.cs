using QepGen.Numerics;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// The primal-dual equations of a subproblem, and their Newton steps. Each unknown's value equals the complement of its
/// lower bound less that of its upper one, and each <see cref="Bound"/> has d·v = μ.
/// </summary>
internal sealed class Barrier(Workspace work, Subproblem subproblem)
{
    /// <summary>What is left of each unknown's equation at the origin of the step.</summary>
    public readonly double[] Imbalance = work.NewVector();

    /// <summary>The point at which the equations were linearised.</summary>
    public readonly double[] Origin = work.NewVector();

    readonly Bound[] bounds = new Bound[2 * work.Variables + work.System.Rows];
    readonly double[] diagonal = work.NewVector();
    readonly double[] residual = work.NewVector();
    readonly bool[] free = new bool[work.Size];
    int count;

    public KktPoint Point => subproblem.Point;

    public Span<Bound> Bounds => bounds.AsSpan(0, count);

    /// <summary>Lists the bounds. Their complements are left to the caller.</summary>
    public void Begin()
    {
        count = 0;
        for (int i = 0; i < Point.Size; i++)
        {
            free[i] = Point.Lower[i] < Point.Upper[i];
            if (free[i] && IsWithinReach(i, Point.Lower[i]))
                bounds[count++] = new Bound
                {
                    Unknown = i,
                    Sign = 1,
                    Place = Point.Lower[i],
                };
            if (free[i] && IsWithinReach(i, Point.Upper[i]))
                bounds[count++] = new Bound
                {
                    Unknown = i,
                    Sign = -1,
                    Place = Point.Upper[i],
                };
        }
    }

    // The distance to a bound that is further off would not change with the unknown at all, so it gets no barrier.
    bool IsWithinReach(int i, double bound) =>
        Epsilon * Math.Abs(bound - Point.Z[i]) <= Max(Math.Abs(Point.Z[i]), work.Scaling.Sizes[i]);

    /// <summary>The mean of d·v; 0 if there is no bound.</summary>
    public double MeanProduct()
    {
        double sum = 0;
        foreach (ref Bound bound in Bounds)
            sum += bound.Complement * bound.Distance(Point.Z);
        return sum / Math.Max(1, count);
    }

    /// <summary>Takes the point as the origin of a step.</summary>
    public void Linearize()
    {
        work.Jacobian.Update(Point);
        Point.Z.CopyInto(Origin);
        Balance(Imbalance);
        foreach (ref Bound bound in Bounds)
        {
            bound.OldComplement = bound.Complement;
            bound.OldDistance = bound.Distance(Origin);
        }
    }

    /// <summary>Factorises with this scaled shift of H. For descent, a matrix that is known not to be convex is refused.</summary>
    public bool Factor(double shift, bool descends)
    {
        subproblem.Weight.CopyInto(diagonal);
        if (shift > 0)
            AddMultiple(diagonal, shift, work.Scaling.Diagonal.AsSpan(0, Point.Variables));
        foreach (ref Bound bound in Bounds)
            diagonal[bound.Unknown] += bound.OldComplement / bound.OldDistance;
        return descends ? work.Matrix.FactorConvex(diagonal, free) : work.Matrix.Factor(diagonal, free);
    }

    /// <summary>Gives every bound the same target.</summary>
    public void Aim(double mu)
    {
        foreach (ref Bound bound in Bounds)
            bound.Target = mu;
    }

    /// <summary>Writes the step towards the bounds' targets. False if it is not finite.</summary>
    public bool Solve(double[] step)
    {
        for (int i = 0; i < Point.Size; i++)
            step[i] = -Imbalance[i];
        foreach (ref Bound bound in Bounds)
            step[bound.Unknown] += bound.Sign * (bound.Target / bound.OldDistance - bound.OldComplement);
        work.Matrix.Solve(step);
        return AreFinite(step);
    }

    /// <summary>The shares of the step, up to 1, that leave this share of every distance and every complement.</summary>
    public StepLengths LongestSteps(double[] step, double margin, bool hasOneLength = false)
    {
        double primal = 1 - margin;
        double dual = 1 - margin;
        foreach (ref Bound bound in Bounds)
        {
            double distanceLost = -bound.DistanceChange(step) / bound.OldDistance;
            double complementLost = -bound.ComplementChange(step) / bound.OldComplement;
            bool isVariable = bound.Unknown < Point.Variables;
            primal = Max(primal, isVariable ? distanceLost : complementLost);
            dual = Max(dual, isVariable ? complementLost : distanceLost);
        }

        var lengths = new StepLengths((1 - margin) / primal, (1 - margin) / dual);
        return hasOneLength ? StepLengths.Both(lengths.Shorter) : lengths;
    }

    /// <summary>The product d·v of a bound after that much of the step.</summary>
    public double ProductAfter(in Bound bound, double[] step, StepLengths lengths)
    {
        bool isVariable = bound.Unknown < Point.Variables;
        double distance = bound.OldDistance + (isVariable ? lengths.Primal : lengths.Dual) * bound.DistanceChange(step);
        double change = (isVariable ? lengths.Dual : lengths.Primal) * bound.ComplementChange(step);
        return distance * (bound.OldComplement + change);
    }

    /// <summary>
    /// Moves from the origin, and evaluates. Each distance and each complement keeps at least the margin's share of itself,
    /// so that one of a million need not hold back the rest.
    /// </summary>
    public bool Move(double[] step, StepLengths lengths, double margin)
    {
        KktPoint point = Point;
        double[] z = point.Z;
        bool isAffine = work.System.IsAffine;
        for (int i = 0; i < point.Size; i++)
        {
            // The multiplier of a curved equality belongs to the linearisation, so it moves with x.
            bool movesWithX = i < point.Variables || (!isAffine && point.Lower[i] != 0);
            z[i] = Clamp(
                Origin[i] + (movesWithX ? lengths.Primal : lengths.Dual) * step[i],
                point.Lower[i],
                point.Upper[i]
            );
        }

        foreach (ref Bound bound in Bounds)
        {
            int i = bound.Unknown;
            double change = (i < point.Variables ? lengths.Dual : lengths.Primal) * bound.ComplementChange(step);
            bound.Complement = Max(bound.OldComplement + change, margin * bound.OldComplement);
            if (bound.Sign * (z[i] - bound.Place) < margin * bound.OldDistance)
                z[i] = Clamp(bound.Place + bound.Sign * margin * bound.OldDistance, point.Lower[i], point.Upper[i]);
        }

        if (!point.Evaluate())
            return false;

        AbsorbRemainder(lengths);
        return true;
    }

    /// <summary>Σ |imbalance × step|, by which the step says in the units of the goal how far the equations are from being met.</summary>
    public double Decrement(double[] step)
    {
        double sum = 0;
        for (int i = 0; i < Point.Size; i++)
            sum += Math.Abs(Imbalance[i] * step[i]);
        return sum;
    }

    /// <summary>Goes back to the origin.</summary>
    public void Return()
    {
        foreach (ref Bound bound in Bounds)
            bound.Complement = bound.OldComplement;
        Point.MoveTo(Origin);
    }

    /// <summary>The scaled sums of squares of what is left of the variables' equations, and of the rows'.</summary>
    public (double Dual, double Primal) Infeasibilities()
    {
        Balance(residual);
        double dual = work.Scaling.DualLength(residual.AsSpan(0, Point.Variables));
        int rows = Point.Size - Point.Variables;
        return (
            dual,
            WeightedSquares(residual.AsSpan(Point.Variables, rows), work.Scaling.Inverse.AsSpan(Point.Variables))
        );
    }

    /// <summary>The scaled sum of squares of what the linear model missed in a step of that length.</summary>
    public double Remainder(double length)
    {
        StoreRemainder(length, residual);
        return work.Scaling.DualLength(residual);
    }

    /// <summary>
    /// The second-order correction. Curved rows leave a straight step behind, and the same factors give the arc
    /// length × step + length² × bend that follows them. False if the bend is too large to be trusted.
    /// </summary>
    /// <param name="step">The straight step, that much of which the point has just taken.</param>
    /// <param name="length">That share.</param>
    /// <param name="rowsOnly">Whether the variables' equations are left out.</param>
    /// <param name="bend">Receives the bend.</param>
    public bool FindBend(double[] step, double length, bool rowsOnly, double[] bend)
    {
        const double LongestBend = 1e4;
        StoreRemainder(length, bend);
        for (int i = 0; i < Point.Size; i++)
            bend[i] = rowsOnly && i < Point.Variables ? 0 : -bend[i] / (length * length);
        work.Matrix.Solve(bend);
        double bendLength = length * length * work.Scaling.Length(bend.AsSpan(0, Point.Variables));
        return bendLength < LongestBend * work.Scaling.Length(step.AsSpan(0, Point.Variables));
    }

    // A complement that is large, like the slack of a row that is far from binding, takes up what the linear model missed.
    void AbsorbRemainder(StepLengths lengths)
    {
        const double MostChange = 4;
        StoreRemainder(lengths.Primal, residual);
        foreach (ref Bound bound in Bounds)
        {
            bool wasPredicted = bound.Unknown >= Point.Variables || lengths.Primal == lengths.Dual;
            bool isLarge = bound.Complement * work.Scaling.Inverse[bound.Unknown] >= bound.Distance(Point.Z);
            if (!wasPredicted || !isLarge)
                continue;

            double balancing = bound.Complement + bound.Sign * residual[bound.Unknown];
            bound.Complement = Clamp(balancing, bound.Complement / MostChange, bound.Complement * MostChange);
        }
    }

    void StoreRemainder(double length, double[] remainder)
    {
        Balance(remainder);
        AddMultiple(remainder, length - 1, Imbalance);
    }

    void Balance(double[] imbalance)
    {
        for (int i = 0; i < Point.Size; i++)
            imbalance[i] = free[i] ? subproblem.Value(i) : 0;
        foreach (ref Bound bound in Bounds)
            imbalance[bound.Unknown] -= bound.Sign * bound.Complement;
    }
}
