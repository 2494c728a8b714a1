using QepGen.Numerics;
using QepGen.Problems;
using static System.FormattableString;

namespace QepGen;

/// <summary>The settings of <c>Verify</c>. A setting left at null is chosen from the point and the model.</summary>
public sealed record VerifyOptions
{
    /// <summary>See <see cref="Verification.Tolerance"/>. By default ten times the solver's, and at least 1e-7.</summary>
    public double? Tolerance { get; init; }

    /// <summary>
    /// How far a variable may move on a side where it has no bound. By default 10 × max(1, the largest |xᵢ|), and then the
    /// search goes further if the best response lies beyond.
    /// </summary>
    public double? Radius { get; init; }

    /// <summary>From how many scattered points each best response is sought, besides x. By default 16, and 4 above 200 variables.</summary>
    public int? Starts { get; init; }

    /// <summary>Chooses the scattered points.</summary>
    public int Seed { get; init; }

    /// <summary>Whole points from which the search also starts. Each player tries its own part of each, with the others held at x.</summary>
    public IReadOnlyList<double[]>? Candidates { get; init; }

    internal void Validate(KktSystem system, string parameter)
    {
        Require(Tolerance is null or (> 0 and < 1), nameof(Tolerance), Tolerance, "between 0 and 1");
        Require(Radius is null or (> 0 and < double.PositiveInfinity), nameof(Radius), Radius, "positive and finite");
        Require(Starts is not < 0, nameof(Starts), Starts, "0 or more");
        for (int k = 0; k < Candidates?.Count; k++)
        {
            if (
                Candidates[k] is not { } candidate
                || candidate.Length != system.Variables
                || !Vectors.AreFinite(candidate)
            )
                throw new ArgumentException(
                    Invariant(
                        $"Candidates[{k}] must be {system.Variables} finite numbers, one for each variable of {system.Names.Model}."
                    ),
                    parameter
                );
        }

        void Require(bool holds, string name, double? value, string expected)
        {
            if (!holds)
                throw new ArgumentException(Invariant($"{name} is {value}, and must be {expected}."), parameter);
        }
    }
}
