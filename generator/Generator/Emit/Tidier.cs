using System.Text.RegularExpressions;

namespace QepGen.Generator.Emit;

/// <summary>Makes a function read as a person would write it.</summary>
internal static class Tidier
{
    static readonly Regex Exit = new(@"^if \(([\w.]+) >= ([\w.]+)\)$");

    public static Line Tidy(Line function) => Tidy([function], [])[0];

    /// <summary>Goes backwards, so that a local that nothing uses is left out, and then a branch that became empty.</summary>
    static List<Line> Tidy(List<Line> lines, HashSet<string> used)
    {
        var kept = new List<Line>();
        (string Text, int Place) branch = ("", 0);
        for (int k = lines.Count - 1; k >= 0; k--)
        {
            Line line = lines[k];
            if (line is { IsOptional: true, Declares: { } local } && !used.Contains(local.Name))
                continue;
            if (line.Body is not null)
                line = WithCondition(
                    line with
                    {
                        Otherwise = Tidy(line.Otherwise, used),
                        Body = Tidy(line.Body, used),
                    }
                );
            if (line is { IsOptional: true, Body: [], Otherwise: [] })
                continue;

            // A condition that only the next branch reads is written into that.
            bool isCondition =
                branch.Text == $"if ({line.Declares?.Name})"
                && line.Assigns is null
                && !line.IsBlank
                && kept.Skip(branch.Place + 1).All(between => between.IsBlank);
            if (line.Body is not null)
                branch = (line.Words.Skip(1).Any(used.Contains) ? "" : line.Text, kept.Count);
            used.UnionWith(line.Words);
            if (isCondition)
                kept[branch.Place] = kept[branch.Place] with
                {
                    Text = $"if ({line.Text.Substring(line.Text.IndexOf('=') + 2).TrimEnd(';')})",
                    IsCarried = line.IsCarried,
                };
            else if (
                line.IsBlank
                && kept is [.., var next]
                && next.Assigns == line.Declares!.Value.Name
                && next.Words.Count(word => word == next.Assigns) == 1
            )
                kept[kept.Count - 1] = next with { Declares = line.Declares };
            else
                kept.Add(line);
        }
        kept.Reverse();
        return kept;
    }

    /// <summary>A loop that starts with its exit gets that as its condition. Only ints are compared with >=.</summary>
    static Line WithCondition(Line loop) =>
        loop is { Text: "while (true)", Body: [{ Body: [{ Text: "break;" }], Otherwise: [] } exit, ..] }
        && Exit.Match(exit.Text) is { Success: true } test
            ? loop with
            {
                Text = $"while ({test.Groups[1]} < {test.Groups[2]})",
                Body = [.. loop.Body.Skip(1)],
            }
            : loop;
}
