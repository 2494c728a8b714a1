using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Analyzers;

/// <summary>Refuses an attribute that no model would read. A [Derivative] may stand anywhere.</summary>
internal static class StrayAttributeCheck
{
    static readonly HashSet<string> MemberAttributes =
    [
        "Bifunction",
        "Objective",
        "Operator",
        "Player",
        "Players",
        "Constraint",
        "Bounds",
        "Aggregate",
        "Parameter",
        "Variables",
        "Chooses",
        "Condition",
    ];

    /// <summary>For a type that is not marked [Qep].</summary>
    public static Diagnostic? InType(INamedTypeSymbol type, Compilation compilation, CancellationToken cancellation)
    {
        IEnumerable<ISymbol> members = type.GetMembers().Where(member => member is not ITypeSymbol);
        AttributeUse? attribute = members.Select(Stray).FirstOrDefault(stray => stray is not null);

        // A model that inherits the member reads it.
        if (attribute is null || IsBaseOfModel(type, compilation, cancellation))
            return null;
        return Report.At(
            Errors.OutsideModel,
            attribute.Location,
            $"[{attribute.Name}] has no effect here, because '{type.Name}' is not a model. Make it a partial class marked [Qep(count)], with the number of variables, or move the member into one."
        );
    }

    /// <summary>For any attribute. Only the first stray one of a local function or a lambda is reported.</summary>
    public static Diagnostic? OnLocalFunction(
        AttributeSyntax syntax,
        SemanticModel semantics,
        CancellationToken cancellation
    )
    {
        // The parts of a long generated routine have this attribute, and to find their symbols would bind all of it.
        if (syntax.Name is QualifiedNameSyntax { Right.Identifier.Text: "MethodImpl" })
            return null;

        ISymbol? function = syntax.Parent?.Parent switch
        {
            LocalFunctionStatementSyntax local => semantics.GetDeclaredSymbol(local, cancellation),
            LambdaExpressionSyntax lambda => semantics.GetSymbolInfo(lambda, cancellation).Symbol,
            _ => null,
        };
        if (
            function is null
            || Stray(function) is not { } attribute
            || !syntax.Span.Contains(attribute.Location.SourceSpan)
        )
            return null;
        return Report.At(
            Errors.OutsideModel,
            attribute.Location,
            $"[{attribute.Name}] has no effect on a local function or a lambda. Make it a method of a class marked [Qep]."
        );
    }

    static bool IsBaseOfModel(INamedTypeSymbol type, Compilation compilation, CancellationToken cancellation) =>
        compilation
            .GetSymbolsWithName(_ => true, SymbolFilter.Type, cancellation)
            .OfType<INamedTypeSymbol>()
            .Where(heir => heir.AndBases().Any(owner => owner.OriginalDefinition.Same(type)))
            .Any(heir => AttributeUse.On(heir, "Qep") is not null);

    static AttributeUse? Stray(ISymbol member) =>
        AttributeUse.On(member).FirstOrDefault(attribute => MemberAttributes.Contains(attribute.Name));
}
