using QepGen.Derivatives.Reading;

namespace QepGen.Derivatives.Slicing;

/// <summary>A unit to run; or, where <paramref name="Item"/> is not −1, a linear item to update from a range of terms.</summary>
internal readonly record struct Part(int Unit, int Item = -1, int FirstTerm = 0, int EndTerm = 0);

/// <summary>What has to be computed again, in order, when one chooser moves and some outputs are wanted.</summary>
internal sealed class Excerpt(Catalog catalog)
{
    // Up to here, every player simply runs all the aggregates.
    const int FewPlayers = 8,
        LittleWork = 1 << 16;

    readonly FlatList<int> items = new(),
        order = new();

    readonly Influence? influence =
        catalog.Layout.Players > FewPlayers
        && (long)catalog.Layout.Players * catalog.Recording.Tokens.Length > LittleWork
            ? new(catalog)
            : null;

    public int Chooser { get; private set; }

    /// <summary>The rows that were asked for and that bind the chooser.</summary>
    public FlatList<int> Rows { get; } = new();

    public FlatList<Part> Parts { get; } = new();

    public FlatList<Dependency> Terms { get; } = new();

    /// <summary>Catches up with the recording's constants.</summary>
    public void ReadSlopes() => influence?.Dependencies.ReadSlopes();

    /// <summary>Selects a chooser's cost and own rows, which for everyone are the shared ones.</summary>
    /// <param name="chooser">Who moves.</param>
    /// <param name="withSharedRows">Whether a player needs the shared rows too.</param>
    public void Select(int chooser, bool withSharedRows)
    {
        (Chooser, Rows.Count, items.Count) = (chooser, 0, 0);
        Influence? local = chooser == Layout.Everyone ? null : influence;
        foreach (int row in catalog.RowsOf(chooser))
            Rows.Add(row);
        if (withSharedRows && chooser != Layout.Everyone)
            AddSharedRows();

        foreach (int row in Rows.Span)
            items.Add(row);
        if (catalog.CostOf(chooser) is >= 0 and int cost)
            items.Add(cost);
        if (local is null)
            AddAllAggregates();
        else
            local.AddAggregates(chooser, items);
        Arrange(local);
    }

    void AddSharedRows()
    {
        if (influence is not null)
        {
            influence.FindSharedRows(Chooser, Rows);
            return;
        }
        foreach (int row in catalog.RowsOf(Layout.Everyone))
            Rows.Add(row);
    }

    void AddAllAggregates()
    {
        for (int item = catalog.Layout.Outputs; item < catalog.Items.Length; item++)
            items.Add(item);
    }

    void Arrange(Influence? local)
    {
        order.Count = Parts.Count = Terms.Count = 0;
        foreach (int item in items.Span)
            order.Add(catalog.Items[item].Unit);
        order.Span.Sort(items.Span);
        for (int first = 0, end = 0; first < items.Count; first = end)
        {
            bool incremental = local is not null;
            for (; end < items.Count && order[end] == order[first]; end++)
                incremental = incremental && local!.Dependencies.IsIncremental(items[end]);
            if (incremental)
                AddUpdates(local!, first, end);
            else
                Parts.Add(new(order[first]));
        }
    }

    // Within a unit, an aggregate comes before whatever reads it, even a row that is the aggregate itself.
    void AddUpdates(Influence local, int first, int end)
    {
        int unit = order[first];
        for (int k = first; k < end; k++)
            order[k] = 2 * catalog.Items[items[k]].Input + (items[k] < catalog.Layout.Outputs ? 1 : 0);
        order.Span[first..end].Sort(items.Span[first..end]);
        foreach (int item in items.Span[first..end])
        {
            int firstTerm = Terms.Count;
            foreach (Dependency read in local.Dependencies.On(item, Chooser))
                Terms.Add(read);
            foreach (Dependency read in local.Dependencies.OnShared(item))
            {
                if (local.Changes(~read.Source))
                    Terms.Add(read);
            }
            Parts.Add(new(unit, item, firstTerm, Terms.Count));
        }
    }
}
