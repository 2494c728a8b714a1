using System.Globalization;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>What a count in an attribute names.</summary>
/// <param name="Count">The number; or, for a collection, its name and the code that gives it.</param>
/// <param name="Element">The type of a collection's elements; null for a number.</param>
/// <param name="Member">The member that is named.</param>
internal sealed record CountSource(Count Count, ITypeSymbol? Element = null, ISymbol? Member = null);

/// <summary>Reads counts. A count is a number, or the name of an int or of a collection.</summary>
internal sealed class CountReader(INamedTypeSymbol type, ModelMembers members, MemberCode code)
{
    public CountSource[] ReadAll(AttributeUse attribute) =>
        [.. attribute.ListedArguments.Select((written, position) => Read(written, attribute, position))];

    CountSource Read(object? written, AttributeUse attribute, int position)
    {
        Location location = attribute.LocationOf(position);
        ISymbol? member = written is string name ? Find(name) : null;
        if ((written as int? ?? (member as IFieldSymbol)?.ConstantValue) is int constant)
        {
            int least = attribute.Name == "Qep" ? 1 : 0;
            if (constant < least)
                throw new DiagnosticException(
                    Errors.BadCount,
                    location,
                    $"The count is {constant}. Make it at least {least}."
                );

            string digits = constant.ToString(CultureInfo.InvariantCulture);
            return new(new Count(constant, digits, member?.Name ?? digits));
        }

        ITypeSymbol? value = member is IPropertySymbol { GetMethod: null } ? null : member?.ValueType();
        ITypeSymbol? element = attribute.Name == "Qep" ? null : ElementOf(value);
        if (value is IErrorTypeSymbol || element is IErrorTypeSymbol)
            throw new BrokenCodeException();
        if (!value.IsInt() && element is null)
        {
            string orCollection = attribute.Name == "Qep" ? "" : ", nor a collection";
            throw new DiagnosticException(
                Errors.BadCount,
                location,
                $"'{written}' is not an int field or property of '{type.Name}'{orCollection}. Add one, such as 'int Count => items.Length;', and write nameof(Count)."
            );
        }
        return new(new Count(null, code.Of(member!), member!.Name), element, member);
    }

    ISymbol? Find(string name) =>
        members.Visible(name).FirstOrDefault()
        ?? type.AndBases().SelectMany(Symbols.PrimaryParameters).FirstOrDefault(parameter => parameter.Name == name)
        ?? members.Named(name).FirstOrDefault();

    /// <summary>A string is no collection here: one that stands for a count is a mistake.</summary>
    static ITypeSymbol? ElementOf(ITypeSymbol? collection)
    {
        if (collection is null or { SpecialType: SpecialType.System_String })
            return null;
        return collection.ElementType()
            ?? collection
                .AllInterfaces.Prepend(collection as INamedTypeSymbol)
                .FirstOrDefault(face => face.IsGenericCollection("IEnumerable"))
                ?.TypeArguments[0];
    }
}
