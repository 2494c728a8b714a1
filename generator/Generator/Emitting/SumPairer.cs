using System.Text.RegularExpressions;
using QepGen.Generator.Symbolic;

namespace QepGen.Generator.Emitting;

/// <summary>A plain sum waits at each term for the addition before. Adding the terms in pairs halves that chain, and the bound on its rounding error.</summary>
internal sealed class SumPairer(Names names)
{
    const int MostLocals = 3;

    static readonly Regex Header = new(@"^while (\((\w+) < [\w.]+\))$"), Addition = new(@"^(\w+) = \1 \+ ([^()?]+);$");

    public Line Pair(Line line) => line.Body is null ? line : Paired(line) ?? line with { Body = [.. line.Body.Select(Pair)], Otherwise = [.. line.Otherwise.Select(Pair)] };

    Line? Paired(Line loop)
    {
        if (loop.Body is not [.., var add, var advance] || Header.Match(loop.Text) is not { Success: true } header || Addition.Match(add.Text) is not { Success: true } addition) return null;
        (string sum, string term, string counter) = (addition.Groups[1].Value, addition.Groups[2].Value, header.Groups[2].Value);
        Line[] locals = [.. loop.Body.Take(loop.Body.Count - 2)];
        if (!add.IsReal || advance.Assigns != counter || locals.Length > MostLocals || locals.Any(local => local.Declares is not { } declared || advance.Words.Contains(declared.Name))
            || locals.Append(advance).SelectMany(line => line.Words).Concat(Line.WordsOf(term)).Contains(sum))
        {
            return null;
        }

        string pair = names.Take("pair");
        Line[] firstTerm = locals.Length == 0
            ? [Line.Local(ExprType.Real, pair, term)]
            : [Line.Local(ExprType.Real, pair, "default"), Line.Block("", [.. locals, new($"{pair} = {term};")])];
        return loop with { Body = [.. firstTerm, advance, Line.Block($"if {header.Groups[1].Value}", [.. locals, new($"{pair} += {term};"), advance]), new($"{sum} += {pair};")] };
    }
}
