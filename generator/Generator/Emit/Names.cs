using QepGen.Generator.Lowering;

namespace QepGen.Generator.Emit;

/// <summary>The one source of names in a scope of generated code. None hides, or is hidden by, a name in the user's code.</summary>
internal sealed class Names(IEnumerable<string> reserved)
{
    readonly HashSet<string> taken = [.. reserved, "_", "field", "var", "value", "nameof", "scoped", "dynamic"];
    readonly Dictionary<string, int> next = [];

    public Names Nested() => new(taken);

    public string Local(string? hint) =>
        hint is null ? Take("t", numbered: true) : Take(char.ToLowerInvariant(hint[0]) + hint.Substring(1));

    public string Take(string stem, bool numbered = false)
    {
        if (!SyntaxFacts.IsValidIdentifier(stem))
            (stem, numbered) = ("t", true);
        if (!numbered && IsFree(stem) && taken.Add(stem))
            return stem;
        string prefix = char.IsDigit(stem[stem.Length - 1]) ? stem + "_" : stem,
            name;
        int number =
            next.TryGetValue(stem, out int known) ? known
            : numbered ? 1
            : 2;
        while (!taken.Add(name = prefix + Literals.Integer(number++))) { }
        next[stem] = number;
        return name;
    }

    static bool IsFree(string name) =>
        SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None
        && SyntaxFacts.GetContextualKeywordKind(name) == SyntaxKind.None;
}
