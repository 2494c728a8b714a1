using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Derivatives.Parameters;

namespace QepGen.Analysis.Sensitivities;

/// <summary>
/// The derivatives of wᵀz by all elements of a parameter. With Mᵀμ = w they are Rᵀμ, plus what moving bounds add. The assumptions
/// are those of a <see cref="ForwardSensitivity"/>, and each is tested for all elements at once, by another such product.
/// </summary>
/// <param name="linear">Gives M.</param>
/// <param name="transposed">Solves with Mᵀ.</param>
/// <param name="slopes">Gives R.</param>
/// <param name="boundMoves">The bounds that move.</param>
internal sealed class AdjointSensitivity(
    Linearization linear,
    IterativeRefinement transposed,
    ParameterJacobian slopes,
    BoundMove[] boundMoves
)
{
    // The relative error of a null vector.
    const double NullAccuracy = 1e-6;

    readonly bool[] isUnknown = new bool[slopes.Elements];
    double[] weights = [];
    double[] adjoint = [];
    double adjointNorm;
    double[] gradient = [];

    // For each element, the largest derivative that an adjoint of scaled length 1 can give.
    double[] magnitudes = [];

    /// <summary>Whether a branch on some element makes Φ jump at the point or near it. Then each must be examined alone.</summary>
    public bool HasJump()
    {
        if (!slopes.HasBranches)
            return false;
        double[] direction = Dense.Create(linear.Size, i => linear.Scales.Units[i] * Dense.Draw(4, i));
        return JumpsAt(linear.Z) || JumpsAt(linear.Shifted(ForwardSensitivity.LookAhead, direction));
    }

    /// <param name="ofUnknowns">w, for the variables and the rows.</param>
    public double[] Compute(double[] ofUnknowns)
    {
        weights = ofUnknowns;
        LinearSolution solution = transposed.Solve(weights);
        if (!solution.IsConsistent)
            return Dense.Filled(slopes.Elements, double.NaN);
        adjoint = solution.Vector;
        adjointNorm = transposed.Norm(adjoint);

        slopes.Update(linear.Z);
        gradient = Derivatives(weights, adjoint);
        magnitudes = slopes.SumMagnitudes(linear.Matrix.Scales);
        foreach (BoundMove move in boundMoves)
            magnitudes[move.Element] += Math.Abs(move.Slope) / linear.Scales.Symmetric(move.Variable);

        ExcludeKinksOfWeakUnknowns();
        if (linear.Matrix.NullVector is not null)
            ExcludeWhatSingularityReaches();
        if (linear.System.HasBranches)
            ExcludeKinks(GradientAt(linear.Beside(-1)), GradientAt(linear.Beside(1)));
        if (slopes.HasBranches)
            ExcludeKinks(GradientOnSide(-1), GradientOnSide(1));

        // Adding 0 turns −0 into 0.
        return Dense.Create(gradient.Length, k =>
            isUnknown[k] || !double.IsFinite(gradient[k] + magnitudes[k])
                ? double.NaN
                : Dense.WithoutNegativeZero(gradient[k])
        );
    }

    /// <summary>The derivatives of wᵀz, given its adjoint, with R and M as they are now.</summary>
    double[] Derivatives(double[] w, double[] mu)
    {
        double[] derivatives = slopes.MultiplyTransposed(mu);
        if (boundMoves.Length == 0)
            return derivatives;

        // A held variable moves with its bound, and acts on the free ones through its column of M.
        double[] reaction = linear.Matrix.MultiplyTransposed(mu);
        foreach ((int j, int element, double slope) in boundMoves)
        {
            if (!linear.Active.Free[j])
                derivatives[element] += (w[j] - reaction[j]) * slope;
        }
        return derivatives;
    }

    /// <summary>Holding a weak unknown matters only if the adjoint is not 0 there, and only for elements that move one off its bound.</summary>
    void ExcludeKinksOfWeakUnknowns()
    {
        double noise = Linearization.Noise * adjointNorm;
        if (!linear.Weak.Any(i => Math.Abs(adjoint[i]) > noise * linear.Matrix.Scales[i]))
            return;

        double[] mixture = new double[linear.Size];
        foreach (int i in linear.Weak)
            mixture[i] = Dense.Draw(2, i) / linear.Matrix.Scales[i];
        LinearSolution solution = transposed.Solve(mixture);
        double[] moves = solution.IsConsistent ? Derivatives(mixture, solution.Vector) : [.. magnitudes];
        foreach (BoundMove move in boundMoves)
            moves[move.Element] -= mixture[move.Variable] * move.Slope;
        double threshold = solution.IsConsistent ? Linearization.Noise * transposed.Norm(solution.Vector) : 0;
        Exclude(k => !(Math.Abs(moves[k]) <= threshold * magnitudes[k]));
    }

    /// <summary>An element must leave the system consistent, and have the same derivative at other solutions.</summary>
    void ExcludeWhatSingularityReaches()
    {
        if (transposed.FindNullVector() is { } leftNull)
        {
            double[] inconsistency = Derivatives(new double[linear.Size], leftNull);
            Exclude(k => !(Math.Abs(inconsistency[k]) <= NullAccuracy * magnitudes[k]));
        }

        double[] elsewhere = GradientAt(linear.OtherSolution());
        Exclude(k => !(Math.Abs(elsewhere[k] - gradient[k]) <= Tolerance(k)));
    }

    /// <summary>Where the model is smooth, the gradients on two opposite sides average to the one between.</summary>
    void ExcludeKinks(double[] below, double[] above) =>
        Exclude(k =>
            !(Math.Abs(above[k] + below[k] - 2 * gradient[k]) <= Tolerance(k) + Math.Abs(above[k] - below[k]) / 4)
        );

    double Tolerance(int element) =>
        Linearization.Agreement * Math.Abs(gradient[element]) + Linearization.Noise * adjointNorm * magnitudes[element];

    /// <summary>The gradient at a point close by, after one correction of the adjoint.</summary>
    double[] GradientAt(double[] z)
    {
        double[] change = Dense.Minus(
            linear.Matrix.MultiplyTransposed(adjoint),
            linear.At(z, () => linear.Matrix.MultiplyTransposed(adjoint))
        );
        LinearSolution there = transposed.Solve(Dense.Plus(weights, 1, change));
        slopes.Update(z);
        return there.IsConsistent
            ? linear.At(z, () => Derivatives(weights, there.Vector))
            : Dense.Filled(gradient.Length, double.NaN);
    }

    double[] GradientOnSide(int side)
    {
        slopes.Update(linear.Z, side);
        return Derivatives(weights, adjoint);
    }

    /// <summary>A smooth change grows with the distance between the two sides, and a jump does not.</summary>
    bool JumpsAt(double[] z)
    {
        double[] near = Change(1);
        double[] wide = Change(ForwardSensitivity.WideSide);
        return Enumerable
            .Range(0, near.Length)
            .Any(i =>
                Math.Abs(near[i]) > Math.Max(Linearization.Noise * linear.Scales.ValueUnits[i], Math.Abs(wide[i]) / 2)
            );

        double[] Change(int side) =>
            Dense.Minus(
                slopes.Phi(z, side, ParameterJacobian.AllElements),
                slopes.Phi(z, -side, ParameterJacobian.AllElements)
            );
    }

    void Exclude(Func<int, bool> isReached)
    {
        for (int k = 0; k < isUnknown.Length; k++)
            isUnknown[k] |= isReached(k);
    }
}
