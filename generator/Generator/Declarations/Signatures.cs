using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>The signatures that each attribute accepts.</summary>
internal static class Signatures
{
    const string OnePoint = "ReadOnlySpan<double> x";
    const string TwoPoints = OnePoint + ", ReadOnlySpan<double> y";

    /// <summary>What a result or a parameter is, as far as the attributes care.</summary>
    enum Kind
    {
        Other,
        Void,
        Double,
        Bool,
        Index,
        Point,
        Span,
    }

    /// <summary>Checks the method against its attribute, and completes the shape from its signature.</summary>
    public static MethodShape Fit(MethodShape shape, IMethodSymbol method, AttributeUse attribute)
    {
        Kind[] kinds = KindsOf(method);
        if (!Accepted(shape).Any(accepted => accepted.SequenceEqual(kinds)))
            throw WrongSignature(method, $"With this [{attribute.Name}], write {Expected(shape, method.Name)}.");
        if (shape.Equality && kinds[0] == Kind.Bool)
            throw new DiagnosticException(
                Errors.NoMeaning,
                attribute.LocationOf("Equality"),
                $"A bool constraint states its own relation. Remove Equality, and compare with ==."
            );

        return shape with
        {
            HasTwoPoints = kinds is [_, Kind.Point, Kind.Point, ..],
            FillsSpan = kinds[0] == Kind.Void,
        };
    }

    public static IMethodSymbol CheckBounds(IMethodSymbol method) =>
        KindsOf(method) is [Kind.Void, Kind.Span, Kind.Span]
            ? method
            : throw WrongSignature(
                method,
                $"With [Bounds], write 'void {method.Name}(Span<double> lower, Span<double> upper)'."
            );

    public static ISymbol CheckParameter(ISymbol member)
    {
        ITypeSymbol? type = member.ValueType();
        if (type is null or IErrorTypeSymbol)
            throw new BrokenCodeException();

        bool isReadable =
            member
            is IFieldSymbol { IsConst: false, AssociatedSymbol: null }
                or IPropertySymbol { GetMethod: not null, IsIndexer: false };
        bool holdsDoubles = type.IsDouble() || type is IArrayTypeSymbol { Rank: 1 } && type.ElementType().IsDouble();
        return isReadable && holdsDoubles
            ? member
            : throw WrongSignature(
                member,
                $"[Parameter] needs a double or double[] field or property that can be read and is not const, which '{member.Name}' is not."
            );
    }

    /// <summary>Whether it is a method 'Range M(int i)', as <c>Owns</c> needs.</summary>
    public static bool GivesRangeOfPlayer(IMethodSymbol method) =>
        method is { IsGenericMethod: false, Parameters: [{ RefKind: RefKind.None } index] }
        && index.Type.IsInt()
        && method.ReturnType.IsSystem("Range");

    /// <summary>The method that a <c>[Derivative]</c> names.</summary>
    /// <param name="function">The method with the attribute.</param>
    /// <param name="attribute">The attribute.</param>
    /// <param name="use">Where to report a fault, if the function has no source.</param>
    public static IMethodSymbol DerivativeOf(IMethodSymbol function, AttributeUse attribute, Location? use = null)
    {
        if (!IsRealFunction(function))
            throw new DiagnosticException(
                Errors.WrongSignature,
                use ?? function.Locations[0],
                $"With [Derivative], write 'double {function.Name}(double z)'."
            );
        if (function.IsOverridable())
            throw new DiagnosticException(
                Errors.Replaceable,
                use ?? function.Locations[0],
                $"'{function.Name}' can be overridden, which would make its derivative wrong. Remove 'virtual', or seal it."
            );

        string name = attribute.Arguments[0].Value as string ?? "";
        IEnumerable<IMethodSymbol> candidates = function
            .ContainingType.AndBases()
            .SelectMany(owner => owner.GetMembers(name))
            .OfType<IMethodSymbol>();
        return candidates.FirstOrDefault(derivative =>
            (derivative.IsStatic || !function.IsStatic) && IsRealFunction(derivative)
        )
            ?? throw new DiagnosticException(
                Errors.BadName,
                use ?? attribute.LocationOf(0),
                $"[Derivative] must name a method '{(function.IsStatic ? "static " : "")}double {name}(double z)' of '{function.ContainingType.Name}'."
            );
    }

    /// <summary>Refuses a method whose name might come to mean other code than the body that is read.</summary>
    public static void CheckFixed(IMethodSymbol method)
    {
        if (method.MethodKind != MethodKind.Ordinary)
            throw WrongSignature(method, $"Put the attribute on an ordinary method.");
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

    /// <summary>Each signature as the kind of its result, and then those of its parameters.</summary>
    static List<Kind[]> Accepted(MethodShape shape)
    {
        Kind[] indices = [.. shape.Counts.Select(_ => Kind.Index)];
        if (shape.Role == Role.Bifunction)
            return
            [
                [Kind.Double, Kind.Point, Kind.Point],
            ];

        List<Kind[]> accepted = [];
        bool isConstraint = shape.Role == Role.Constraint;
        Kind[][] pointLists = isConstraint
            ?
            [
                [Kind.Point],
                [Kind.Point, Kind.Point],
            ]
            :
            [
                [Kind.Point],
            ];
        foreach (Kind[] points in pointLists)
        {
            accepted.Add([Kind.Double, .. points, .. indices]);
            if (isConstraint)
                accepted.Add([Kind.Bool, .. points, .. indices]);
            if (shape.Role == Role.Operator || isConstraint && indices.Length == 1)
                accepted.Add([Kind.Void, .. points, Kind.Span]);
        }
        return accepted;
    }

    static string Expected(MethodShape shape, string name)
    {
        string indices = shape.Counts.Length switch
        {
            0 => "",
            1 => ", int i",
            _ => ", int i, int j",
        };
        string plain = $"'double {name}({OnePoint}{indices})'";
        string filling = shape.Counts.Length == 1 ? $", or 'void {name}({OnePoint}, Span<double> rows)'" : "";
        return shape.Role switch
        {
            Role.Bifunction => $"'double {name}({TwoPoints})'",
            Role.Operator => $"{plain} or 'void {name}({OnePoint}, Span<double> value)'",
            Role.Constraint =>
                $"{plain} or the same with bool{filling}; a second point may follow the first, and each index needs a count in the attribute",
            _ => plain,
        };
    }

    static bool IsRealFunction(IMethodSymbol method) => KindsOf(method) is [Kind.Double, Kind.Double];

    static Kind[] KindsOf(IMethodSymbol method)
    {
        if (method.IsGenericMethod || method.RefKind != RefKind.None)
            return [Kind.Other];
        return
        [
            KindOf(method.ReturnType),
            .. method.Parameters.Select(parameter =>
                parameter.RefKind == RefKind.None ? KindOf(parameter.Type) : Kind.Other
            ),
        ];
    }

    static Kind KindOf(ITypeSymbol type) =>
        type.SpecialType switch
        {
            _ when type is IErrorTypeSymbol || type.ElementType() is IErrorTypeSymbol =>
                throw new BrokenCodeException(),
            SpecialType.System_Void => Kind.Void,
            SpecialType.System_Double => Kind.Double,
            SpecialType.System_Boolean => Kind.Bool,
            SpecialType.System_Int32 => Kind.Index,
            _ when type.IsSpan() && type.ElementType().IsDouble() => type.Name == "Span" ? Kind.Span : Kind.Point,
            _ => Kind.Other,
        };

    static DiagnosticException WrongSignature(ISymbol member, FormattableString message) =>
        new(Errors.WrongSignature, member.Locations[0], message);
}
