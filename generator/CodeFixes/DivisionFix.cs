namespace QepGen.CodeFixes;

[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class DivisionFix() : TextFix("QEP307")
{
    const string Title = "Divide as doubles";

    protected override Mend? Propose(SyntaxNode underlined, SemanticModel semantics)
    {
        if (underlined is not BinaryExpressionSyntax division)
            return null;

        // The right side of a division never needs parentheses for a cast.
        return
            new[] { division.Left, division.Right }.FirstOrDefault(side =>
                side is LiteralExpressionSyntax literal
                && literal.Token.Text.All(letter => char.IsDigit(letter) || letter == '_')
            )
                is { } digits
            ? new(Title, Edits.Insert(digits.Span.End, ".0"))
            : new(Title, Edits.Insert(division.Right.SpanStart, "(double)"));
    }
}
