using System.Text;
using System.Text.RegularExpressions;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Emit;

/// <summary>A statement of generated code: one line, or a header with a block.</summary>
internal sealed record Line(string Text)
{
    static readonly Regex Word = new(@"(?<![\w.])[\p{L}_]\w*|(?<=\.\.)[\p{L}_]\w*");

    /// <summary>The local that it declares; the text then is what follows the type.</summary>
    public (string Name, ExprType Type)? Declares { get; init; }

    /// <summary>Whether the local's first value stands only until the next assignment.</summary>
    public bool IsBlank { get; init; }

    /// <summary>The local that it assigns, and nothing else.</summary>
    public string? Assigns { get; init; }

    /// <summary>Whether it can be left out if its local is never used.</summary>
    public bool IsOptional { get; init; }

    /// <summary>Whether it holds code of the user's.</summary>
    public bool IsCarried { get; init; }

    /// <summary>The variable of a foreach, if no local function can share it.</summary>
    public string? Hides { get; init; }

    public List<Line>? Body { get; init; }

    public List<Line> Otherwise { get; init; } = [];

    public IEnumerable<Line> AndInner
    {
        get
        {
            var pending = new Stack<Line>([this]);
            while (pending.Count > 0)
            {
                Line next = pending.Pop();
                yield return next;
                foreach (Line inner in next.Otherwise.Concat(next.Body ?? []))
                    pending.Push(inner);
            }
        }
    }

    /// <summary>The identifiers in its own text that are not members of something.</summary>
    public IEnumerable<string> Words => WordsOf(Text);

    public static IEnumerable<string> WordsOf(string text) =>
        Word.Matches(text).Cast<Match>().Select(match => match.Value);

    public static Line Block(string header, IEnumerable<Line> body) => new(header) { Body = [.. body] };

    public static Line Local(ExprType type, string name, string value, bool optional = true) =>
        new($"{name} = {value};") { Declares = (name, type), IsOptional = optional };

    public void Write(StringBuilder output, int depth)
    {
        if (Text.Length > 0)
            output.Append(' ', 4 * depth).Append(Declares is { } local ? local.Type.Name + " " : "").Append(Text);
        if (Body is [{ Text: "break;" }] && Otherwise is [])
        {
            output.Append(" break;\n");
            return;
        }
        output.Append('\n');
        if (Body is null)
            return;
        output.Append(' ', 4 * depth).Append("{\n");
        Body.ForEach(line => line.Write(output, depth + 1));
        output.Append(' ', 4 * depth).Append("}\n");
        if (Otherwise.Count > 0)
            Block("else", Otherwise).Write(output, depth);
    }
}
