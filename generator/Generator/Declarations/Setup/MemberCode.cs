using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Declarations;

/// <summary>Names the model's members in generated code, also those that are private to a base class.</summary>
internal sealed class MemberCode(INamedTypeSymbol model, ModelMembers members, SetupCode setup)
{
    readonly Dictionary<ISymbol, string> known = new(SymbolEqualityComparer.Default);

    /// <summary>The value of a field, a property or a primary constructor's parameter; or a method, ready to be called.</summary>
    public string Of(ISymbol member)
    {
        if (member is IParameterSymbol && member.ContainingType.Same(model))
            return Symbols.Escaped(member.Name);
        if (member is not IParameterSymbol && members.CanUse(member))
            return member.Access();
        if (!known.TryGetValue(member, out string? code))
        {
            code = DeclareAccessor(member);
            known[member] = code;
        }
        return code;
    }

    string DeclareAccessor(ISymbol member)
    {
        INamedTypeSymbol owner = member.ContainingType;
        ISymbol? target = member switch
        {
            IParameterSymbol => owner.GetMembers($"<{member.Name}>P").FirstOrDefault(),
            IPropertySymbol property => property.GetMethod,
            _ => member,
        };
        var method = target as IMethodSymbol;
        ITypeSymbol result = method?.ReturnType ?? member.ValueType()!;
        IParameterSymbol[] parameters = [.. method?.Parameters ?? []];
        bool canBeNamed = parameters.Select(parameter => parameter.Type).Append(result).All(members.CanUse);
        if (target is null || owner.IsGenericType || !canBeNamed)
            throw new DiagnosticException(
                Errors.Inaccessible,
                member.Locations[0],
                $"The code generated into '{model.Name}' uses '{member.Name}', which is private to '{owner.Name}'. Make it a protected member."
            );

        string[] arguments = [.. parameters.Select(parameter => Prefix(parameter) + Symbols.Escaped(parameter.Name))];
        string[] declared =
        [
            .. parameters.Select(parameter =>
                $"{Prefix(parameter)}{parameter.Type.FullName()} {Symbols.Escaped(parameter.Name)}"
            ),
        ];
        string type = method is { ReturnsVoid: true } ? "void" : result.FullName();
        string accessor = setup.DeclareAccessor(
            (member.IsStatic ? "Static" : "") + (method is null ? "Field" : "Method"),
            target.Name,
            method is null ? $"ref {type}" : type,
            string.Join(", ", declared.Prepend($"{owner.FullName()} __owner"))
        );

        string call = $"{accessor}({string.Join(", ", arguments.Prepend("this"))})";
        if (member is not IMethodSymbol)
            return call;
        string function = setup.NewName(member.Name);
        setup.Lines.Add($"{type} {function}({string.Join(", ", declared)}) => {call};");
        return function;
    }

    static string Prefix(IParameterSymbol parameter) => parameter.RefKind == RefKind.Ref ? "ref " : "";
}
