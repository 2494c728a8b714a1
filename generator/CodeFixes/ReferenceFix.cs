namespace QepGen.CodeFixes;

/// <summary>Passes by reference the structs that a [Bounds] or [Operator] method writes to.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class ReferenceFix() : TextFix("QEP103")
{
    protected override Proposal? Propose(SyntaxNode underlined, SemanticModel semantics)
    {
        if (underlined is not MethodDeclarationSyntax method)
            return null;
        if (
            semantics.GetDeclaredSymbol(method) is not { ReturnsVoid: true, Parameters: [var first, var second] } symbol
        )
            return null;
        if (
            !first.Type.Is(second.Type)
            || first.Type is not { TypeKind: TypeKind.Struct, IsRefLikeType: false, SpecialType: SpecialType.None }
        )
            return null;

        bool isBounds = symbol.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "BoundsAttribute");
        TextChange[] changes =
        [
            .. method
                .ParameterList.Parameters.Skip(isBounds ? 0 : 1)
                .Where(parameter => parameter.Modifiers.Count == 0)
                .Select(parameter => Edits.Insert(parameter.Type!.SpanStart, "ref ")),
        ];
        return changes is [] ? null : new Proposal("Pass by reference", changes);
    }
}
