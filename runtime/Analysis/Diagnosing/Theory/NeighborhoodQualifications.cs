using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;

namespace QepGen.Analysis.Diagnosing;

/// <summary>
/// The conditions of Definitions 7 and 8 that speak of all points nearby, where MFCQ ⇒ CPLD ⇒ CCP ⇒ WCCP and CPLD ⇒ WCPLD ⇒ WCCP.
/// They are proved from MFCQ or from constant gradients, and refuted along rays that close in on the point.
/// </summary>
internal sealed class NeighborhoodQualifications(
    DiagnosedPoint point,
    LimitPoint limit,
    GradientMatrix gradients,
    Independence positive,
    FindingSet findings
)
{
    const int Rays = 4;

    // Only in a dependent set of up to this size are minimal dependent subsets sought.
    const int LargestSearchedSet = 12;

    // A scaled gradient this short vanishes.
    const double VanishingLength = 1e-6;

    // A unit vector this far from the cone lies outside it.
    const double LeastDistanceFromCone = 0.05;

    // As a share of the weights, the sum of gradients is too short to have a direction.
    const double ShortestSum = 1e-9;

    // In the variables' units.
    static readonly double[] Distances = [1e-2, 1e-3, 1e-4];

    static readonly (string Weaker, string Stronger)[] Implications =
    [
        (Conditions.Wccp, Conditions.Wcpld),
        (Conditions.Wccp, Conditions.Ccp),
        (Conditions.Ccp, Conditions.Cpld),
        (Conditions.Wcpld, Conditions.Cpld),
    ];

    readonly ConstraintSet constraints = gradients.Constraints;

    /// <summary>Whether CPLD, and so all four, can be proved of these gradients.</summary>
    public static bool IsProved(ConstraintSet constraints, Independence positive) =>
        positive.Verdict == Verdict.Holds
        || Enumerable
            .Range(0, constraints.Count)
            .All(member => !positive.Suspects[member] || constraints.IsConstant(member));

    public void Prove()
    {
        if (!IsProved(constraints, positive))
            return;
        string reason =
            positive.Verdict == Verdict.Holds
                ? "It follows from MFCQ-QEP."
                : "Only constant gradients can be dependent, and they stay so.";
        foreach (string name in Conditions.OfNeighborhood)
            findings.Add(name, Verdict.Holds, reason);
    }

    public void Refute(Lazy<DecoupledDerivatives?> decoupled)
    {
        if (findings.Fails(Conditions.BoundedMultipliers))
            findings.AddLike(
                Conditions.Wccp,
                findings[Conditions.Mfcq],
                "An approximate KKT point is no KKT point here (Theorem 4)."
            );
        if (positive.Verdict == Verdict.Fails && !findings.Holds(Conditions.Cpld))
            SearchRays(decoupled.Value);

        foreach ((string weaker, string stronger) in Implications)
        {
            if (findings.Fails(weaker))
                findings.AddLike(stronger, findings[weaker], $"It would imply {weaker}.");
        }
        foreach (string name in Conditions.OfNeighborhood)
            findings.Add(name, Verdict.Unknown, "Nothing proves it, and no witness against it was found.");
    }

    void SearchRays(DecoupledDerivatives? decoupled)
    {
        List<Independence> dependences =
        [
            .. Circuits().Append(positive).DistinctBy(set => string.Join(',', set.Support)),
        ];
        for (int ray = 0; ray < Rays && !findings.Fails(Conditions.Wccp); ray++)
        {
            LinearMap[] together = Array.ConvertAll(Distances, distance =>
                constraints.GradientsAt(point.System, OnRay(ray, distance))
            );
            LinearMap[]? apart = decoupled is null ? null : GradientsApart(decoupled, ray);
            if (together.All(map => map.IsFinite))
                TestRay(dependences, together, apart?[0], Conditions.Wcpld, Conditions.Wccp, "with y = x");
            if (apart is not null)
                TestRay(dependences, apart, null, Conditions.Cpld, Conditions.Ccp, "with y apart from x");
        }
    }

    /// <summary>The gradients with x on a ray and y on another; null if some are not finite.</summary>
    LinearMap[]? GradientsApart(DecoupledDerivatives decoupled, int ray)
    {
        LinearMap[] maps = Array.ConvertAll(Distances, distance =>
            constraints.GradientsAt(decoupled.System, [.. OnRay(Rays + ray, distance), .. OnRay(ray, distance)])
        );
        return maps.All(map => map.IsFinite) ? maps : null;
    }

    /// <summary>Rays come in opposite pairs.</summary>
    double[] OnRay(int ray, double distance)
    {
        double signedDistance = ray % 2 == 0 ? distance : -distance;
        return Sampling.Perturb(
            point.System,
            limit.X,
            j => signedDistance * point.Scales.Unit(j),
            new Random(ray / 2 + 1)
        );
    }

    void TestRay(
        List<Independence> dependences,
        LinearMap[] ray,
        LinearMap? reference,
        string cpld,
        string ccp,
        string where
    )
    {
        GradientMatrix[] scaled = findings.Fails(cpld)
            ? []
            : Array.ConvertAll(ray, map => constraints.Scale(map, gradients.VariableScales, reference: reference));
        foreach (Independence dependence in dependences)
        {
            bool[] support = dependence.IsInSupport;
            if (
                !findings.Fails(cpld) && scaled.All(near => near.PositiveIndependence(support).Verdict == Verdict.Holds)
            )
                findings.Add(
                    point.Failure(cpld, gradients, dependence, $" here, but not at ever closer points {where}")
                );

            if (!findings.Fails(ccp) && LeavesCone(dependence.Weights, ray))
            {
                string ending = $" here, and at ever closer points {where} the cone has a direction that it lacks here";
                findings.Add(point.Failure(ccp, gradients, dependence, ending));
            }
        }
    }

    /// <summary>With the weights of a dependence, the sum of the gradients tends to 0, but its direction lies in every cone on the way.</summary>
    bool LeavesCone(double[] weights, LinearMap[] ray)
    {
        double[] unscaled = Dense.Times(weights, gradients.MemberScales);
        double[] sumHere = constraints.AtLimit.Apply(unscaled);
        double error = gradients.Error(weights) + ShortestSum * Dense.Norm(weights);
        double leastDistance = LeastDistanceFromCone;
        foreach (LinearMap near in ray)
        {
            double[] sum = Dense.Times(Dense.Minus(near.Apply(unscaled), sumHere), gradients.VariableScales);
            double length = Dense.Norm(sum);
            if (!(length > error))
                return false;

            double[]? outside = NonnegativeLeastSquares.LeastResidual(gradients, Dense.Times(-1 / length, sum));
            if (outside is null || Dense.Norm(outside) < leastDistance)
                return false;

            // The distance must not fade as the ray closes in.
            leastDistance = Math.Max(leastDistance, Dense.Norm(outside) / 2);
        }
        return true;
    }

    /// <summary>
    /// A set may stay dependent while a part of it does not. So these are tested too: in a small set a minimal dependent subset
    /// with each member, and in a large one some vanishing gradients.
    /// </summary>
    IEnumerable<Independence> Circuits()
    {
        int[] varying = [.. positive.Support.Where(member => !constraints.IsConstant(member))];
        if (positive.Support.Length <= LargestSearchedSet)
            return varying.Select(CircuitWith);

        double[] lengths = RowNorms.Of([gradients.Map.Transposed], Dense.Ones(point.X.Length));
        return varying
            .Where(member => lengths[member] < VanishingLength)
            .Take(2)
            .Select(member => gradients.PositiveIndependence(Dense.Create(lengths.Length, other => other == member)))
            .Where(set => set.Verdict == Verdict.Fails);
    }

    Independence CircuitWith(int kept)
    {
        Independence set = positive;
        foreach (int member in positive.Support)
        {
            if (member == kept || set.Weights[member] == 0)
                continue;
            bool[] others = set.IsInSupport;
            others[member] = false;
            Independence smaller = gradients.PositiveIndependence(others);
            if (smaller.Verdict == Verdict.Fails && smaller.Weights[kept] != 0)
                set = smaller;
        }
        return set;
    }
}
