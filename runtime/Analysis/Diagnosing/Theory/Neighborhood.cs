using QepGen.Analysis.Maps;
using QepGen.Numerics;

namespace QepGen.Analysis.Diagnosing;

/// <summary>
/// The conditions of Definitions 7 and 8 that speak of all points nearby, where MFCQ ⇒ CPLD ⇒ CCP ⇒ WCCP and CPLD ⇒ WCPLD ⇒ WCCP.
/// They are proved from MFCQ or from constant gradients, and refuted along rays that close in on the point.
/// </summary>
internal sealed class Neighborhood(
    Site site,
    LimitPoint limit,
    Gradients gradients,
    Independence positive,
    Ledger ledger
)
{
    const int Rays = 4,
        LargestSearched = 12;

    static readonly double[] Distances = [1e-2, 1e-3, 1e-4];

    readonly Family family = gradients.Family;

    /// <summary>Whether CPLD, and so all four, can be proved of these gradients.</summary>
    public static bool IsProved(Family family, Independence positive) =>
        positive.Verdict == Verdict.Holds
        || Enumerable.Range(0, family.Count).All(member => !positive.Suspects[member] || family.IsConstant(member));

    public void Prove()
    {
        if (!IsProved(family, positive))
            return;
        string reason =
            positive.Verdict == Verdict.Holds
                ? "It follows from MFCQ-QEP."
                : "Only constant gradients can be dependent, and they stay so.";
        foreach (string name in Conditions.OfNeighborhood)
            ledger.Add(name, Verdict.Holds, reason);
    }

    public void Refute(Lazy<ApartDerivatives?> apart)
    {
        if (ledger.Fails(Conditions.BoundedMultipliers))
            ledger.AddLike(
                Conditions.Wccp,
                ledger[Conditions.Mfcq],
                "An approximate KKT point is no KKT point here (Theorem 4)."
            );
        if (positive.Verdict == Verdict.Fails && !ledger.Holds(Conditions.Cpld))
            Search(apart.Value);

        foreach (
            (string weaker, string stronger) in (ReadOnlySpan<(string, string)>)
                [
                    (Conditions.Wccp, Conditions.Wcpld),
                    (Conditions.Wccp, Conditions.Ccp),
                    (Conditions.Ccp, Conditions.Cpld),
                    (Conditions.Wcpld, Conditions.Cpld),
                ]
        )
        {
            if (ledger.Fails(weaker))
                ledger.AddLike(stronger, ledger[weaker], $"It would imply {weaker}.");
        }
        foreach (string name in Conditions.OfNeighborhood)
            ledger.Add(name, Verdict.Unknown, "Nothing proves it, and no witness against it was found.");
    }

    void Search(ApartDerivatives? apart)
    {
        List<Independence> sets = [.. Circuits().Append(positive).DistinctBy(set => string.Join(',', set.Support))];
        for (int ray = 0; ray < Rays && !ledger.Fails(Conditions.Wccp); ray++)
        {
            LinearMap[] together = [.. Distances.Select(distance => family.At(site.System, Along(ray, distance)))];
            LinearMap[]? parted = apart is null
                ? null
                :
                [
                    .. Distances.Select(distance =>
                        family.At(apart.System, [.. Along(Rays + ray, distance), .. Along(ray, distance)])
                    ),
                ];
            if (parted is not null && !parted.All(map => map.IsFinite))
                parted = null;
            if (together.All(map => map.IsFinite))
                Try(sets, together, parted?[0], Conditions.Wcpld, Conditions.Wccp, "with y = x");
            if (parted is not null)
                Try(sets, parted, null, Conditions.Cpld, Conditions.Ccp, "with y apart from x");
        }
    }

    // Rays come in opposite pairs.
    double[] Along(int ray, double distance) =>
        Nearby.Point(
            site.System,
            limit.X,
            j =>
                (1 - 2 * (ray % 2))
                * distance
                * Math.Max(Math.Abs(limit.X[j]), Math.Min(1, site.System.Upper[j] - site.System.Lower[j])),
            new(ray / 2 + 1)
        );

    void Try(List<Independence> sets, LinearMap[] ray, LinearMap? beside, string cpld, string ccp, string where)
    {
        Gradients[] scaled = ledger.Fails(cpld)
            ? []
            : [.. ray.Select(map => family.Scale(map, gradients.VariableScales, beside: beside))];
        foreach (Independence set in sets)
        {
            bool[] chosen = [.. set.Weights.Select(weight => weight != 0)];
            if (!ledger.Fails(cpld) && scaled.All(near => near.Positive(chosen).Verdict == Verdict.Holds))
                ledger.Add(
                    site.Failure(cpld, gradients, set, clause =>
                        $"The {clause} here, but not at ever closer points {where}."
                    )
                );
            if (!ledger.Fails(ccp) && LeavesCone(set.Weights, ray))
                ledger.Add(
                    site.Failure(ccp, gradients, set, clause =>
                        $"The {clause} here, and at ever closer points {where} the cone has a direction that it lacks here."
                    )
                );
        }
    }

    // With the weights of a dependence, the sum of the gradients tends to 0, but its direction lies in every cone on the way.
    bool LeavesCone(double[] weights, LinearMap[] ray)
    {
        double[] unscaled = Norms.Times(weights, gradients.MemberScales),
            here = family.AtLimit.Apply(unscaled);
        double least = 0.05,
            error = gradients.Error(weights) + 1e-9 * Norms.Length(weights);
        foreach (LinearMap near in ray)
        {
            double[] sum =
            [
                .. near.Apply(unscaled).Select((entry, j) => (entry - here[j]) * gradients.VariableScales[j]),
            ];
            double length = Norms.Length(sum);
            if (
                !(length > error)
                || ConeFit.Misfit(gradients, [.. sum.Select(entry => -entry / length)]) is not { } misfit
                || Norms.Length(misfit) < least
            )
                return false;
            least = Math.Max(least, Norms.Length(misfit) / 2);
        }
        return true;
    }

    // A set may stay dependent while a part of it does not. So: vanishing gradients, and in a small set the least parts with each member.
    IEnumerable<Independence> Circuits()
    {
        int[] varying = [.. positive.Support.Where(member => !family.IsConstant(member))];
        if (positive.Support.Length <= LargestSearched)
            return varying.Select(Shrink);
        double[] lengths = Norms.OfRows([gradients.Map.Transposed], Norms.Ones(site.X.Length));
        return varying
            .Where(member => lengths[member] < 1e-6)
            .Take(2)
            .Select(member => gradients.Positive([.. lengths.Select((_, other) => other == member)]))
            .Where(set => set.Verdict == Verdict.Fails);
    }

    Independence Shrink(int kept)
    {
        Independence set = positive;
        foreach (int member in positive.Support)
        {
            if (member == kept || set.Weights[member] == 0)
                continue;
            Independence smaller = gradients.Positive([
                .. set.Weights.Select((weight, other) => weight != 0 && other != member),
            ]);
            if (smaller.Verdict == Verdict.Fails && smaller.Weights[kept] != 0)
                set = smaller;
        }
        return set;
    }
}
