namespace QepGen.Generator.Declarations;

/// <summary>The declarations with which a model's factory begins: the shapes of the user's types, their twins, and the index sets.</summary>
internal sealed class SetupCode
{
    public const string Runtime = "global::QepGen.Generated";
    public const string Services = "global::System.Runtime.CompilerServices";

    // C# reserves names with two underscores, so these hide none of the user's.
    const string Prefix = "__";

    readonly HashSet<string> names = [];
    readonly Dictionary<string, string> localsByValue = [];

    public List<string> Lines { get; } = [];

    /// <summary>The user's collection behind each index set that has one, by the name of the set's local.</summary>
    public SortedDictionary<string, ISymbol> Collections { get; } = new(StringComparer.Ordinal);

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

    /// <summary>Declares a function that reaches a member whatever its accessibility, and returns its name.</summary>
    /// <param name="kind">A member of <c>UnsafeAccessorKind</c>.</param>
    /// <param name="member">The member's name in metadata.</param>
    /// <param name="result">The function's type.</param>
    /// <param name="parameters">Its parameters, the owner first.</param>
    public string DeclareAccessor(string kind, string member, string result, string parameters)
    {
        string name = NewName("access");
        Lines.Add($"[{Services}.UnsafeAccessor({Services}.UnsafeAccessorKind.{kind}, Name = {Quoted(member)})]");
        Lines.Add($"static extern {result} {name}({parameters});");
        return name;
    }

    public static string Quoted(string text) => SymbolDisplay.FormatLiteral(text, quote: true);
}
