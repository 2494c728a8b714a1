using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>The <c>[Parameter]</c> members that one lowering differentiates by, and the code that may read them.</summary>
internal sealed class ActiveParameters(DeclaredModel model, SourceIndex source, IReadOnlyList<ISymbol> parameters)
{
    readonly ISymbol[] definitions = [.. parameters.Select(parameter => parameter.OriginalDefinition)];
    bool? someDelegateReadsOne;

    /// <summary>The member's position among all the model's parameters; null unless it is an active one.</summary>
    public int? PositionOf(ISymbol member) =>
        definitions.Any(member.OriginalDefinition.Same)
            ? model.Parameters.FindIndex(parameter => parameter.OriginalDefinition.Same(member.OriginalDefinition))
            : null;

    /// <summary>Null for a double or a double[].</summary>
    public Twin? TwinOf(int position) => model.ParameterTwins[position];

    /// <summary>Whether the member is a parameter, or runs code that reads one.</summary>
    public bool AreReadBy(ISymbol member)
    {
        if (definitions.Length == 0)
            return false;
        return PositionOf(member) is not null
            || Operations.CodeOf(member) is { } code && source.Mentions(code.OriginalDefinition).Overlaps(definitions);
    }

    /// <summary>The same, where any delegate is taken to be one that the class makes and that reads a parameter.</summary>
    public bool MayBeReadBy(ISymbol member)
    {
        if (definitions.Length == 0 || member is not IMethodSymbol { MethodKind: MethodKind.DelegateInvoke })
            return AreReadBy(member);

        someDelegateReadsOne ??= model
            .Type.AndBases()
            .SelectMany(owner => owner.DeclaringSyntaxReferences)
            .Where(part => source.Compilation.ContainsSyntaxTree(part.SyntaxTree))
            .SelectMany(part => part.GetSyntax(source.Cancellation).DescendantNodes())
            .OfType<SimpleNameSyntax>()
            .Any(IsDeferredRead);
        return someDelegateReadsOne.Value;
    }

    bool IsDeferredRead(SimpleNameSyntax name)
    {
        ISymbol? member = source.SemanticsOf(name.SyntaxTree).GetSymbolInfo(name, source.Cancellation).Symbol;
        if (member is null || !AreReadBy(member) || name.Ancestors().Any(outer => outer is AttributeSyntax))
            return false;

        SyntaxNode whole = name.Parent is MemberAccessExpressionSyntax access && access.Name == name ? access : name;
        bool isMethodGroup = member is IMethodSymbol && whole.Parent is not InvocationExpressionSyntax;
        return isMethodGroup
            || name.Ancestors().Any(outer => outer is AnonymousFunctionExpressionSyntax or QueryBodySyntax);
    }
}
