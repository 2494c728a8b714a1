using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>The signatures that each attribute accepts.</summary>
internal static class Signatures
{
    const string Point = "ReadOnlySpan<double> x",
        Points = Point + ", ReadOnlySpan<double> y";

    /// <summary>Completes the shape from the method's signature.</summary>
    public static MethodShape Fit(MethodShape shape, IMethodSymbol method, AttributeUse attribute)
    {
        string written = Spell(method),
            indices = new('i', shape.Counts.Length);
        string[] accepted = shape.Role switch
        {
            Role.Bifunction => ["dpp"],
            Role.Operator => ["dpi", "vps"],
            Role.Constraint =>
            [
                "dp" + indices,
                "bp" + indices,
                "dpp" + indices,
                "bpp" + indices,
                .. indices.Length == 1 ? ["vps", "vpps"] : Array.Empty<string>(),
            ],
            _ => ["dp" + indices],
        };
        if (!accepted.Contains(written))
            throw new DiagnosticException(
                Errors.WrongSignature,
                method.Locations[0],
                $"With this [{attribute.Name}], write {Expected(shape, method.Name)}."
            );
        if (shape.Equality && written[0] == 'b')
            throw new DiagnosticException(
                Errors.NoMeaning,
                attribute.LocationOf("Equality"),
                $"A bool constraint states its own relation. Remove Equality, and compare with ==."
            );
        return shape with { HasTwoPoints = written.Contains("pp"), FillsSpan = written[0] == 'v' };
    }

    public static IMethodSymbol CheckBounds(IMethodSymbol method) =>
        Spell(method) == "vss"
            ? method
            : throw new DiagnosticException(
                Errors.WrongSignature,
                method.Locations[0],
                $"With [Bounds], write 'void {method.Name}(Span<double> lower, Span<double> upper)'."
            );

    public static ISymbol CheckParameter(ISymbol member)
    {
        ITypeSymbol? type = member.ValueType();
        if (type is null or IErrorTypeSymbol)
            throw new BrokenCodeException();
        bool readable =
            member
            is IFieldSymbol { IsConst: false, AssociatedSymbol: null }
                or IPropertySymbol { GetMethod: not null, IsIndexer: false };
        return readable && (type.IsDouble() || type is IArrayTypeSymbol { Rank: 1 } && type.ElementType().IsDouble())
            ? member
            : throw new DiagnosticException(
                Errors.WrongSignature,
                member.Locations[0],
                $"[Parameter] needs a double or double[] field or property that can be read and is not const, which '{member.Name}' is not."
            );
    }

    /// <summary>The method that a <c>[Derivative]</c> names.</summary>
    public static IMethodSymbol DerivativeOf(IMethodSymbol method, AttributeUse attribute, Location? use = null)
    {
        if (Spell(method) != "dd")
            throw new DiagnosticException(
                Errors.WrongSignature,
                use ?? method.Locations[0],
                $"With [Derivative], write 'double {method.Name}(double z)'."
            );
        if (method.IsOverridable())
            throw new DiagnosticException(
                Errors.Replaceable,
                use ?? method.Locations[0],
                $"'{method.Name}' can be overridden, which would make its derivative wrong. Remove 'virtual', or seal it."
            );
        string name = attribute.Arguments[0].Value as string ?? "";
        return method
            .ContainingType.AndBases()
            .SelectMany(owner => owner.GetMembers(name))
            .OfType<IMethodSymbol>()
            .FirstOrDefault(slope => (slope.IsStatic || !method.IsStatic) && Spell(slope) == "dd")
            ?? throw new DiagnosticException(
                Errors.BadName,
                use ?? attribute.LocationOf(0),
                $"[Derivative] must name a method '{(method.IsStatic ? "static " : "")}double {name}(double z)' of '{method.ContainingType.Name}'."
            );
    }

    /// <summary>Refuses a method whose name might come to mean other code than the body that is read.</summary>
    public static void CheckFixed(IMethodSymbol method)
    {
        if (method.MethodKind != MethodKind.Ordinary)
            throw new DiagnosticException(
                Errors.WrongSignature,
                method.Locations[0],
                $"Put the attribute on an ordinary method."
            );
        if (method.IsOverridable())
            throw new DiagnosticException(
                Errors.Replaceable,
                method.Locations[0],
                $"'{method.Name}' can be overridden, which would make its derivatives wrong. Make it an ordinary or a sealed method."
            );
        if (method.ContainingType.GetMembers(method.Name).Length > 1)
            throw new DiagnosticException(
                Errors.Replaceable,
                method.Locations[0],
                $"'{method.Name}' is overloaded, so its name would not tell which method a message or a multiplier belongs to. Rename one."
            );
    }

    /// <summary>A letter for the result and for each parameter: double, bool, void, int, point, span.</summary>
    static string Spell(IMethodSymbol method)
    {
        if (method.IsGenericMethod || method.RefKind != RefKind.None)
            return "?";
        return string.Concat(
            method
                .Parameters.Select(parameter => parameter.RefKind == RefKind.None ? Letter(parameter.Type) : '?')
                .Prepend(Letter(method.ReturnType))
        );

        static char Letter(ITypeSymbol type) =>
            type.SpecialType switch
            {
                _ when type is IErrorTypeSymbol || type.ElementType() is IErrorTypeSymbol =>
                    throw new BrokenCodeException(),
                SpecialType.System_Double => 'd',
                SpecialType.System_Boolean => 'b',
                SpecialType.System_Void => 'v',
                SpecialType.System_Int32 => 'i',
                _ when type.IsSpan() && type.ElementType().IsDouble() => type.Name == "Span" ? 's' : 'p',
                _ => '?',
            };
    }

    static string Expected(MethodShape shape, string name)
    {
        string indices = shape.Counts.Length switch
        {
            0 => "",
            1 => ", int i",
            _ => ", int i, int j",
        };
        return shape.Role switch
        {
            Role.Bifunction => $"'double {name}({Points})'",
            Role.Operator => $"'double {name}({Point}, int i)' or 'void {name}({Point}, Span<double> value)'",
            Role.Constraint => $"'double {name}({Point}{indices})' or the same with bool"
                + (shape.Counts.Length == 1 ? $", or 'void {name}({Point}, Span<double> rows)'" : "")
                + "; a second point may follow the first, and each index needs a count in the attribute",
            _ => $"'double {name}({Point}{indices})'",
        };
    }
}
