namespace QepGen.CodeFixes;

[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class PartialFix() : TextFix("QEP101")
{
    protected override Mend? Propose(SyntaxNode underlined, SemanticModel semantics) =>
        underlined is TypeDeclarationSyntax type
            ? new("Add 'partial'", Edits.Insert(type.Keyword.SpanStart, "partial "))
            : null;
}
