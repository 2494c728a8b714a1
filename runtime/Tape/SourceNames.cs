namespace QepGen.Tape;

/// <summary>Names the user's types as they stand in the source.</summary>
internal static class SourceNames
{
    /// <summary>A class's name without the mark of a generic type.</summary>
    public static string Of(Type type) => type.Name.Split('`')[0];
}
