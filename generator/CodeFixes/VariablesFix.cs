namespace QepGen.CodeFixes;

/// <summary>Adds a [Variables] member that starts from 0, where the point's constructor takes nothing but doubles.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class VariablesFix() : TextFix("QEP117")
{
    protected override Proposal? Propose(SyntaxNode underlined, SemanticModel semantics)
    {
        MethodDeclarationSyntax? first = underlined
            .FirstAncestorOrSelf<TypeDeclarationSyntax>()
            ?.Members.OfType<MethodDeclarationSyntax>()
            .FirstOrDefault(method => method.AttributeLists.Count > 0);
        if (first?.ParameterList.Parameters.FirstOrDefault()?.Type is not { } point)
            return null;

        IMethodSymbol? constructor = (
            semantics.GetTypeInfo(point).Type as INamedTypeSymbol
        )?.InstanceConstructors.FirstOrDefault(candidate =>
            candidate.Parameters.Length > 0 && candidate.Parameters.All(parameter => parameter.Type.IsDouble())
        );
        if (constructor is null)
            return null;

        string zeros = string.Join(", ", constructor.Parameters.Select(_ => "0"));
        string attribute = semantics.LibraryType(first, "VariablesAttribute").Replace("Attribute", "");
        string member = $"[{attribute}] static {point} {semantics.FreeName(first, "Start")}() => new({zeros});";
        string line = first.Indent() + member + first.NewLine() + first.NewLine();
        return new Proposal("Add [Variables], starting from 0", Edits.Insert(first.FullSpan.Start, line));
    }
}
