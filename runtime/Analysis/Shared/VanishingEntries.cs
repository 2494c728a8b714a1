using QepGen.Analysis.Operators;
using QepGen.Problems;

namespace QepGen.Analysis.Shared;

/// <summary>
/// The entries of Φ that vanish with some of their variables, as x² and x·g(y) do with x. Their tangents have constants, but
/// those shrink with x, so they say nothing of its size. Newton's method leaves such an x at a tiny number rather than at 0.
/// </summary>
internal sealed class VanishingEntries
{
    // Within this relative error an entry follows a power law.
    const double PowerLawError = 1e-3;

    // The variables below each of these magnitudes are tried as the ones that vanish.
    static readonly double[] Magnitudes = [double.PositiveInfinity, 1e-4, 1e-8, 1e-12];

    readonly KktPoint point;
    readonly Jacobian jacobian;

    // The first group has all variables.
    readonly List<Group> groups = [];

    /// <param name="point">The point, with multipliers of 0.</param>
    /// <param name="jacobian">Taken there.</param>
    public VanishingEntries(KktPoint point, Jacobian jacobian)
    {
        this.point = point;
        this.jacobian = jacobian;
        foreach (double magnitude in Magnitudes)
            AddGroup(j => Math.Abs(point.Z[j]) < magnitude);
        AddGroup(IsProportionalToOwnEntry);
    }

    /// <summary>The variables whose own entries vanish with them while other variables stay.</summary>
    public IEnumerable<int> Variables =>
        groups.Skip(1).SelectMany(group => group.Entries.Where(i => i < point.Variables && group.Has[i]));

    /// <summary>Sets the number of each such entry to 0.</summary>
    public void Exclude(double[] byEntry)
    {
        foreach (int i in groups.SelectMany(group => group.Entries))
            byEntry[i] = 0;
    }

    /// <summary>Σⱼ |Mᵢⱼ| wⱼ, in which an entry counts only the variables that it vanishes with. Its other slopes vanish too.</summary>
    public void SumMagnitudes(double[] weights, double[] sums)
    {
        jacobian.SumMagnitudes(weights, sums);
        foreach (Group group in groups.Skip(1))
        {
            double[] partialSums = new double[sums.Length];
            jacobian.SumMagnitudes(Dense.Create(point.Size, i => group.Has[i] ? weights[i] : 0), partialSums);
            foreach (int i in group.Entries)
                sums[i] = Math.Min(sums[i], partialSums[i]);
        }
    }

    void AddGroup(Func<int, bool> isMember)
    {
        bool[] has = Dense.Create(point.Size, i => i < point.Variables && point.Z[i] != 0 && isMember(i));
        bool isNew = has.Contains(true) && !groups.Any(group => group.Has.AsSpan().SequenceEqual(has));
        if (!isNew)
            return;

        var halfway = new Secant(point, jacobian, j => has[j] ? -point.Z[j] / 2 : 0);
        groups.Add(new Group(has, Dense.Indices(point.Size, i => IsHomogeneous(i, halfway))));
    }

    /// <summary>Euler's theorem gives the degree that a homogeneous entry must have, and the value halfway tests it.</summary>
    bool IsHomogeneous(int i, Secant halfway)
    {
        double degree = -2 * halfway.Predicted[i] / point.Phi[i];
        double ratio = halfway.Phi[i] / point.Phi[i] * Math.Pow(2, degree);
        return degree >= 1 - PowerLawError && Math.Abs(ratio - 1) <= PowerLawError;
    }

    /// <summary>Whether Fⱼ = Mⱼⱼxⱼ, which shows a vanishing variable in any unit.</summary>
    bool IsProportionalToOwnEntry(int j)
    {
        int first = point.System.Pattern.RowStarts[j];
        int count = point.System.Pattern.RowStarts[j + 1] - first;
        int diagonal = Array.IndexOf(point.System.Pattern.Columns, j, first, count);
        return diagonal >= 0 && Math.Abs(jacobian.Entries[diagonal] * point.Z[j] / point.Phi[j] - 1) <= PowerLawError;
    }

    /// <summary>Some variables, and the entries that vanish with them.</summary>
    sealed record Group(bool[] Has, int[] Entries);
}
