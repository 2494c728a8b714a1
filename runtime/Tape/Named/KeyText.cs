using System.Globalization;
using System.Runtime.CompilerServices;

namespace QepGen.Tape;

/// <summary>Writes a key as messages show it.</summary>
internal static class KeyText
{
    /// <summary>A key that has nothing to show is called by its position, as in "#3".</summary>
    public static string Of<T>(T key, Func<T, object?>? label, int position) =>
        Of(label is null || key is null ? key : label(key)) ?? "#" + Of(position);

    /// <summary>Null for an object that shows only its type.</summary>
    public static string? Of(object? shown)
    {
        if (shown is ITuple tuple)
            return $"({string.Join(", ", Enumerable.Range(0, tuple.Length).Select(k => Of(tuple[k]) ?? "?"))})";
        string? text = shown is null ? "null" : Convert.ToString(shown, CultureInfo.InvariantCulture);
        return shown is not string && text == shown?.GetType().ToString() ? null : text;
    }
}
