using QepGen.Generator.Reading;

namespace QepGen.Generator.Lowering;

/// <summary>Finds the other members through which code might read a parameter's array. Only the running model can tell whether they hold it.</summary>
internal sealed class AliasFinder(SourceIndex source, ISymbol parameter)
{
    /// <summary>An expression for the name of the first that does, or for null; or null if there is none to ask.</summary>
    public string? Test(IEnumerable<IMethodSymbol> roots)
    {
        if (parameter.ValueType().IsDouble()) return null;

        // What the parameter's own getter reads is the parameter.
        ISymbol[] own = Operations.CodeOf(parameter) is { } getter ? [parameter, .. source.Mentions(getter)] : [];
        IEnumerable<IOperation> code = roots.SelectMany(root => source.Mentions(root).Prepend(root)).Except(own, SymbolEqualityComparer.Default)
            .Select(Operations.CodeOf).OfType<IMethodSymbol>().Select(source.DeclarationOf).OfType<SyntaxNode>()
            .SelectMany(declaration => source.SemanticsOf(declaration.SyntaxTree).GetOperation(declaration, source.Cancellation).DescendantsAndSelf());
        string[] paths = [.. code.Where(MayReadElements).Select(PathOf).OfType<string>().Distinct().OrderBy(path => path, StringComparer.Ordinal)];
        return paths.Length == 0 ? null : string.Concat(paths.Select(path => $"(object){parameter.Access()} == (object?){path} ? {Literals.Text(Plain(path))} : ")) + "null";
    }

    static string Plain(string path) => path.Replace("this.", "").Replace("global::", "").Replace("?", "").Replace("@", "");

    bool MayReadElements(IOperation read) =>
        read.Type is { IsReferenceType: true } type && !Operations.MemberOf(read).Same(parameter)
        && source.Compilation.ClassifyCommonConversion(parameter.ValueType()!, type) is { IsImplicit: true, IsUserDefined: false }
        && !(read.Parent is { } user && Operations.MemberOf(user) is IPropertySymbol { Name: "Length" or "LongLength" or "Count" });

    /// <summary>A chain of stored members from the model, which can be read at any time.</summary>
    string? PathOf(IOperation read) => read switch
    {
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } when source.Model.AndBases().Any(owner => owner.Same(read.Type)) => "this",
        IParameterReferenceOperation { Parameter: { ContainingSymbol: IMethodSymbol owner } captured } when Layout.IsPrimary(owner) && owner.ContainingType.Same(source.Model) =>
            Symbols.Escaped(captured.Name),
        IMemberReferenceOperation { Member: var member } when !Layout.IsStored(member, writing: false) || !source.CanReach(member) || member is IPropertySymbol { IsIndexer: true } => null,
        IMemberReferenceOperation { Instance: null, Member: var member } => member.ContainingType.IsGenericType ? null : member.Access(),
        IMemberReferenceOperation { Instance: { } instance, Member: var member } when PathOf(instance) is { } path =>
            $"{path}{(path == "this" || instance.Type!.IsValueType ? "." : "?.")}{Symbols.Escaped(member.Name)}",
        _ => null,
    };
}
