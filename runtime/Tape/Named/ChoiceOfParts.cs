using System.ComponentModel;
using QepGen.Tape;

namespace QepGen.Generated;

/// <summary>
/// Divides a member among a family of players by its first index or key. A part whose owner is not in the family is left to
/// another one.
/// </summary>
/// <param name="method">The family's position in the model.</param>
/// <param name="member">The member's position in the point.</param>
/// <param name="ownerOf">Gives the player of a part.</param>
/// <param name="players">The players; null if they are the ints below a count.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ChoiceOfParts<TKey, TPlayer>(
    int method,
    int member,
    Func<TKey, TPlayer> ownerOf,
    IndexSet<TPlayer>? players
) : Choice(method, member)
{
    const int EndOfList = -1;

    readonly IndexSet<TKey> keys = new("", null);
    int[]? starts;

    // The parts of each player are a linked list.
    int[] firstPart = [];
    int[] nextPart = [];

    internal override void Record(Recorder recorder, int instance)
    {
        starts ??= FindParts(recorder);
        if (instance == 0)
            GroupByOwner();
        if (players is not null && players.Find(players[instance]) != instance)
            throw new InvalidOperationException($"{players.Source} holds this player twice.");
        for (int part = firstPart[instance]; part != EndOfList; part = nextPart[part])
            recorder.Choose(starts[part], starts[part + 1]);
    }

    /// <summary>The position of each part's first variable, and then the member's end.</summary>
    int[] FindParts(Recorder recorder)
    {
        NamedPoint point = recorder.Model.Point!;
        List<int> sizes = [];
        point.Split(Member, keys, sizes);
        firstPart = new int[recorder.Counts.Of(Method)[0]];
        nextPart = new int[sizes.Count];

        int[] positions = new int[sizes.Count + 1];
        positions[0] = point.First(Member);
        for (int part = 0; part < sizes.Count; part++)
            positions[part + 1] = positions[part] + sizes[part];
        return positions;
    }

    /// <summary>The owners are data, so they are read for each solve.</summary>
    void GroupByOwner()
    {
        Array.Fill(firstPart, EndOfList);
        for (int part = keys.Count - 1; part >= 0; part--)
        {
            int player = players?.Find(ownerOf(keys[part])) ?? ((Func<TKey, int>)(object)ownerOf)(keys[part]);
            if ((uint)player >= (uint)firstPart.Length)
                continue;
            nextPart[part] = firstPart[player];
            firstPart[player] = part;
        }
    }
}
