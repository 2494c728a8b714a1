using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Analyzers;

/// <summary>Refuses an attribute that no model would read. A [Derivative] may stand anywhere.</summary>
internal static class StrayAttributeCheck
{
    /// <summary>For a type that is not marked [Qep].</summary>
    public static Diagnostic? InType(INamedTypeSymbol type, Compilation compilation, CancellationToken cancellation)
    {
        if (
            type.GetMembers()
                .Where(member => member is not ITypeSymbol)
                .Select(Stray)
                .FirstOrDefault(stray => stray is not null)
            is not { } attribute
        )
            return null;

        // A model that inherits the member has an error of its own.
        bool inherited = compilation
            .GetSymbolsWithName(_ => true, SymbolFilter.Type, cancellation)
            .OfType<INamedTypeSymbol>()
            .Any(heir =>
                heir.AndBases().Any(owner => owner.OriginalDefinition.Same(type))
                && AttributeUse.On(heir, "Qep") is not null
            );
        return inherited
            ? null
            : Report.At(
                Errors.OutsideModel,
                attribute.Location,
                $"[{attribute.Name}] has no effect here, because '{type.Name}' is not a model. Make it a partial class marked [Qep(count)], with the number of variables, or move the member into one."
            );
    }

    public static Diagnostic? OnLocalFunction(IMethodSymbol function) =>
        Stray(function) is { } attribute
            ? Report.At(
                Errors.OutsideModel,
                attribute.Location,
                $"[{attribute.Name}] has no effect on a local function or a lambda. Make it a method of a class marked [Qep]."
            )
            : null;

    static AttributeUse? Stray(ISymbol member) =>
        AttributeUse
            .On(member)
            .FirstOrDefault(attribute =>
                attribute.Name
                    is "Bifunction"
                        or "Objective"
                        or "Operator"
                        or "Player"
                        or "Players"
                        or "Constraint"
                        or "Bounds"
                        or "Aggregate"
                        or "Parameter"
            );
}
