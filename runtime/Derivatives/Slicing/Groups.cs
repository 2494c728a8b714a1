namespace QepGen.Derivatives.Slicing;

/// <summary>Numbers grouped by a small key, each group in the order in which they were given.</summary>
internal sealed class Groups
{
    readonly int[] starts,
        members;

    /// <param name="keys">Every key is below this.</param>
    /// <param name="pairs">It is enumerated twice.</param>
    public Groups(int keys, IEnumerable<(int Key, int Member)> pairs)
    {
        starts = new int[keys + 2];
        foreach ((int key, _) in pairs)
            starts[key + 2]++;
        for (int key = 2; key < starts.Length; key++)
            starts[key] += starts[key - 1];
        members = new int[starts[^1]];
        foreach ((int key, int member) in pairs)
            members[starts[key + 1]++] = member;
    }

    public ReadOnlySpan<int> this[int key] => members.AsSpan(starts[key]..starts[key + 1]);
}
