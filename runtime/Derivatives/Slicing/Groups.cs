namespace QepGen.Derivatives.Slicing;

/// <summary>Numbers sorted into groups by a counting sort. Each group keeps the order in which they were given.</summary>
internal sealed class Groups
{
    readonly int[] starts;
    readonly int[] members;

    /// <param name="count">The number of groups.</param>
    /// <param name="pairs">It is enumerated twice.</param>
    public Groups(int count, IEnumerable<(int Group, int Member)> pairs)
    {
        starts = new int[count + 1];
        foreach ((int group, _) in pairs)
            starts[group + 1]++;
        for (int group = 0; group < count; group++)
            starts[group + 1] += starts[group];

        members = new int[starts[count]];
        int[] next = starts[..count];
        foreach ((int group, int member) in pairs)
            members[next[group]++] = member;
    }

    public ReadOnlySpan<int> this[int group] => members.AsSpan(starts[group]..starts[group + 1]);
}
