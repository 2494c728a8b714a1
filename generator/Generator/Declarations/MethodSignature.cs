using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>Checks a goal, a constraint or an aggregate against its attribute: it takes points, and then indices or what it fills.</summary>
/// <param name="method">The method.</param>
/// <param name="point">The user's type of the point; null for a span.</param>
/// <param name="members">The model's members.</param>
internal sealed class MethodSignature(IMethodSymbol method, ITypeSymbol? point, ModelMembers members)
{
    const string IndexNames = "ijklmn";

    string PointName => point?.ShortName() ?? "ReadOnlySpan<double>";

    /// <summary>Completes the shape from the signature.</summary>
    public MethodShape Fit(MethodShape shape, CountSource[] counts, AttributeUse attribute, IndexSetCode sets)
    {
        Signatures.RequireKnownTypes(method);
        int points = method.Parameters.Length - (method.ReturnsVoid ? 1 : counts.Length);
        bool fits =
            method is { IsGenericMethod: false, RefKind: RefKind.None }
            && TakesPoints(shape.Role, points)
            && (method.ReturnsVoid ? MayFill(shape.Role, counts) : GivesValue(shape.Role, counts, points));
        if (!fits)
            throw new DiagnosticException(
                Errors.WrongSignature,
                method.Locations[0],
                $"With this [{attribute.Name}], write {Expected(shape.Role, counts)}."
            );
        if (shape.Equality && method.ReturnType.IsBool())
            throw new DiagnosticException(
                Errors.NoMeaning,
                attribute.LocationOf("Equality"),
                $"A bool constraint states its own relation. Remove Equality, and compare with ==."
            );

        string?[] keys = [.. counts.Select((count, k) => SetOf(count, method.Parameters[points + k].Type))];
        return shape with
        {
            HasTwoPoints = points == 2,
            FillsSpan = method.ReturnsVoid,
            Keys = keys.Any(set => set is not null) ? keys : [],
            Counts =
            [
                .. counts.Select(
                    (count, k) => keys[k] is { } set ? count.Count with { Code = set + ".Count" } : count.Count
                ),
            ],
        };

        string? SetOf(CountSource count, ITypeSymbol key) =>
            count.Element is null ? null : sets.OfCollection(count, key, !members.Converts(count.Element, key));
    }

    bool TakesPoints(Role role, int points)
    {
        bool isRightNumber = role switch
        {
            Role.Bifunction => points == 2,
            Role.Constraint => points is 1 or 2,
            _ => points == 1,
        };
        return isRightNumber && method.Parameters.Take(points).All(parameter => Signatures.IsPoint(parameter, point));
    }

    bool MayFill(Role role, CountSource[] counts)
    {
        IParameterSymbol last = method.Parameters[method.Parameters.Length - 1];
        if (role == Role.Operator)
            return Signatures.IsWritableSpan(last) || Signatures.IsWritablePoint(last, point);
        return role == Role.Constraint && counts is [{ Element: null }] && Signatures.IsWritableSpan(last);
    }

    bool GivesValue(Role role, CountSource[] counts, int points)
    {
        bool isResult = method.ReturnType.IsDouble() || role == Role.Constraint && method.ReturnType.IsBool();
        return isResult && counts.Zip(method.Parameters.Skip(points), TakesIndex).All(takes => takes);
    }

    /// <summary>Of a dictionary, a method may take the pairs or only their keys.</summary>
    bool TakesIndex(CountSource count, IParameterSymbol index) =>
        index.RefKind == RefKind.None
        && count.Element switch
        {
            null => index.Type.IsInt(),
            var element when members.Converts(element, index.Type) => true,
            var pair => pair.IsGenericCollection("KeyValuePair")
                && members.Converts(((INamedTypeSymbol)pair).TypeArguments[0], index.Type),
        };

    string Expected(Role role, CountSource[] counts)
    {
        string name = method.Name;
        string indices = string.Concat(
            counts.Select((count, k) => $", {count.Element?.ShortName() ?? "int"} {IndexNames[k % IndexNames.Length]}")
        );
        string plain = $"'double {name}({PointName} x{indices})'";
        string filling = counts is [{ Element: null }] ? $", or 'void {name}({PointName} x, Span<double> rows)'" : "";
        return role switch
        {
            Role.Bifunction => $"'double {name}({PointName} x, {PointName} y)'",
            Role.Operator => $"{plain} or 'void {name}({PointName} x, {Signatures.WritableName(point)} value)'",
            Role.Constraint =>
                $"{plain} or the same with bool{filling}; a second point may follow the first, and each index needs a count in the attribute",
            _ => plain,
        };
    }
}
