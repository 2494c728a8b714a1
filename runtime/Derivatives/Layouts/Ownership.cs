using QepGen.Tape;
using static System.FormattableString;

namespace QepGen.Derivatives.Layouts;

/// <summary>Finds which player of a game owns each variable, and checks that the game is well formed.</summary>
internal static class Ownership
{
    const int Unowned = -1;

    /// <summary>The player of each variable.</summary>
    /// <exception cref="ArgumentException">A variable has no player, or two.</exception>
    public static int[] AssignVariables(Layout layout, Recording recording)
    {
        int[] owners = new int[layout.Variables];
        Array.Fill(owners, Unowned);
        var tape = new TapeCursor(recording.Tokens);
        while (tape.MoveNext())
        {
            if (tape.Token.Kind != TokenKind.Chooses)
                continue;
            int variable = tape.Token.Value;
            int player = layout.PlayerOf(tape.Method, tape.Instance);
            if (owners[variable] != Unowned && owners[variable] != player)
                throw ChosenTwice(layout, variable, owners[variable], player);
            owners[variable] = player;
        }

        int leftOver = Array.IndexOf(owners, Unowned);
        if (leftOver >= 0)
            throw BadChoice(layout, leftOver, "no player");
        return owners;
    }

    /// <summary>A constraint that binds a family of players takes the player as its first index, so the counts must agree.</summary>
    public static void CheckRowsOfFamilies(Layout layout)
    {
        for (int method = 0; method < layout.Methods.Length; method++)
        {
            int family = layout.Methods[method].Of;
            if (family < 0 || layout.Methods[family].Indices == 0)
                continue;
            int[] counts = layout[method].Counts;
            int firstCount = counts.Length == 0 ? 0 : counts[0];
            if (firstCount != layout[family].Instances)
                throw BadFirstCount(layout, method, firstCount);
        }
    }

    static ArgumentException ChosenTwice(Layout layout, int variable, int first, int second)
    {
        var names = new ModelNames(layout);
        return BadChoice(layout, variable, $"both {names.Player(first)} and {names.Player(second)}");
    }

    static ArgumentException BadChoice(Layout layout, int variable, string players)
    {
        string fault = Invariant($"In {SourceNames.Of(layout.Type)}, variable {variable} is chosen by {players}.");
        return new($"{fault} Each variable needs exactly one player.");
    }

    static ArgumentException BadFirstCount(Layout layout, int method, int firstCount)
    {
        int family = layout.Methods[method].Of;
        string constraint = $"{SourceNames.Of(layout.Type)}.{layout.Methods[method].Name}";
        string players = Invariant($"{layout.Methods[family].Name}, which has {layout[family].Instances}");
        return new(
            Invariant($"{constraint} has the first count {firstCount}, but that index is a player of {players}.")
        );
    }
}
