using QepGen.Tape;
using static System.FormattableString;

namespace QepGen.Derivatives.Layouts;

/// <summary>Finds which player of a game owns each variable, and checks that the game is well formed.</summary>
internal static class Ownership
{
    const int Unowned = -1;

    /// <summary>The player of each variable.</summary>
    /// <exception cref="ArgumentException">A variable has no player, or two.</exception>
    public static int[] AssignVariables(Layout layout, Recorder recorder)
    {
        int[] owners = new int[layout.Variables];
        Array.Fill(owners, Unowned);
        var tape = new TapeCursor(recorder.Recording.Tokens);
        while (tape.MoveNext())
        {
            if (tape.Token.Kind != TokenKind.Chooses)
                continue;
            int variable = tape.Token.Value;
            int player = layout.PlayerOf(tape.Method, tape.Instance);
            if (owners[variable] != Unowned && owners[variable] != player)
                throw ChosenTwice(new(layout, recorder.Model), variable, owners[variable], player);
            owners[variable] = player;
        }

        int leftOver = Array.IndexOf(owners, Unowned);
        if (leftOver >= 0)
            throw BadChoice(new(layout, recorder.Model), leftOver, "no player");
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

    static ArgumentException ChosenTwice(ModelNames names, int variable, int first, int second) =>
        BadChoice(names, variable, $"both {names.Player(first)} and {names.Player(second)}");

    static ArgumentException BadChoice(ModelNames names, int variable, string players)
    {
        string subject = names.HasNamedVariables ? names.Variable(variable) : Invariant($"variable {variable}");
        return new($"In {names.Model}, {subject} is chosen by {players}. Each variable needs exactly one player.");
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
