namespace QepGen.Generator.Lowering;

/// <summary>Keeps <c>checked</c> and <c>unchecked</c> around code that is taken out of them.</summary>
internal static class OverflowContext
{
    /// <summary>The keyword that governs the code; null where the project's setting does, as it does in the generated file.</summary>
    public static string? KeywordAt(SyntaxNode code)
    {
        foreach (SyntaxNode outer in code.Ancestors())
        {
            if (outer is CheckedExpressionSyntax expression)
                return expression.Keyword.Text;
            if (outer is CheckedStatementSyntax statement)
                return statement.Keyword.Text;
        }
        return null;
    }

    public static string AroundExpression(string text, SyntaxNode origin) =>
        KeywordAt(origin) is { } keyword ? $"{keyword}({text})" : text;

    public static string AroundStatements(string text, SyntaxNode origin) =>
        KeywordAt(origin) is { } keyword ? $"{keyword} {{ {text} }}" : text;
}
