using QepGen.Analysis.Maps;
using QepGen.Numerics;

namespace QepGen.Analysis.Diagnosing;

/// <summary>Whether some gradients are independent, in one sense or another.</summary>
/// <param name="Verdict">Holds if they are.</param>
/// <param name="Weights">If not, scaled weights with which they add up to 0, and which are 0 for the members that play no part.</param>
/// <param name="Suspects">The members that may play a part in any such sum.</param>
internal sealed record Independence(Verdict Verdict, double[] Weights, bool[] Suspects)
{
    public int[] Support => [.. Enumerable.Range(0, Weights.Length).Where(member => Weights[member] != 0)];
}

/// <summary>A family's gradients at one point, as the columns of a scaled matrix A, with the tests of their dependence.</summary>
internal sealed class Gradients(
    Family family,
    LinearMap map,
    double[] variableScales,
    double[] memberScales,
    CancellationToken cancellationToken
)
{
    /// <summary>Added to AᵀA. Singular values below its root cannot be told from 0.</summary>
    public const double Shift = 1e-12;

    const double Negligible = 1e-7;

    NormalEquations? equations;

    public Family Family => family;

    public LinearMap Map => map;

    public double[] VariableScales => variableScales;

    public double[] MemberScales => memberScales;

    public NormalEquations Equations => equations ??= new(map, cancellationToken);

    public bool[] All => [.. Enumerable.Repeat(true, family.Count)];

    public Independence Linear(bool[] chosen)
    {
        bool[] left = Peeling.Remainder(map, chosen);
        Independence found = Judge(left, [.. left.Select((isLeft, member) => isLeft ? Norms.Draw(7, member) : 0)]);
        return found.Verdict == Verdict.Fails
            ? found with
            {
                Suspects = [.. found.Weights.Select(weight => weight != 0)],
            }
            : found;
    }

    /// <summary>Positive linear independence. The weights' support is the largest that there is.</summary>
    public Independence Positive(bool[] chosen, Independence? linear = null)
    {
        linear ??= Linear(chosen);
        bool[] suspects = linear.Suspects,
            isSigned = family.IsSigned;
        if (linear.Verdict == Verdict.Holds)
            return linear;

        // On the central path, the weights of a positive dependence stay near 1, and the others fall like √Shift.
        if (ConeFit.Solve(this, suspects, new double[map.Outputs]) is not { } center)
            return new(Verdict.Unknown, [], suspects);
        bool[] large =
        [
            .. suspects.Select((isSuspect, member) => isSuspect && (!isSigned[member] || center[member] > 1e-3)),
        ];
        double jitter = large.Where((isLarge, member) => isLarge && isSigned[member]).Any() ? 1e-4 : 1;
        Independence found = Judge(
            large,
            [
                .. large.Select(
                    (isLarge, member) =>
                        !isLarge ? 0 : center[member] + (isSigned[member] ? 0 : jitter * Norms.Draw(7, member))
                ),
            ]
        );
        suspects =
        [
            .. suspects.Select((isSuspect, member) => isSuspect && (!isSigned[member] || center[member] > 1e-5)),
        ];
        if (
            found.Verdict == Verdict.Fails
            && found.Support.All(member => !isSigned[member] || found.Weights[member] > 0)
        )
            return found with { Suspects = suspects };

        // Gordan's theorem: there is no positive dependence if one direction, here Aλ, has an acute angle with every gradient.
        double[] slopes = map.Transposed.Apply(map.Apply(center));
        bool isAcute = linear
            .Suspects.Select((isSuspect, member) => !isSuspect || !isSigned[member] || slopes[member] > 10 * Shift)
            .All(holds => holds);
        return new(found.Verdict == Verdict.Holds && isAcute ? Verdict.Holds : Verdict.Unknown, [], linear.Suspects);
    }

    /// <summary>How much of A × weights the error of the point, and rounding, can explain.</summary>
    public double Error(double[] weights) =>
        30 * Norms.Length(Norms.Times(variableScales, family.Blur(Norms.Times(weights, memberScales))))
        + 1e-11 * Norms.Length(weights);

    // Each round of v −= (AᵀA + δ)⁻¹AᵀAv keeps the part of v in A's null space, and shrinks the rest by δ / (σ² + δ).
    Independence Judge(bool[] chosen, double[] weights)
    {
        if (!chosen.Contains(true))
            return new(Verdict.Holds, [], chosen);
        if (!Equations.Factor(_ => Shift, chosen))
            return new(Verdict.Unknown, [], chosen);
        for (int round = 0; round < 20; round++)
        {
            double[] image = map.Apply(weights);
            if (round > 0 && Norms.Length(image) <= 1e-14 * Norms.Length(weights))
                break;
            Vectors.AddMultiple(weights, -1, Equations.Solve(map.Transposed.Apply(image)));
            if (Norms.Length(weights) < Negligible)
                return new(Verdict.Holds, [], new bool[chosen.Length]);
        }
        if (!(Norms.Length(map.Apply(weights)) <= Math.Min(Error(weights), 1e-6 * Norms.Length(weights))))
            return new(Verdict.Unknown, [], chosen);
        double largest = Vectors.LargestMagnitude(weights);
        return new(
            Verdict.Fails,
            [.. weights.Select(weight => Math.Abs(weight) > 1e-6 * largest ? weight / largest : 0)],
            chosen
        );
    }
}
