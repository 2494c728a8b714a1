namespace QepGen.Generator.Emit;

/// <summary>
/// Cuts a long function into local functions. The JIT silently stops optimising a method of 20,000 instructions, 2,000 blocks or
/// 2,000 locals, and stops inlining near 1,000 locals. Locals that the parts share become fields of a struct on the stack.
/// </summary>
internal sealed class Splitter
{
    /// <summary>In units of about one operand with its operator: some 7,000 instructions.</summary>
    const int Heaviest = 2400;

    readonly Names names;

    /// <summary>Spans and anonymous types, which cannot be shared; a statement that mentions one stays where it is.</summary>
    readonly HashSet<string> rooted;

    Splitter(Line function, Names names)
    {
        this.names = names;
        rooted =
        [
            .. function
                .AndInner.Select(line => line.Declares is { Type.CanBeCaptured: false } local ? local.Name : line.Hides)
                .OfType<string>(),
        ];
    }

    public static Line Split(Line function, Names names) => new Splitter(function, names).Shorten(function).Line;

    /// <summary>The statement with its blocks cut down, and its weight in the method that it stays in.</summary>
    (Line Line, int Weight) Shorten(Line line)
    {
        int own =
            1
            + line.Text.Count(letter => letter == ' ') / 2
            + 3 * line.Text.Count(letter => letter is '?' or '[' or '(' or '&' or '|')
            + (line.Declares is null ? 0 : 2);
        if (line.Body is null)
            return (line, own);
        (List<Line> body, int first) = Shorten(line.Body);
        (List<Line> otherwise, int second) = Shorten(line.Otherwise);
        return (line with { Body = body, Otherwise = otherwise }, own + first + second);
    }

    (List<Line> Lines, int Weight) Shorten(List<Line> block)
    {
        List<(Line Line, int Weight)> lines = [.. block.Select(Shorten)];
        int total = lines.Sum(line => line.Weight);
        if (total <= Heaviest)
            return ([.. lines.Select(line => line.Line)], total);

        var lastUse = new Dictionary<string, int>();
        for (int k = 0; k < lines.Count; k++)
        {
            foreach (string word in lines[k].Line.AndInner.SelectMany(line => line.Words))
                lastUse[word] = k;
        }

        List<Line> calls = [],
            parts = [];
        total = 0;
        for (int start = 0, end; start < lines.Count; start = end)
        {
            int weight = 0;
            for (
                end = start;
                end < lines.Count
                    && CanMove(lines[end].Line)
                    && (end == start || weight + lines[end].Weight <= Heaviest);
                end++
            )
                weight += lines[end].Weight;
            if (end == start)
            {
                calls.Add(lines[end].Line);
                total += lines[end++].Weight;
                continue;
            }

            var part = new List<Line>();
            foreach ((Line line, _) in lines.GetRange(start, end - start))
            {
                bool shared = line.Declares is { } local && lastUse[local.Name] >= end;
                if (shared)
                    calls.Add(new Line(line.Declares!.Value.Name + ";") { Declares = line.Declares });
                part.Add(shared ? line with { Declares = null } : line);
            }
            string name = names.Take("Part", numbered: true);
            calls.Add(new Line(name + "();"));
            parts.AddRange([
                new(""),
                new(
                    "[global::System.Runtime.CompilerServices.MethodImpl(global::System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]"
                ),
                Line.Block($"void {name}()", part),
            ]);
            total += 2;
        }
        return ([.. calls, .. parts], total);
    }

    bool CanMove(Line line) =>
        !Breaks(line) && (rooted.Count == 0 || !line.AndInner.Any(inner => inner.Words.Any(rooted.Contains)));

    static bool Breaks(Line line) =>
        line.Text == "break;"
        || line.Text.EndsWith(") return;", StringComparison.Ordinal)
        || line.Text.StartsWith("if (", StringComparison.Ordinal)
            && line.Body is not null
            && line.Body.Concat(line.Otherwise).Any(Breaks);
}
