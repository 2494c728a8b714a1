using System.Text;

namespace QepGen.Generator.Emit;

/// <summary>Collects indented lines.</summary>
internal sealed class SourceWriter
{
    const int IndentWidth = 4;

    readonly StringBuilder text = new();
    int depth;

    /// <summary>Indents a new line, which the caller writes and ends.</summary>
    public StringBuilder StartLine() => text.Append(' ', IndentWidth * depth);

    public void Line(string line) => StartLine().Append(line).Append('\n');

    public void BlankLine() => text.Append('\n');

    public void Open()
    {
        Line("{");
        depth++;
    }

    public void Open(string header)
    {
        Line(header);
        Open();
    }

    public void Close(string closing = "}")
    {
        depth--;
        Line(closing);
    }

    public override string ToString() => text.ToString();
}
