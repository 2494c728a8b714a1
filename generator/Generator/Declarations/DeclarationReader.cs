using System.Globalization;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>Reads a class's attributes and signatures. Each member's first fault is added to the errors.</summary>
internal sealed class DeclarationReader(Compilation compilation, INamedTypeSymbol type, List<Diagnostic> errors)
{
    /// <summary>Null if it found errors.</summary>
    public DeclaredModel? Read(AttributeUse qep)
    {
        DeclaredModel? model = null;
        CollectError(() => model = ReadClass(qep));
        if (model is null)
            return null;

        foreach (ISymbol member in MembersInOrder())
            CollectError(() => ReadMember(model, member));
        CollectError(RefuseInheritedParts);
        if (errors.Count == 0)
            CollectError(() => ModelRules.Check(model, qep));
        return errors.Count == 0 ? model : null;
    }

    void CollectError(Action read)
    {
        try
        {
            read();
        }
        catch (DiagnosticException error)
        {
            errors.Add(error.ToDiagnostic());
        }
    }

    DeclaredModel ReadClass(AttributeUse qep)
    {
        double lower = qep.Named("Lower") as double? ?? double.NegativeInfinity;
        double upper = qep.Named("Upper") as double? ?? double.PositiveInfinity;
        return new DeclaredModel(type, ReadCount(qep, 0), lower, upper);
    }

    /// <summary>By file and position, so that the order of the rows does not depend on that in which files are compiled.</summary>
    IEnumerable<ISymbol> MembersInOrder() =>
        type.GetMembers()
            .OrderBy(member => member.Locations.FirstOrDefault()?.SourceTree?.FilePath, StringComparer.Ordinal)
            .ThenBy(member => member.Locations.FirstOrDefault()?.SourceSpan.Start);

    void ReadMember(DeclaredModel model, ISymbol member)
    {
        AttributeUse[] attributes = [.. AttributeUse.On(member).Where(attribute => attribute.Name != "Qep")];
        if (attributes is not [var first, ..])
            return;
        if (attributes.FirstOrDefault(attribute => attribute.Name != first.Name) is { } other)
            throw new DiagnosticException(
                Errors.NoMeaning,
                other.Location,
                $"'{member.Name}' is both [{first.Name}] and [{other.Name}]. Give each attribute a method of its own; one may call the other."
            );

        if (member is not IMethodSymbol method)
        {
            if (first.Name == "Parameter")
                model.Parameters.Add(Signatures.CheckParameter(member));
        }
        else if (first.Name == "Derivative")
        {
            Signatures.DerivativeOf(method, first);
        }
        else
        {
            Signatures.CheckFixed(method);
            foreach (AttributeUse attribute in attributes)
                ReadMethod(model, method, attribute);
        }
    }

    void ReadMethod(DeclaredModel model, IMethodSymbol method, AttributeUse attribute)
    {
        switch (attribute.Name)
        {
            case "Parameter":
                // The compiler reports this attribute on a method.
                break;
            case "Bounds" when model.Bounds is not null:
                throw new DiagnosticException(
                    Errors.NoMeaning,
                    attribute.Location,
                    $"'{model.Bounds.Name}' sets the bounds already. Keep one [Bounds] method, and call the other from it."
                );
            case "Bounds":
                model.Bounds = Signatures.CheckBounds(method);
                break;
            default:
                List<DeclaredMethod> list = attribute.Name == "Aggregate" ? model.Aggregates : model.Methods;
                list.Add(new DeclaredMethod(method, attribute, ReadShape(model, method, attribute)));
                break;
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

    /// <summary>A count is a number, or the name of a constant, a field or a property.</summary>
    Count ReadCount(AttributeUse attribute, int position)
    {
        object? written = attribute.Arguments[position].Value;
        Location location = attribute.LocationOf(position);
        ISymbol? member = written is string name ? VisibleMembers(name).FirstOrDefault() : null;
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
            return new Count(constant, digits, member?.Name ?? digits);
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

    string ReadOwns(string name, AttributeUse attribute)
    {
        IMethodSymbol method = VisibleMembers(name)
            .OfType<IMethodSymbol>()
            .FirstOrDefault(Signatures.GivesRangeOfPlayer)
            ?? throw new DiagnosticException(
                Errors.BadName,
                attribute.LocationOf("Owns"),
                $"Owns must name a method 'Range {name}(int i)' of '{type.Name}', which gives the variables of player i."
            );
        return method.Access();
    }

    IEnumerable<ISymbol> VisibleMembers(string name) =>
        type.AndBases()
            .SelectMany(owner => owner.GetMembers(name))
            .Where(member => compilation.IsSymbolAccessibleWithin(member, type));

    void RefuseInheritedParts()
    {
        foreach (INamedTypeSymbol ancestor in type.BaseType.AndBases())
        {
            // Metadata hides private members, so of a library's model only the mark on its class can be seen.
            bool isFromLibrary = !ancestor.ContainingAssembly.Same(compilation.Assembly);
            if (isFromLibrary && AttributeUse.On(ancestor, "Qep") is not null)
                throw new DiagnosticException(
                    Errors.Replaceable,
                    type.Locations[0],
                    $"'{type.Name}' derives from '{ancestor.Name}', a model of another project, whose goals and constraints it would lose. Move the data and helpers that they share to a base class without attributes, and mark the methods in '{type.Name}'."
                );

            foreach (ISymbol member in ancestor.GetMembers().Where(member => member is not ITypeSymbol))
            {
                if (
                    AttributeUse.On(member).FirstOrDefault(attribute => attribute.Name != "Derivative") is { } attribute
                )
                    throw new DiagnosticException(
                        Errors.Replaceable,
                        type.Locations[0],
                        $"'{type.Name}' inherits '{member.Name}', which is marked [{attribute.Name}], but a model is made of its own members alone. Move the attribute to a member of '{type.Name}'; a method there may call the inherited one."
                    );
            }
        }
    }
}
