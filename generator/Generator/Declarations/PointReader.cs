using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Declarations;

/// <summary>Finds the user's type of the point in a model without a count, and the code that makes one.</summary>
internal sealed class PointReader(INamedTypeSymbol type, ModelMembers members)
{
    /// <summary>What messages call a point that is a collection.</summary>
    public const string WholeName = "x";

    static readonly string[] TakesNoPoint = ["Derivative", "Parameter", "Variables", "Bounds"];

    /// <summary>The type that [Variables] gives, or else the one that the first attributed method takes. Null if nothing tells.</summary>
    public ITypeSymbol? FindType()
    {
        ISymbol? factory = members.Attributed.FirstOrDefault(member => member.Is("Variables"))?.Symbol;
        ITypeSymbol? made = (factory as IMethodSymbol)?.ReturnType ?? factory?.ValueType();
        if (made is not null && made.SpecialType != SpecialType.System_Void)
            return made;
        return members
            .Attributed.Where(member => !TakesNoPoint.Any(member.Is))
            .Select(member => (member.Symbol as IMethodSymbol)?.Parameters.FirstOrDefault()?.Type)
            .FirstOrDefault(point => point is not null);
    }

    public Twin Read(AttributeUse qep, ShapeCode shapes, MemberCode code)
    {
        ITypeSymbol point = FindType() ?? throw ModelRules.NoGoal(type);
        if (point.IsSpan())
            throw new DiagnosticException(
                Errors.BadCount,
                qep.Location,
                $"A span does not tell the number of variables. Write [Qep(count)], or take a class, record, struct or array of your own as the point."
            );
        if (point.IsDouble() || VariableLayoutReader.Read(point, qep.Location) is not { } layout)
            throw new DiagnosticException(
                Errors.BadVariables,
                qep.Location,
                $"'{point.ShortName()}' cannot be the point. That is a class, record, struct or array whose doubles are in fields, automatic properties, tuples, arrays, List<> or the values of Dictionary<,>."
            );

        (string source, string value) = ReadFactory(point, qep, code);
        return shapes.Declare(layout, WholeName, source, value, BoundsSetting(point, code));
    }

    (string Source, string Value) ReadFactory(ITypeSymbol point, AttributeUse qep, MemberCode code)
    {
        ISymbol[] factories =
        [
            .. members.Attributed.Where(member => member.Is("Variables")).Select(member => member.Symbol),
        ];
        if (factories is [var first, var second, ..])
            throw new DiagnosticException(
                Errors.NoMeaning,
                second.Locations[0],
                $"'{first.Name}' makes the variables already. Keep one [Variables] member."
            );
        if (factories is [] && point.IsTupleType && CanBeCreated(point))
            return ("the default point", $"default({point.FullName()})");
        if (factories is not [var factory])
            return CanBeCreated(point)
                ? ($"new {point.ShortName()}()", $"new {point.FullName()}()")
                : throw new DiagnosticException(
                    Errors.NoVariables,
                    qep.Location,
                    $"'new {point.ShortName()}()' cannot make the variables. Add a member that does, with their sizes and keys: '[Variables] {point.ShortName()} Start() => ...;'."
                );

        return factory switch
        {
            IMethodSymbol { Parameters: [], IsGenericMethod: false, ReturnsVoid: false } => (
                $"{factory.Name}()",
                code.Of(factory) + "()"
            ),
            IPropertySymbol { GetMethod: not null, IsIndexer: false } => (factory.Name, code.Of(factory)),
            _ => throw new DiagnosticException(
                Errors.WrongSignature,
                factory.Locations[0],
                $"With [Variables], write '{point.ShortName()} {factory.Name}()', or a property of that type."
            ),
        };
    }

    /// <summary>A new collection would be empty, and a struct without a constructor would hold null in place of each.</summary>
    bool CanBeCreated(ITypeSymbol point)
    {
        if (point is not INamedTypeSymbol { IsAbstract: false } named || named.IsOfFramework() && !named.IsValueType)
            return false;
        IMethodSymbol? constructor = named.InstanceConstructors.FirstOrDefault(candidate =>
            members.CanUse(candidate)
            && candidate.Parameters.All(parameter => parameter.IsOptional && named.IsReferenceType)
        );
        bool hasRequiredMembers = named
            .AndBases()
            .SelectMany(owner => owner.GetMembers())
            .Any(member => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true });
        if (constructor is null || hasRequiredMembers && !constructor.HasAttribute("SetsRequiredMembersAttribute"))
            return false;
        return named.IsReferenceType
            || !constructor.IsImplicitlyDeclared
            || HoldsOnlyStructs(VariableLayoutReader.Read(named, Location.None)!);
    }

    static bool HoldsOnlyStructs(VariableLayout layout) =>
        layout.Type.IsValueType && layout.Members.All(member => HoldsOnlyStructs(member.Layout));

    /// <summary>The signature of the method is checked with the other members.</summary>
    string BoundsSetting(ITypeSymbol point, MemberCode code)
    {
        if (members.Attributed.FirstOrDefault(member => member.Is("Bounds"))?.Symbol is not IMethodSymbol bounds)
            return "";
        if (!Signatures.SetsNamedBounds(bounds, point))
            return "";

        string name = point.FullName();
        string kind = point.IsValueType
            ? $"{SetupCode.Runtime}.BoundsSetter<{name}>"
            : $"global::System.Action<{name}, {name}>";
        return $" {{ Bounds = new {kind}({code.Of(bounds)}) }}";
    }
}
