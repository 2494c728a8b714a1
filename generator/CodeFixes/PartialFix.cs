namespace QepGen.CodeFixes;

/// <summary>Adds 'partial' to a model's class, or to one around it.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class PartialFix() : TextFix("QEP101")
{
    protected override Proposal? Propose(SyntaxNode underlined, SemanticModel semantics) =>
        underlined is TypeDeclarationSyntax type
            ? new("Add 'partial'", Edits.Insert(type.Keyword.SpanStart, "partial "))
            : null;
}
