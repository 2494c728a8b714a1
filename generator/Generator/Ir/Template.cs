using System.Globalization;
using System.Text.RegularExpressions;

namespace QepGen.Generator.Ir;

/// <summary>C# text with holes. A hole is marked by characters that C# source holds only in literals, which are escaped when carried over.</summary>
internal static class Template
{
    /// <summary>Stands for the runtime's scratch memory.</summary>
    public const string Scratch = "\u0001s\u0002";

    static readonly Regex Holes = new("\u0001([0-9]+)\u0002");

    public static string Hole(int operand) => "\u0001" + operand.ToString(CultureInfo.InvariantCulture) + "\u0002";

    /// <summary>Turns each {0}, {1} and so on of our own text into a hole.</summary>
    public static string Of(string text) => Regex.Replace(text, @"\{([0-9]+)\}", "\u0001$1\u0002");

    /// <summary>Fills the holes. The filler is told the operand, and whether the hole is an index in brackets.</summary>
    public static string Fill(string template, Func<int, bool, string> filler) => Holes.Replace(template, hole =>
        {
            int end = hole.Index + hole.Length;
            bool isIndex =
                hole.Index > 0
                && end < template.Length
                && (
                    template[hole.Index - 1] == '[' && template[end] is ']' or ','
                    || template[end] == ']'
                        && template.Substring(0, hole.Index).EndsWith(", ", StringComparison.Ordinal)
                );
            return filler(int.Parse(hole.Groups[1].Value, CultureInfo.InvariantCulture), isIndex);
        });
}
