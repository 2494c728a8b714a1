using System.Runtime.Intrinsics;
using QepGen.Numerics;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// The one scaling that makes the unknowns comparable. The model is never rescaled itself. With Dᵢ the change of Φᵢ for a
/// unit of zᵢ, and E a typical product zᵢΦᵢ, the scaled unknown is zᵢ√(Dᵢ/E) and its scaled value is Φᵢ/√(DᵢE).
/// A diagonal d that is added to the scaled matrix is then d·Dᵢ in the user's units.
/// </summary>
internal sealed class DiagonalScaling(Jacobian jacobian, ResidualScales scales)
{
    /// <summary>Every variable counts as moving the goal by at least this share of what the average one does.</summary>
    const double LeastEffect = 1e-2;

    /// <summary>A row's own value counts with this share, which scales a row that is flat or far from binding.</summary>
    const double ValueShare = 1e-3;

    /// <summary>The share of the point's own size that the goal's scale includes.</summary>
    const double PointShare = 1e-2;

    const double Smallest = 1e-150;
    const double Largest = 1e150;

    /// <summary>D.</summary>
    public readonly double[] Diagonal = new double[Lanes.Padded(jacobian.Size)];

    /// <summary>1/D.</summary>
    public readonly double[] Inverse = new double[Lanes.Padded(jacobian.Size)];

    /// <summary>A typical size of each variable; 0 for one that is fixed, and for the rows.</summary>
    public readonly double[] Sizes = new double[Lanes.Padded(jacobian.Size)];

    readonly double[] effects = new double[Lanes.Padded(jacobian.Size)];
    readonly double[] sums = new double[Lanes.Padded(jacobian.Size)];

    // The weight of each squared residual in the merit.
    readonly double[] weights = new double[Lanes.Padded(jacobian.Size)];

    double leastEffect;

    /// <summary>E, in the units of the goal.</summary>
    public double GoalScale { get; private set; } = 1;

    /// <summary>The mean change of the goal when one variable moves by its size.</summary>
    public double MeanEffect { get; private set; } = 1;

    /// <summary>The part of Dⱼ that is the variable's own, without the share of the mean effect.</summary>
    public double OwnDiagonal(int j) => effects[j] / (Sizes[j] * Sizes[j]);

    /// <summary>Whether some variable's own part of D is so small that a regularisation by D could hide its curvature.</summary>
    public bool MayHideCurvature()
    {
        const double Dwarfed = 1e-6;
        for (int j = 0; j < jacobian.System.Variables; j++)
        {
            if (effects.At(j) > 0 && effects.At(j) < Dwarfed * leastEffect)
                return true;
        }

        return false;
    }

    /// <summary>The unit of unknown i.</summary>
    public double Unit(int i) => Math.Sqrt(GoalScale * Inverse[i]);

    /// <summary>Leaves the problem as the user wrote it.</summary>
    public void Reset()
    {
        Array.Fill(Diagonal, 1);
        Array.Fill(Inverse, 1);
        Array.Fill(weights, 1);
        Array.Fill(Sizes, 1);
        GoalScale = 1;
        MeanEffect = 1;
    }

    /// <summary>Takes every scale from the point, and returns its <see cref="Merit"/>.</summary>
    public double Begin(KktPoint point)
    {
        Update(point);
        double merit = Merit(point);
        double goalScale = (merit + PointShare * Length(point.Z)) / point.Size;
        GoalScale = goalScale is > Smallest and < Largest ? goalScale : MeanEffect;
        return merit;
    }

    /// <summary>Takes D afresh from the point, and keeps E.</summary>
    public void Update(KktPoint point)
    {
        jacobian.Update(point);
        scales.Measure(point);
        scales.FindTypicalSizes(point, Sizes);
        double total = MeasureEffects(point);
        MeanEffect = total is > Smallest and < Largest ? total / point.Variables : 1;
        leastEffect = LeastEffect * TypicalEffect(point.Variables);
        Scale(point);
    }

    /// <summary>
    /// If some variable has far outgrown its size, raises the sizes to the point's and renews D. The mean effect stays, so
    /// that one large variable does not stiffen all the others.
    /// </summary>
    public bool FollowGrowth(KktPoint point)
    {
        const double Outgrown = 1e3;
        bool isOutgrown = false;
        for (int j = 0; j < point.Variables; j++)
            isOutgrown |=
                Sizes[j] > 0 && Min(Math.Abs(point.Z[j]), point.Upper[j] - point.Lower[j]) > Outgrown * Sizes[j];
        if (!isOutgrown)
            return false;

        for (int j = 0; j < point.Variables; j++)
            Sizes[j] = Min(Max(Sizes[j], Math.Abs(point.Z[j])), point.Upper[j] - point.Lower[j]);
        jacobian.Update(point);
        scales.Measure(point);
        MeasureEffects(point);
        Scale(point);
        return true;
    }

    /// <summary>Σ wᵢrᵢ² from the first unknown on, where r is the residual of the scaled problem and w is mostly 1/D.</summary>
    public double Merit(KktPoint point, int first = 0)
    {
        double[] z = point.Z;
        Vector256<double> sum = default;
        Vector256<double> counted = Lanes.From(first % Lanes.Width);
        for (int i = first & -Lanes.Width; i < z.Length; i += Lanes.Width)
        {
            Vector256<double> at = z.Load(i);
            Vector256<double> least = Diagonal.Load(i) * (at - point.Upper.Load(i));
            Vector256<double> most = Diagonal.Load(i) * (at - point.Lower.Load(i));
            Vector256<double> residual = point.Phi.Load(i).Clamp(least, most);
            sum += (residual * residual * weights.Load(i)) & counted;
            counted = Vector256<double>.AllBitsSet;
        }

        return sum.Total();
    }

    /// <summary>One entry of the scaled problem's residual, in the units of Φᵢ.</summary>
    public double ResidualOf(KktPoint point, int i) =>
        Clamp(point.Phi[i], Diagonal[i] * (point.Z[i] - point.Upper[i]), Diagonal[i] * (point.Z[i] - point.Lower[i]));

    /// <summary>Copies a point, with each unknown on the bound that a scaled gradient step would take it to, and evaluates.</summary>
    public bool PutOnBounds(KktPoint point, KktPoint copy)
    {
        for (int i = 0; i < point.Size; i++)
        {
            double target = point.Z[i] - point.Phi[i] * Inverse[i];
            double inside = Clamp(target, point.Lower[i], point.Upper[i]);
            copy.Z[i] = inside == target ? point.Z[i] : inside;
        }

        return copy.Evaluate();
    }

    /// <summary>Σ Dᵢvᵢ², the squared length of a vector of the first unknowns.</summary>
    public double Length(ReadOnlySpan<double> vector) => WeightedSquares(vector, Diagonal);

    /// <summary>Σ vᵢ²/Dᵢ, the squared length of a vector of the first values.</summary>
    public double DualLength(ReadOnlySpan<double> values) => WeightedSquares(values, Inverse);

    /// <summary>One of those sums as the root mean square of the scaled entries.</summary>
    public double Mean(double sum) => Math.Sqrt(sum / (GoalScale * Math.Max(1, jacobian.Size)));

    // With sizes s, variable j moves the goal by about sⱼ(Σ |Hⱼₖ| sₖ + the terms of rⱼ). That effect over sⱼ² is Dⱼ.
    double MeasureEffects(KktPoint point)
    {
        jacobian.SumMagnitudes(Sizes, effects);
        double total = 0;
        for (int j = 0; j < point.Variables; j++)
        {
            effects.At(j) = Sizes.At(j) * (effects.At(j) + scales.Terms.At(j));
            total += effects.At(j);
        }

        return total;
    }

    // A power mean of the effects that are not 0, which one variable with a wrong size does not sway.
    double TypicalEffect(int variables)
    {
        double sum = 0;
        int count = 0;
        for (int j = 0; j < variables; j++)
        {
            sum += Math.Sqrt(Math.Sqrt(effects.At(j)));
            count += effects.At(j) > 0 ? 1 : 0;
        }

        double square = sum * sum / ((double)count * count);
        double typical = square * square;
        return typical > Smallest ? Min(typical, MeanEffect) : MeanEffect;
    }

    void Scale(KktPoint point)
    {
        for (int j = 0; j < point.Variables; j++)
        {
            double size = Sizes.At(j);
            Set(j, size > 0 ? (effects.At(j) + leastEffect) / (size * size) : 1);

            // A fixed variable counts in no norm of values, and in no row's scale.
            if (size == 0)
                Inverse.At(j) = 0;
        }

        if (point.Size > point.Variables)
            ScaleRows(point);

        Inverse.CopyInto(weights);
        if (point.Size == point.Variables && !point.System.IsMinimization && !point.System.IsAffine)
            WeighEquationsAlike(point.Variables);
    }

    // Without rows or a common goal, a factor on one entry of F changes nothing. So each counts by its relative error.
    void WeighEquationsAlike(int variables)
    {
        for (int j = 0; j < variables; j++)
            weights.At(j) *= MeanEffect / (effects.At(j) + leastEffect);
    }

    // A row's scale is its diagonal entry of J D⁻¹ Jᵀ. The rows' own scales do not enter, since M has 0 there.
    void ScaleRows(KktPoint point)
    {
        jacobian.SumSquares(Inverse, sums, first: point.Variables);
        double weight = ValueShare * ValueShare / MeanEffect;
        for (int i = point.Variables; i < point.Size; i++)
        {
            double square = point.Phi.At(i) * point.Phi.At(i);
            Set(i, sums.At(i) > 0 ? sums.At(i) + weight * square : weight * Max(1, square));
        }
    }

    void Set(int i, double scale)
    {
        double inRange = scale > Smallest ? Min(scale, Largest) : Smallest;
        Diagonal.At(i) = inRange;
        Inverse.At(i) = 1 / inRange;
    }
}
