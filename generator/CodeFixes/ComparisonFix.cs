namespace QepGen.CodeFixes;

/// <summary>Turns a strict comparison into one that includes its boundary.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class ComparisonFix() : TextFix("QEP110")
{
    protected override Proposal? Propose(SyntaxNode underlined, SemanticModel semantics)
    {
        if (underlined is not BinaryExpressionSyntax { OperatorToken: var relation } comparison)
            return null;

        bool isStrict = relation.Kind() is SyntaxKind.LessThanToken or SyntaxKind.GreaterThanToken;
        if (!isStrict || !semantics.GetTypeInfo(comparison.Left).ConvertedType.IsDouble())
            return null;
        return new Proposal($"Include the boundary with '{relation.Text}='", Edits.Insert(relation.Span.End, "="));
    }
}
