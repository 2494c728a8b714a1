namespace QepGen.CodeFixes;

/// <summary>Makes one side of an integer division a double.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class DivisionFix() : TextFix("QEP307")
{
    protected override Proposal? Propose(SyntaxNode underlined, SemanticModel semantics)
    {
        if (underlined is not BinaryExpressionSyntax division)
            return null;

        // The right side of a division never needs parentheses for a cast.
        ExpressionSyntax? number = Array.Find([division.Left, division.Right], IsDecimalLiteral);
        TextChange change = number is null
            ? Edits.Insert(division.Right.SpanStart, "(double)")
            : Edits.Insert(number.Span.End, ".0");
        return new Proposal("Divide as doubles", change);
    }

    static bool IsDecimalLiteral(ExpressionSyntax side) =>
        side is LiteralExpressionSyntax literal
        && literal.Token.Text.All(letter => char.IsDigit(letter) || letter == '_');
}
