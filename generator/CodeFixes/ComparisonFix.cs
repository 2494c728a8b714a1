namespace QepGen.CodeFixes;

[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class ComparisonFix() : TextFix("QEP110")
{
    protected override Mend? Propose(SyntaxNode underlined, SemanticModel semantics) =>
        underlined is BinaryExpressionSyntax { OperatorToken: var relation } comparison
        && relation.Kind() is SyntaxKind.LessThanToken or SyntaxKind.GreaterThanToken
        && semantics.GetTypeInfo(comparison.Left).ConvertedType.IsDouble()
            ? new($"Include the boundary with '{relation.Text}='", Edits.Insert(relation.Span.End, "="))
            : null;
}
