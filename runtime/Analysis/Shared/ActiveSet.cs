using QepGen.Analysis.Operators;
using QepGen.Problems;

namespace QepGen.Analysis.Shared;

/// <summary>
/// Which unknowns of z = (x, λ) are free, with Φᵢ = 0, and which are held on a bound by a positive dual. One that is on its
/// bound with a dual of 0 is weakly active, and counts as free.
/// </summary>
internal sealed class ActiveSet
{
    // Well above the error of a point after Newton's method, and well below that of a solve.
    const double Negligible = 1e-9;

    readonly KktPoint point;
    readonly UnknownScales scales;

    public ActiveSet(KktPoint point, UnknownScales scales)
    {
        this.point = point;
        this.scales = scales;
        Free = new bool[point.Size];
        Update();
    }

    public bool[] Free { get; }

    /// <summary>Reads the set off the point, and puts the held unknowns exactly on their bounds. True if the set changed.</summary>
    public bool Update()
    {
        bool hasChanged = false;
        for (int i = 0; i < Free.Length; i++)
        {
            bool isFree = !IsFixed(i) && Dual(i) <= Math.Max(Slack(i), Negligible);
            hasChanged |= isFree != Free[i];
            Free[i] = isFree;
            if (!isFree)
                point.Z[i] = Inward(i) > 0 ? point.Lower[i] : point.Upper[i];
        }
        return hasChanged;
    }

    /// <summary>The unknowns that have neither slack nor a dual, at the point as it is now.</summary>
    public int[] FindWeak() =>
        Dense.Indices(Free.Length, i => !IsFixed(i) && (Free[i] ? Slack(i) : Dual(i)) <= Negligible);

    /// <summary>The direction away from the nearer bound: 1 for the lower, and −1 for the upper.</summary>
    public int Inward(int i) => point.Z[i] - point.Lower[i] <= point.Upper[i] - point.Z[i] ? 1 : -1;

    public bool IsFixed(int i) => point.Lower[i] == point.Upper[i];

    double Slack(int i) => point.DistanceToBound(i) / Math.Min(scales.Units[i], point.Upper[i] - point.Lower[i]);

    double Dual(int i) => Inward(i) * point.Phi[i] / scales.ValueUnits[i];
}
