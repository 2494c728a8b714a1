namespace QepGen.Generator.Declarations;

/// <summary>The declarations with which a model's factory begins: the shapes of the user's types, their twins, and the index sets.</summary>
internal sealed class SetupCode
{
    public const string Runtime = "global::QepGen.Generated";

    // C# reserves names with two underscores, so these hide none of the user's.
    const string Prefix = "__";

    readonly HashSet<string> names = [];
    readonly Dictionary<string, string> localsByValue = [];

    public List<string> Lines { get; } = [];

    /// <summary>A name that is not in use yet.</summary>
    public string NewName(string hint)
    {
        string stem = Prefix + char.ToLowerInvariant(hint[0]) + hint.Substring(1);
        string name = stem;
        for (int number = 2; !names.Add(name); number++)
            name = FormattableString.Invariant($"{stem}{number}");
        return name;
    }

    /// <summary>Declares a new local, and returns its name.</summary>
    public string Declare(string hint, string value)
    {
        string name = NewName(hint);
        Lines.Add($"var {name} = {value};");
        return name;
    }

    /// <summary>The same, unless a local with this value has been declared.</summary>
    public string Share(string hint, string value)
    {
        if (!localsByValue.TryGetValue(value, out string? name))
        {
            name = Declare(hint, value);
            localsByValue[value] = name;
        }
        return name;
    }

    public static string Quoted(string text) => SymbolDisplay.FormatLiteral(text, quote: true);
}
