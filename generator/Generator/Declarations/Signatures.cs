using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Declarations;

/// <summary>The signatures that each attribute accepts.</summary>
internal static class Signatures
{
    /// <param name="parameter">A parameter.</param>
    /// <param name="point">The user's type of the point; null for a span.</param>
    public static bool IsPoint(IParameterSymbol parameter, ITypeSymbol? point) =>
        point is null
            ? IsSpanOfDoubles(parameter, "ReadOnlySpan")
            : parameter.RefKind is RefKind.None or RefKind.In && parameter.Type.Same(point);

    public static bool IsWritableSpan(IParameterSymbol parameter) => IsSpanOfDoubles(parameter, "Span");

    /// <summary>Whether the caller sees what the method writes to it, which for a struct takes 'ref'.</summary>
    public static bool IsWritablePoint(IParameterSymbol parameter, ITypeSymbol? point) =>
        parameter.Type.Same(point) && parameter.RefKind == (point!.IsValueType ? RefKind.Ref : RefKind.None);

    public static string WritableName(ITypeSymbol? point) =>
        point is null ? "Span<double>" : (point.IsValueType ? "ref " : "") + point.ShortName();

    public static bool SetsNamedBounds(IMethodSymbol method, ITypeSymbol? point) =>
        SetsBounds(method, parameter => IsWritablePoint(parameter, point));

    public static IMethodSymbol CheckBounds(IMethodSymbol method, ITypeSymbol? point)
    {
        RequireKnownTypes(method);
        if (SetsNamedBounds(method, point) || SetsBounds(method, IsWritableSpan))
            return method;
        string type = WritableName(point);
        throw WrongSignature(method, $"With [Bounds], write 'void {method.Name}({type} lower, {type} upper)'.");
    }

    /// <param name="method">The condition.</param>
    /// <param name="point">The type of the point.</param>
    /// <param name="keys">The types of the indices and keys of its member.</param>
    public static void CheckCondition(IMethodSymbol method, ITypeSymbol point, List<ITypeSymbol> keys)
    {
        RequireKnownTypes(method);
        bool fits =
            method is { IsGenericMethod: false, RefKind: RefKind.None }
            && (method.ReturnType.IsBool() || method.ReturnType.IsDouble())
            && method.Parameters.Length == keys.Count + 1
            && IsPoint(method.Parameters[0], point)
            && method.Parameters.Skip(1).Zip(keys, IsKey).All(isKey => isKey);
        if (fits)
            return;
        string indices = string.Concat(
            keys.Select((key, k) => FormattableString.Invariant($", {key.ShortName()} key{k + 1}"))
        );
        throw WrongSignature(
            method,
            $"With this [Condition], write 'bool {method.Name}({point.ShortName()} x{indices})' or the same with double."
        );

        static bool IsKey(IParameterSymbol parameter, ITypeSymbol key) =>
            parameter.RefKind == RefKind.None && WithoutNames(parameter.Type).Same(WithoutNames(key));

        static ITypeSymbol WithoutNames(ITypeSymbol type) => (type as INamedTypeSymbol)?.TupleUnderlyingType ?? type;
    }

    /// <summary>Returns where it holds its doubles.</summary>
    public static VariableLayout CheckParameter(ISymbol member)
    {
        ITypeSymbol type = member.ValueType() ?? throw new BrokenCodeException();
        bool isReadable =
            member
            is IFieldSymbol { IsConst: false, AssociatedSymbol: null }
                or IPropertySymbol { GetMethod: not null, IsIndexer: false };
        return isReadable && VariableLayoutReader.Read(type, member.Locations[0]) is { } layout
            ? layout
            : throw WrongSignature(
                member,
                $"[Parameter] needs a field or property that can be read and is not const, which '{member.Name}' is not. Its type is double, or any that a point may have, such as double[]."
            );
    }

    /// <exception cref="BrokenCodeException">A type in the signature is unknown to the compiler.</exception>
    public static void RequireKnownTypes(IMethodSymbol method)
    {
        IEnumerable<ITypeSymbol> types = method
            .Parameters.Select(parameter => parameter.Type)
            .Append(method.ReturnType);
        if (types.Any(type => type is IErrorTypeSymbol || type.ElementType() is IErrorTypeSymbol))
            throw new BrokenCodeException();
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
                $"With [Derivative], write 'double {function.Name}(double z)'. Data of other types may come before z."
            );
        if (function.IsOverridable())
            throw new DiagnosticException(
                Errors.Replaceable,
                use ?? function.Locations[0],
                $"'{function.Name}' can be overridden, which would make its derivative wrong. Remove 'virtual', or seal it."
            );

        string name = attribute.Arguments[0].Value as string ?? "";
        string data = string.Concat(
            function
                .Parameters.Take(function.Parameters.Length - 1)
                .Select(parameter => $"{parameter.Type.ShortName()} {parameter.Name}, ")
        );
        IEnumerable<IMethodSymbol> candidates = function
            .ContainingType.AndBases()
            .SelectMany(owner => owner.GetMembers(name))
            .OfType<IMethodSymbol>();
        return candidates.FirstOrDefault(derivative =>
            (derivative.IsStatic || !function.IsStatic)
            && IsRealFunction(derivative)
            && derivative
                .Parameters.Select(parameter => parameter.Type)
                .SequenceEqual(function.Parameters.Select(parameter => parameter.Type), SymbolEqualityComparer.Default)
        )
            ?? throw new DiagnosticException(
                Errors.BadName,
                use ?? attribute.LocationOf(0),
                $"[Derivative] must name a method '{(function.IsStatic ? "static " : "")}double {name}({data}double z)' of '{function.ContainingType.Name}'."
            );
    }

    static bool SetsBounds(IMethodSymbol method, Func<IParameterSymbol, bool> isSide) =>
        method is { IsGenericMethod: false, ReturnsVoid: true, Parameters.Length: 2 } && method.Parameters.All(isSide);

    static bool IsSpanOfDoubles(IParameterSymbol parameter, string name) =>
        parameter.RefKind == RefKind.None && parameter.Type.IsSystem(name) && parameter.Type.ElementType().IsDouble();

    /// <summary>Whether it is a function of its last parameter, which is its only double.</summary>
    static bool IsRealFunction(IMethodSymbol method)
    {
        RequireKnownTypes(method);
        return method is { IsGenericMethod: false, RefKind: RefKind.None, Parameters: [.., var z] }
            && method.ReturnType.IsDouble()
            && method.Parameters.All(parameter =>
                parameter.RefKind == RefKind.None && parameter.Type.IsDouble() == parameter.Same(z)
            );
    }

    static DiagnosticException WrongSignature(ISymbol member, FormattableString message) =>
        new(Errors.WrongSignature, member.Locations[0], message);
}
