namespace QepGen.CodeFixes;

/// <summary>Marks a primary constructor's parameter as data.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class NotVariableFix() : TextFix("QEP116")
{
    protected override Proposal? Propose(SyntaxNode underlined, SemanticModel semantics)
    {
        if (
            underlined
            is not ParameterSyntax { AttributeLists.Count: 0, Parent.Parent: not RecordDeclarationSyntax } parameter
        )
            return null;
        string attribute = semantics.LibraryType(parameter, "NotVariableAttribute").Replace("Attribute", "");
        return new Proposal("Mark it [NotVariable]", Edits.Insert(parameter.SpanStart, $"[{attribute}] "));
    }
}
