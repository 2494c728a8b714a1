namespace QepGen.Tape;

/// <summary>What is wrong at one place in a value of the user's type. The way there is added as the search returns.</summary>
internal sealed class ShapeFault(string complaint, string? advice = null)
{
    string path = "";

    public string? Advice => advice;

    public static ShapeFault Null() => new("is null", "Give it a value, or mark the member [NotVariable].");

    /// <summary>An object of a derived type could hold doubles of which generated code knows nothing.</summary>
    public static ShapeFault? UnlessExact<T>(T value)
    {
        if (value is null)
            return Null();
        if (value.GetType() == typeof(T))
            return null;
        return new ShapeFault(
            $"is a {SourceNames.Of(value.GetType())} where a {SourceNames.Of(typeof(T))} is declared",
            "Declare it with the type that it has, so that all its variables are known."
        );
    }

    /// <summary>A way from the whole value as the user would write it, with the value's own name only before an index.</summary>
    public static string Place(string whole, string path) => path.StartsWith('.') ? path[1..] : whole + path;

    public ShapeFault Within(string step)
    {
        path = step + path;
        return this;
    }

    /// <summary>Such as "Output[coal] is null".</summary>
    public string Describe(string whole) => $"{Place(whole, path)} {complaint}";
}
