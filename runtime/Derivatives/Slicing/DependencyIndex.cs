using QepGen.Derivatives.Layouts;
using QepGen.Numerics;

namespace QepGen.Derivatives.Slicing;

/// <summary>Follows one player's move to the shared rows and the aggregates that it changes, in time that follows their number.</summary>
internal sealed class DependencyIndex
{
    readonly Layout layout;

    // The shared rows and the aggregates that read each player's variables.
    readonly Groups readersOfPlayer;

    // The results that read each aggregate, on the way to a shared row.
    readonly Groups readersOfAggregate;

    // By result: the last search that met it, and whether the move of that search changes it.
    readonly int[] lastSearch;
    readonly bool[] isChanged;
    readonly FlatList<int> pending = new();
    int search;

    public DependencyIndex(TapeIndex tapeIndex)
    {
        layout = tapeIndex.Layout;
        Dependencies = new(tapeIndex);
        lastSearch = new int[layout.Results];
        isChanged = new bool[layout.Results];
        ReadOnlySpan<int> sharedRows = tapeIndex.RowsOf(Layout.Everyone);

        List<(int Group, int Member)> byPlayer = [];
        foreach (int row in sharedRows)
            ListPlayersReadBy(row, byPlayer);
        for (int aggregate = layout.Outputs; aggregate < layout.Results; aggregate++)
            ListPlayersReadBy(aggregate, byPlayer);
        readersOfPlayer = new(layout.Players, byPlayer);

        List<(int Group, int Member)> byAggregate = [];
        search++;
        foreach (int row in sharedRows)
            ListAggregatesReadBy(row, byAggregate);
        readersOfAggregate = new(layout.Results - layout.Outputs, byAggregate);
    }

    public Dependencies Dependencies { get; }

    /// <summary>Adds the shared rows that a player's move changes, in order.</summary>
    public void AddSharedRows(int player, FlatList<int> rows)
    {
        int first = rows.Count;
        search++;
        Enqueue(readersOfPlayer[player]);
        while (pending.Count > 0)
        {
            int result = pending.Pop();
            if (result < layout.Rows)
                rows.Add(result);
            else
                Enqueue(readersOfAggregate[result - layout.Outputs]);
        }
        rows.Span[first..].Sort();
    }

    /// <summary>Adds to some outputs the aggregates beneath them that a player's move changes.</summary>
    public void AddAggregates(int player, FlatList<int> results)
    {
        search++;
        int outputs = results.Count;
        for (int k = 0; k < outputs; k++)
            VisitDependencies(results[k], player, results);

        // These cost next to nothing, and code from a generator without Pattern.Watch may read them unseen.
        foreach (int reader in readersOfPlayer[player])
        {
            if (reader >= layout.Outputs && Dependencies.IsIncremental(reader))
                VisitAggregate(reader, player, results);
        }
    }

    /// <summary>Whether the last <see cref="AddAggregates"/> added it.</summary>
    public bool Changes(int aggregate) => lastSearch[aggregate] == search && isChanged[aggregate];

    /// <summary>False if this search has met the result before.</summary>
    bool TryMark(int result)
    {
        if (lastSearch[result] == search)
            return false;
        lastSearch[result] = search;
        return true;
    }

    void ListPlayersReadBy(int result, List<(int Group, int Member)> pairs)
    {
        foreach (Dependency dependency in Dependencies.Of(result))
        {
            if (!dependency.IsOnVariable)
                continue;

            // The dependencies are sorted by player, so a repeat can only be the last pair.
            (int, int) pair = (layout.VariableOwners[dependency.Variable], result);
            if (pairs.Count == 0 || pairs[^1] != pair)
                pairs.Add(pair);
        }
    }

    void ListAggregatesReadBy(int result, List<(int Group, int Member)> pairs)
    {
        foreach (Dependency dependency in Dependencies.Of(result))
        {
            if (dependency.IsOnVariable)
                continue;
            pairs.Add((dependency.Aggregate - layout.Outputs, result));
            if (TryMark(dependency.Aggregate))
                ListAggregatesReadBy(dependency.Aggregate, pairs);
        }
    }

    void Enqueue(ReadOnlySpan<int> readers)
    {
        foreach (int reader in readers)
        {
            if (TryMark(reader))
                pending.Add(reader);
        }
    }

    /// <summary>Returns whether the player's move changes the result.</summary>
    /// <remarks>Aggregates cannot call themselves, so the recursion is no deeper than the user's source.</remarks>
    bool VisitDependencies(int result, int player, FlatList<int> changed)
    {
        bool changes = false;
        foreach (Dependency own in Dependencies.On(result, player))
            changes |= own.IsOnVariable || VisitAggregate(own.Aggregate, player, changed);
        foreach (Dependency shared in Dependencies.OnShared(result))
            changes |= VisitAggregate(shared.Aggregate, player, changed);
        return changes;
    }

    bool VisitAggregate(int aggregate, int player, FlatList<int> changed)
    {
        if (TryMark(aggregate))
        {
            isChanged[aggregate] = VisitDependencies(aggregate, player, changed);
            if (isChanged[aggregate])
                changed.Add(aggregate);
        }
        return isChanged[aggregate];
    }
}
