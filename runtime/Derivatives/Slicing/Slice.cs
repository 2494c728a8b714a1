using QepGen.Derivatives.Layouts;
using QepGen.Numerics;

namespace QepGen.Derivatives.Slicing;

/// <summary>One step of a slice: a unit to run, or one of its linear results to update from a range of the slice's terms.</summary>
/// <param name="Unit">The unit.</param>
/// <param name="Result">The result to update, or −1 to run the unit.</param>
/// <param name="FirstTerm">The first term.</param>
/// <param name="EndTerm">The end of the terms.</param>
internal readonly record struct Part(int Unit, int Result = -1, int FirstTerm = 0, int EndTerm = 0)
{
    public bool IsUpdate => Result >= 0;
}

/// <summary>A program slice: what has to be computed again, in order, when one player moves and some outputs are wanted.</summary>
internal sealed class Slice(TapeIndex tapeIndex)
{
    // With so few players, or so few tokens for all of them together, every player simply runs all the aggregates.
    const int FewPlayers = 8;
    const int LittleWork = 1 << 16;

    readonly DependencyIndex? index = IsWorthIndexing(tapeIndex) ? new(tapeIndex) : null;

    // The results to compute, and a key to sort each by.
    readonly FlatList<int> results = new();
    readonly FlatList<int> keys = new();

    readonly FlatList<Dependency> terms = new();

    /// <summary>The player who moves, or <see cref="Layout.Everyone"/>.</summary>
    public int Player { get; private set; }

    /// <summary>The rows that were asked for and that bind the player.</summary>
    public FlatList<int> Rows { get; } = new();

    public FlatList<Part> Parts { get; } = new();

    /// <summary>What a linear result is updated from.</summary>
    public ReadOnlySpan<Dependency> TermsOf(Part part) => terms.Span[part.FirstTerm..part.EndTerm];

    /// <summary>Catches up with the tape's constants.</summary>
    public void ReadPartials() => index?.Dependencies.ReadPartials();

    /// <summary>Selects a player's cost and own rows, which for everyone are the shared ones.</summary>
    /// <param name="player">Who moves.</param>
    /// <param name="withSharedRows">Whether a single player needs the shared rows too.</param>
    public void Select(int player, bool withSharedRows)
    {
        Player = player;
        SelectRows(withSharedRows);

        results.Count = 0;
        foreach (int row in Rows.Span)
            results.Add(row);
        int cost = tapeIndex.CostOf(player);
        if (cost >= 0)
            results.Add(cost);

        // When everyone moves, everything changes.
        DependencyIndex? usedIndex = player == Layout.Everyone ? null : index;
        if (usedIndex is null)
            AddAllAggregates();
        else
            usedIndex.AddAggregates(player, results);
        ArrangeParts(usedIndex);
    }

    static bool IsWorthIndexing(TapeIndex tapeIndex)
    {
        long players = tapeIndex.Layout.Players;
        return players > FewPlayers && players * tapeIndex.Recording.Tokens.Length > LittleWork;
    }

    void SelectRows(bool withSharedRows)
    {
        Rows.Count = 0;
        AddRowsOf(Player);
        if (!withSharedRows || Player == Layout.Everyone)
            return;
        if (index is null)
            AddRowsOf(Layout.Everyone);
        else
            index.AddSharedRows(Player, Rows);
    }

    void AddRowsOf(int player)
    {
        foreach (int row in tapeIndex.RowsOf(player))
            Rows.Add(row);
    }

    void AddAllAggregates()
    {
        for (int aggregate = tapeIndex.Layout.Outputs; aggregate < tapeIndex.Layout.Results; aggregate++)
            results.Add(aggregate);
    }

    /// <summary>Goes through the results unit by unit. A unit is run unless all that is wanted of it can be updated.</summary>
    void ArrangeParts(DependencyIndex? usedIndex)
    {
        Parts.Count = 0;
        terms.Count = 0;
        keys.Count = 0;
        foreach (int result in results.Span)
            keys.Add(tapeIndex.Results[result].Unit);
        keys.Span.Sort(results.Span);

        int first = 0;
        while (first < results.Count)
        {
            int unit = keys[first];
            int end = first + 1;
            while (end < results.Count && keys[end] == unit)
                end++;
            if (usedIndex is not null && AreIncremental(usedIndex.Dependencies, results.Span[first..end]))
                AddUpdates(usedIndex, unit, results.Span[first..end], keys.Span[first..end]);
            else
                Parts.Add(new(unit));
            first = end;
        }
    }

    static bool AreIncremental(Dependencies dependencies, ReadOnlySpan<int> wanted)
    {
        foreach (int result in wanted)
        {
            if (!dependencies.IsIncremental(result))
                return false;
        }
        return true;
    }

    void AddUpdates(DependencyIndex usedIndex, int unit, Span<int> wanted, Span<int> sortKeys)
    {
        // An aggregate comes before whatever reads it, even before a row that is the same input.
        for (int k = 0; k < wanted.Length; k++)
        {
            bool isOutput = wanted[k] < tapeIndex.Layout.Outputs;
            sortKeys[k] = 2 * tapeIndex.Results[wanted[k]].Input + (isOutput ? 1 : 0);
        }
        sortKeys.Sort(wanted);

        foreach (int result in wanted)
        {
            int firstTerm = terms.Count;
            foreach (Dependency own in usedIndex.Dependencies.On(result, Player))
                terms.Add(own);
            foreach (Dependency shared in usedIndex.Dependencies.OnShared(result))
            {
                if (usedIndex.Changes(shared.Aggregate))
                    terms.Add(shared);
            }
            Parts.Add(new(unit, result, firstTerm, terms.Count));
        }
    }
}
