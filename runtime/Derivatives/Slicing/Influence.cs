using QepGen.Derivatives.Reading;

namespace QepGen.Derivatives.Slicing;

/// <summary>Follows one player's move to the shared rows and the aggregates that it changes, in time that follows their number.</summary>
internal sealed class Influence
{
    readonly Layout layout;

    // The shared rows and aggregates that read each player's variables; those that read each aggregate on the way to a shared row.
    readonly Groups ofPlayer,
        ofAggregate;

    // An item has been looked at if its mark is ± the current one, and changes if that is +.
    readonly int[] marks;
    readonly FlatList<int> pending = new();
    int mark,
        player;

    public Influence(Catalog catalog)
    {
        (layout, Dependencies, marks) = (catalog.Layout, new(catalog), new int[catalog.Items.Length]);
        List<(int, int)> byPlayer = [],
            byAggregate = [];
        foreach (int row in catalog.RowsOf(Layout.Everyone))
            ListPlayers(row);
        for (int item = layout.Outputs; item < marks.Length; item++)
            ListPlayers(item);
        foreach (int row in catalog.RowsOf(Layout.Everyone))
            ListAggregates(row);
        (ofPlayer, ofAggregate, mark) = (
            new(layout.Players, byPlayer),
            new(marks.Length - layout.Outputs, byAggregate),
            1
        );

        void ListPlayers(int item)
        {
            foreach (Dependency read in Dependencies.Of(item))
            {
                if (read.Source < 0)
                    continue;
                (int, int) pair = (layout.ChooserOf[read.Source], item);
                if (byPlayer.Count == 0 || byPlayer[^1] != pair)
                    byPlayer.Add(pair);
            }
        }

        void ListAggregates(int item)
        {
            marks[item] = 1;
            foreach (Dependency read in Dependencies.Of(item))
            {
                if (read.Source >= 0)
                    continue;
                byAggregate.Add((~read.Source - layout.Outputs, item));
                if (marks[~read.Source] == 0)
                    ListAggregates(~read.Source);
            }
        }
    }

    public Dependencies Dependencies { get; }

    /// <summary>Adds the shared rows that a player's move changes, in order.</summary>
    public void FindSharedRows(int mover, FlatList<int> rows)
    {
        int first = rows.Count;
        mark++;
        Raise(ofPlayer[mover]);
        while (pending.Count > 0)
        {
            int item = pending.Pop();
            if (item < layout.Rows)
                rows.Add(item);
            else
                Raise(ofAggregate[item - layout.Outputs]);
        }
        rows.Span[first..].Sort();
    }

    /// <summary>Adds to some outputs the aggregates beneath them that a player's move changes.</summary>
    public void AddAggregates(int mover, FlatList<int> items)
    {
        (player, mark) = (mover, mark + 1);
        for (int k = 0, outputs = items.Count; k < outputs; k++)
            Descend(items[k], items);

        // These cost next to nothing, and code from a generator without Pattern.Watch may read them unseen.
        foreach (int item in ofPlayer[mover])
        {
            if (item >= layout.Outputs && Dependencies.IsIncremental(item))
                Visit(item, items);
        }
    }

    /// <summary>Whether the last <see cref="AddAggregates"/> added it.</summary>
    public bool Changes(int aggregate) => marks[aggregate] == mark;

    void Raise(ReadOnlySpan<int> readers)
    {
        foreach (int item in readers)
        {
            if (marks[item] != mark)
                pending.Add(item);
            marks[item] = mark;
        }
    }

    // Aggregates cannot call themselves, so the recursion is no deeper than the user's source.
    bool Descend(int item, FlatList<int> items)
    {
        bool changes = false;
        foreach (Dependency read in Dependencies.On(item, player))
            changes |= read.Source >= 0 || Visit(~read.Source, items);
        foreach (Dependency read in Dependencies.OnShared(item))
            changes |= Visit(~read.Source, items);
        return changes;
    }

    bool Visit(int aggregate, FlatList<int> items)
    {
        if (Math.Abs(marks[aggregate]) == mark)
            return Changes(aggregate);
        marks[aggregate] = Descend(aggregate, items) ? mark : -mark;
        if (Changes(aggregate))
            items.Add(aggregate);
        return Changes(aggregate);
    }
}
