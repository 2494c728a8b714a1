using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>Which code a call runs, if any.</summary>
internal static class CallTargets
{
    /// <summary>The method that runs, where the receiver's type settles that; otherwise the one that is named.</summary>
    public static IMethodSymbol Resolve(IInvocationOperation call, TypeNames types)
    {
        IMethodSymbol method = call.TargetMethod;
        if (!call.IsVirtual || !HasExactType(call.Instance, types))
            return method;

        IMethodSymbol declared = types
            .Resolve(method.ContainingType)
            .GetMembers(method.Name)
            .OfType<IMethodSymbol>()
            .First(member => member.OriginalDefinition.Same(method.OriginalDefinition));
        IMethodSymbol found = ImplementationIn((INamedTypeSymbol)types.Resolve(call.Instance!.Type!), declared)
            ?? throw LoweringErrors.Unreadable(method, call);
        return method.IsGenericMethod ? found.Construct([.. method.TypeArguments]) : found;
    }

    /// <summary>What a virtual, abstract or interface method is for an object of exactly this type.</summary>
    public static IMethodSymbol? ImplementationIn(INamedTypeSymbol type, IMethodSymbol method)
    {
        IMethodSymbol? inherited =
            method.ContainingType.TypeKind == TypeKind.Interface
                ? type.FindImplementationForInterfaceMember(method) as IMethodSymbol
                : method;
        if (inherited is null)
            return null;

        return type.AndBases()
            .SelectMany(owner => owner.GetMembers(method.Name))
            .OfType<IMethodSymbol>()
            .FirstOrDefault(member => Overrides(member, inherited))
            ?? inherited;
    }

    public static bool HasExactType(IOperation? instance, TypeNames types) =>
        instance?.Type is { } type
        && types.Resolve(type) is INamedTypeSymbol { IsSealed: true, TypeKind: not TypeKind.Delegate };

    /// <summary>Whether the compiler drops the call, since the method is [Conditional] on symbols that are not defined.</summary>
    public static bool IsOmitted(IInvocationOperation call)
    {
        if (!call.TargetMethod.IsConditional)
            return false;

        IEnumerable<string?> symbols = call
            .TargetMethod.GetAttributes()
            .Where(attribute => attribute.AttributeClass?.Name == "ConditionalAttribute")
            .Select(attribute => attribute.ConstructorArguments.FirstOrDefault().Value as string);
        return !symbols.Any(symbol => IsDefined(symbol, call.Syntax.SyntaxTree));
    }

    static bool Overrides(IMethodSymbol member, IMethodSymbol original) =>
        member.OverriddenMethod is { } above && (above.Same(original) || Overrides(above, original));

    /// <summary>The project defines a symbol, or #define and #undef do, which can stand only before a file's first token.</summary>
    static bool IsDefined(string? symbol, SyntaxTree file)
    {
        bool isDefined = file.Options.PreprocessorSymbolNames.Contains(symbol);
        foreach (SyntaxTrivia trivia in file.GetRoot().GetLeadingTrivia())
        {
            isDefined = trivia.GetStructure() switch
            {
                DefineDirectiveTriviaSyntax { IsActive: true } define when define.Name.ValueText == symbol => true,
                UndefDirectiveTriviaSyntax { IsActive: true } undefine when undefine.Name.ValueText == symbol => false,
                _ => isDefined,
            };
        }
        return isDefined;
    }
}
