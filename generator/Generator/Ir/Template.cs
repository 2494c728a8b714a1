using System.Globalization;

namespace QepGen.Generator.Ir;

/// <summary>One hole of a template.</summary>
/// <param name="Start">The position of its first mark.</param>
/// <param name="End">The position after its second mark.</param>
/// <param name="Operand">The operand that fills it; null for the scratch memory.</param>
/// <param name="IsIndex">Whether it is a whole index in brackets.</param>
internal sealed record TemplateHole(int Start, int End, int? Operand, bool IsIndex);

/// <summary>C# text with holes. A hole is marked by characters that C# source holds only in literals, which are escaped when carried over.</summary>
internal static class Template
{
    /// <summary>Stands for the runtime's scratch memory.</summary>
    public const string Scratch = "\u0001s\u0002";

    const char Opening = '\u0001';
    const char Closing = '\u0002';

    public static string Hole(int operand) => Opening + Literal.Integer(operand) + Closing;

    /// <summary>Turns each {0}, {1} and so on of our own text into a hole.</summary>
    public static string Of(string text)
    {
        char[] marked = text.ToCharArray();
        for (int start = text.IndexOf('{'); start >= 0; start = text.IndexOf('{', start + 1))
        {
            int end = start + 1;
            while (end < text.Length && char.IsDigit(text[end]))
                end++;
            if (end == start + 1 || end == text.Length || text[end] != '}')
                continue;
            marked[start] = Opening;
            marked[end] = Closing;
        }
        return new string(marked);
    }

    public static bool UsesScratch(string template) => template.Contains(Scratch);

    /// <summary>The holes, from left to right.</summary>
    public static List<TemplateHole> Holes(string template)
    {
        List<TemplateHole> holes = [];
        for (int start = template.IndexOf(Opening); start >= 0; start = template.IndexOf(Opening, start + 1))
        {
            int end = template.IndexOf(Closing, start) + 1;
            string name = template.Substring(start + 1, end - start - 2);
            int? operand = char.IsDigit(name[0]) ? int.Parse(name, CultureInfo.InvariantCulture) : null;
            holes.Add(new(start, end, operand, IsIndex(template, start, end)));
        }
        return holes;
    }

    static bool IsIndex(string template, int start, int end)
    {
        if (start == 0 || end == template.Length)
            return false;
        if (template[start - 1] == '[')
            return template[end] is ']' or ',';
        bool followsComma = start >= 2 && template[start - 2] == ',' && template[start - 1] == ' ';
        return followsComma && template[end] == ']';
    }
}
