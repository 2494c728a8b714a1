using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>Reads a class's attributes and signatures.</summary>
internal sealed class DeclarationReader(Compilation compilation, INamedTypeSymbol type, List<Diagnostic> errors)
{
    /// <summary>Null if it found errors.</summary>
    public DeclaredModel? Read(AttributeUse qep)
    {
        DeclaredModel? model = null;
        Attempt(() =>
            model = new(
                type,
                ReadCount(qep, 0),
                qep.Named("Lower") as double? ?? double.NegativeInfinity,
                qep.Named("Upper") as double? ?? double.PositiveInfinity
            )
        );
        if (model is null)
            return null;

        foreach (
            ISymbol member in type.GetMembers()
                .OrderBy(member => Place(member)?.SourceTree?.FilePath, StringComparer.Ordinal)
                .ThenBy(member => Place(member)?.SourceSpan.Start)
        )
            Attempt(() => ReadMember(model, member));
        Attempt(RefuseInherited);
        if (errors.Count == 0)
            Attempt(() => ModelRules.Check(model, qep));
        return errors.Count == 0 ? model : null;

        static Location? Place(ISymbol member) => member.Locations.FirstOrDefault();
    }

    void Attempt(Action read)
    {
        try
        {
            read();
        }
        catch (DiagnosticException refusal)
        {
            errors.Add(refusal.ToDiagnostic());
        }
    }

    void ReadMember(DeclaredModel model, ISymbol member)
    {
        AttributeUse[] attributes = [.. AttributeUse.On(member).Where(attribute => attribute.Name != "Qep")];
        if (attributes.Length == 0)
            return;
        if (attributes.FirstOrDefault(attribute => attribute.Name != attributes[0].Name) is { } other)
            throw new DiagnosticException(
                Errors.NoMeaning,
                other.Location,
                $"'{member.Name}' is both [{attributes[0].Name}] and [{other.Name}]. Give each attribute a method of its own; one may call the other."
            );

        if (member is not IMethodSymbol method)
        {
            if (attributes[0].Name == "Parameter")
                model.Parameters.Add(Signatures.CheckParameter(member));
            return;
        }

        if (attributes[0].Name == "Derivative")
        {
            Signatures.DerivativeOf(method, attributes[0]);
            return;
        }

        Signatures.CheckFixed(method);
        foreach (AttributeUse attribute in attributes)
        {
            if (attribute.Name == "Bounds")
            {
                if (model.Bounds is not null)
                    throw new DiagnosticException(
                        Errors.NoMeaning,
                        attribute.Location,
                        $"'{model.Bounds.Name}' sets the bounds already. Keep one [Bounds] method, and call the other from it."
                    );
                model.Bounds = Signatures.CheckBounds(method);
            }
            else if (attribute.Name != "Parameter")
            {
                (attribute.Name == "Aggregate" ? model.Aggregates : model.Methods).Add(
                    new(method, attribute, ReadShape(model, method, attribute))
                );
            }
        }
    }

    MethodShape ReadShape(DeclaredModel model, IMethodSymbol method, AttributeUse attribute)
    {
        IReadOnlyList<TypedConstant> arguments = attribute.Arguments;
        Role role = attribute.Name == "Players" ? Role.Player : (Role)Enum.Parse(typeof(Role), attribute.Name);
        var shape = new MethodShape(method.Name, role)
        {
            Maximize = attribute.Flag("Maximize"),
            Kept = attribute.Flag("Kept"),
            Equality = attribute.Flag("Equality"),
            Owns = attribute.Named("Owns") is string owns ? ReadOwns(owns, attribute) : null,
        };
        shape = attribute.Name switch
        {
            "Player" => shape with
            {
                Variables = arguments[0].IsNull ? [] : [.. arguments[0].Values.Select(index => (int)index.Value!)],
            },
            "Operator" => shape with { Counts = [model.Size] },
            _ => shape with { Counts = [.. arguments.Select((_, position) => ReadCount(attribute, position))] },
        };
        return Signatures.Fit(shape, method, attribute);
    }

    Count ReadCount(AttributeUse attribute, int position)
    {
        object? written = attribute.Arguments[position].Value;
        Location location = attribute.LocationOf(position);
        ISymbol? member = written is string name ? Members(name).FirstOrDefault() : null;
        if ((written as int? ?? (member as IFieldSymbol)?.ConstantValue) is int constant)
        {
            string digits = FormattableString.Invariant($"{constant}");
            int least = attribute.Name == "Qep" ? 1 : 0;
            return constant >= least
                ? new Count(constant, digits, member?.Name ?? digits)
                : throw new DiagnosticException(
                    Errors.BadCount,
                    location,
                    $"The count is {constant}. Make it at least {least}."
                );
        }

        if (member?.ValueType() is IErrorTypeSymbol)
            throw new BrokenCodeException();
        if (member is not (IFieldSymbol or IPropertySymbol { GetMethod: not null }) || !member.ValueType().IsInt())
            throw new DiagnosticException(
                Errors.BadCount,
                location,
                $"'{written}' is not an int field or property of '{type.Name}'. Add one, such as 'int Count => items.Length;', and write nameof(Count)."
            );
        return new Count(null, member.Access(), member.Name);
    }

    string ReadOwns(string name, AttributeUse attribute) =>
        Members(name)
            .OfType<IMethodSymbol>()
            .FirstOrDefault(method =>
                method is { IsGenericMethod: false, Parameters: [{ RefKind: RefKind.None } index] }
                && index.Type.IsInt()
                && method.ReturnType.IsSystem("Range")
            )
            ?.Access()
        ?? throw new DiagnosticException(
            Errors.BadName,
            attribute.LocationOf("Owns"),
            $"Owns must name a method 'Range {name}(int i)' of '{type.Name}', which gives the variables of player i."
        );

    IEnumerable<ISymbol> Members(string name) =>
        type.AndBases()
            .SelectMany(owner => owner.GetMembers(name))
            .Where(member => compilation.IsSymbolAccessibleWithin(member, type));

    void RefuseInherited()
    {
        foreach (
            ISymbol member in type
                .BaseType.AndBases()
                .SelectMany(owner => owner.GetMembers())
                .Where(member => member is not ITypeSymbol)
        )
        {
            if (AttributeUse.On(member).FirstOrDefault(attribute => attribute.Name != "Derivative") is { } attribute)
                throw new DiagnosticException(
                    Errors.Replaceable,
                    type.Locations[0],
                    $"'{type.Name}' inherits '{member.Name}', which is marked [{attribute.Name}], but a model is made of its own members alone. Move the attribute to a member of '{type.Name}'; a method there may call the inherited one."
                );
        }
    }
}
