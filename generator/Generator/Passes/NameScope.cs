using QepGen.Generator.Ir;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>The one source of names in a scope of generated code. None hides, or is hidden by, a name in the user's code.</summary>
internal sealed class NameScope
{
    const string Temporary = "t";

    readonly NameScope? outer;
    readonly HashSet<string> taken = [];
    readonly Dictionary<string, int> nextNumbers = [];
    readonly Dictionary<Expr, Term> variables = [];

    NameScope(NameScope? outer) => this.outer = outer;

    /// <summary>The outermost scope, which keeps clear of the identifiers in these pieces of the user's code.</summary>
    public static NameScope Avoiding(IEnumerable<string> code)
    {
        var scope = new NameScope(null);
        scope.taken.UnionWith(["_", "field", "var", "value", "nameof", "scoped", "dynamic"]);
        foreach (string text in code)
            scope.ReserveIdentifiers(text);
        return scope;
    }

    public NameScope Nested() => new(this);

    /// <summary>A new local, named after the hint if there is one.</summary>
    public Term NewLocal(ExprType type, string? hint)
    {
        if (hint is null)
            return Term.Local(type, TakeNumbered(Temporary));
        return Term.Local(type, Take(char.ToLowerInvariant(hint[0]) + hint.Substring(1)));
    }

    /// <summary>The local of a variable. The type counts only the first time.</summary>
    public Term LocalOf(Expr variable, ExprType? type = null)
    {
        if (!variables.TryGetValue(variable, out Term? local))
        {
            local = NewLocal(type ?? variable.Type, variable.Hint);
            variables[variable] = local;
        }
        return local;
    }

    /// <summary>The stem itself if it is free, and otherwise with a number from 2 on.</summary>
    public string Take(string stem)
    {
        if (!SyntaxFacts.IsValidIdentifier(stem))
            return TakeNumbered(Temporary);
        return !IsKeyword(stem) && TryTake(stem) ? stem : TakeNumbered(stem, first: 2);
    }

    public string TakeNumbered(string stem, int first = 1)
    {
        string prefix = char.IsDigit(stem[stem.Length - 1]) ? stem + "_" : stem;
        for (int number = nextNumbers.TryGetValue(stem, out int next) ? next : first; ; number++)
        {
            string name = prefix + Literal.Integer(number);
            if (!TryTake(name))
                continue;
            nextNumbers[stem] = number + 1;
            return name;
        }
    }

    static bool IsKeyword(string name) =>
        SyntaxFacts.GetKeywordKind(name) != SyntaxKind.None
        || SyntaxFacts.GetContextualKeywordKind(name) != SyntaxKind.None;

    bool IsTaken(string name) => taken.Contains(name) || outer?.IsTaken(name) == true;

    bool TryTake(string name) => outer?.IsTaken(name) != true && taken.Add(name);

    /// <summary>A name after a dot is a member, which no local can hide. Two dots are a range.</summary>
    void ReserveIdentifiers(string code)
    {
        for (int start = 0; start < code.Length; start++)
        {
            int end = start;
            while (end < code.Length && SyntaxFacts.IsIdentifierPartCharacter(code[end]))
                end++;
            bool isMember = start > 0 && code[start - 1] == '.' && (start == 1 || code[start - 2] != '.');
            if (end > start && !isMember)
                taken.Add(code.Substring(start, end - start));
            start = end;
        }
    }
}
