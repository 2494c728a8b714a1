using QepGen.Analysis.Operators;
using QepGen.Numerics;

namespace QepGen.Analysis.Diagnosing;

/// <summary>Whether some gradients are independent, in one sense or another.</summary>
/// <param name="Verdict">Holds if they are.</param>
/// <param name="Weights">If not, scaled weights with which they add up to 0, and which are 0 for the members that play no part.</param>
/// <param name="Suspects">The members that may play a part in any such sum.</param>
internal sealed record Independence(Verdict Verdict, double[] Weights, bool[] Suspects)
{
    public int[] Support => Dense.Indices(Weights.Length, member => Weights[member] != 0);

    public bool[] IsInSupport => Array.ConvertAll(Weights, weight => weight != 0);
}

/// <summary>The gradients of some constraints at one point, as the columns of a scaled matrix A, with the tests of their dependence.</summary>
internal sealed class GradientMatrix(
    ConstraintSet constraints,
    LinearMap map,
    double[] variableScales,
    double[] memberScales,
    CancellationToken cancellationToken
)
{
    /// <summary>Added to AᵀA. Singular values below its root cannot be told from 0.</summary>
    public const double Regularization = 1e-12;

    const int Seed = 7;
    const int MostProjections = 20;

    // Weights of about 1 whose part in the null space is below this have none.
    const double NegligibleWeights = 1e-7;

    // These are shares of the weights' length: what A leaves of a null vector at best, by rounding, and at most.
    const double ExactImage = 1e-14;
    const double RoundedImage = 1e-11;
    const double LargestImage = 1e-6;

    const double UncertaintyMargin = 30;

    // On the central path the weights of a positive dependence stay near 1, and the others fall like the root of the regularisation.
    const double LargeWeight = 1e-3;
    const double SuspectWeight = 1e-5;

    NormalEquations? equations;

    public ConstraintSet Constraints => constraints;

    public LinearMap Map => map;

    public double[] VariableScales => variableScales;

    public double[] MemberScales => memberScales;

    public NormalEquations Equations => equations ??= new NormalEquations(map, cancellationToken);

    public bool[] All => Dense.Filled(constraints.Count, true);

    public Independence LinearIndependence(bool[] chosen)
    {
        bool[] core = SingletonElimination.Remainder(map, chosen);
        Independence found = ProjectOnNullSpace(
            core,
            Dense.Create(core.Length, member => core[member] ? Dense.Draw(Seed, member) : 0)
        );
        return found.Verdict == Verdict.Fails ? found with { Suspects = found.IsInSupport } : found;
    }

    /// <summary>Positive linear independence. The weights' support is the largest that there is.</summary>
    public Independence PositiveIndependence(bool[] chosen, Independence? linear = null)
    {
        linear ??= LinearIndependence(chosen);
        if (linear.Verdict == Verdict.Holds)
            return linear;
        bool[] suspects = linear.Suspects;
        if (NonnegativeLeastSquares.Solve(this, suspects, new double[map.Outputs]) is not { } center)
            return new Independence(Verdict.Unknown, [], suspects);

        bool[] large = WithWeightAbove(LargeWeight, suspects, center);
        Independence found = ProjectOnNullSpace(large, PerturbEqualities(large, center));
        if (found.Verdict == Verdict.Fails && IsPositive(found))
            return found with { Suspects = WithWeightAbove(SuspectWeight, suspects, center) };

        // Gordan's theorem: there is no positive dependence if one direction, here Aλ, has an acute angle with every gradient.
        const double LeastProduct = 10 * Regularization;
        double[] products = map.Transposed.Apply(map.Apply(center));
        bool isAcute = Enumerable
            .Range(0, suspects.Length)
            .Where(member => suspects[member] && constraints.IsInequality[member])
            .All(member => products[member] > LeastProduct);
        return new Independence(
            found.Verdict == Verdict.Holds && isAcute ? Verdict.Holds : Verdict.Unknown,
            [],
            suspects
        );
    }

    /// <summary>Whether no inequality has a negative weight in a dependence.</summary>
    public bool IsPositive(Independence dependence) =>
        dependence.Support.All(member => !constraints.IsInequality[member] || dependence.Weights[member] > 0);

    /// <summary>How much of A × weights the error of the point, and rounding, can explain.</summary>
    public double Error(double[] weights)
    {
        double[] uncertainty = constraints.Uncertainty(Dense.Times(weights, memberScales));
        return UncertaintyMargin * Dense.Norm(Dense.Times(variableScales, uncertainty))
            + RoundedImage * Dense.Norm(weights);
    }

    /// <summary>The equalities among some members, and the inequalities among them whose weight is above a threshold.</summary>
    bool[] WithWeightAbove(double threshold, bool[] members, double[] weights) =>
        Dense.Create(members.Length, k => members[k] && (!constraints.IsInequality[k] || weights[k] > threshold));

    /// <summary>A dependence among equalities alone has the weight 0 at the centre, so it gets a random one, too small to turn a sign.</summary>
    double[] PerturbEqualities(bool[] members, double[] center)
    {
        const double SmallWeight = LargeWeight / 10;
        bool hasInequality = Enumerable.Range(0, members.Length).Any(k => members[k] && constraints.IsInequality[k]);
        double size = hasInequality ? SmallWeight : 1;
        double[] weights = new double[members.Length];
        for (int k = 0; k < weights.Length; k++)
        {
            if (members[k])
                weights[k] = center[k] + (constraints.IsInequality[k] ? 0 : size * Dense.Draw(Seed, k));
        }
        return weights;
    }

    /// <summary>Each round of v −= (AᵀA + δ)⁻¹AᵀAv keeps the part of v in A's null space, and shrinks the rest by δ / (σ² + δ).</summary>
    Independence ProjectOnNullSpace(bool[] chosen, double[] weights)
    {
        if (!chosen.Contains(true))
            return new Independence(Verdict.Holds, [], chosen);
        if (!Equations.Factor(_ => Regularization, chosen))
            return new Independence(Verdict.Unknown, [], chosen);

        for (int round = 0; round < MostProjections; round++)
        {
            double[] image = map.Apply(weights);
            if (round > 0 && Dense.Norm(image) <= ExactImage * Dense.Norm(weights))
                break;
            Vectors.AddMultiple(weights, -1, Equations.Solve(map.Transposed.Apply(image)));
            if (Dense.Norm(weights) < NegligibleWeights)
                return new Independence(Verdict.Holds, [], new bool[chosen.Length]);
        }

        double explained = Math.Min(Error(weights), LargestImage * Dense.Norm(weights));
        if (!(Dense.Norm(map.Apply(weights)) <= explained))
            return new Independence(Verdict.Unknown, [], chosen);

        double largest = Vectors.LargestMagnitude(weights);
        double[] witness = Array.ConvertAll(weights, weight =>
            Math.Abs(weight) > LargestImage * largest ? weight / largest : 0
        );
        return new Independence(Verdict.Fails, witness, chosen);
    }
}
