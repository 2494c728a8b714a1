using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>Reads a class's attributes and signatures. Each member's first fault is added to the errors.</summary>
internal sealed class DeclarationReader
{
    readonly INamedTypeSymbol type;
    readonly List<Diagnostic> errors;
    readonly ModelMembers members;
    readonly MemberCode code;
    readonly CountReader counts;
    readonly SetupCode setup = new();
    readonly ShapeCode shapes;
    readonly IndexSetCode sets;

    public DeclarationReader(Compilation compilation, INamedTypeSymbol type, List<Diagnostic> errors)
    {
        this.type = type;
        this.errors = errors;
        members = new ModelMembers(compilation, type);
        code = new MemberCode(type, members, setup);
        counts = new CountReader(type, members, code);
        shapes = new ShapeCode(compilation, type, setup);
        sets = new IndexSetCode(compilation, type, setup);
    }

    /// <summary>Null if it found errors.</summary>
    public DeclaredModel? Read(AttributeUse qep)
    {
        DeclaredModel? model = null;
        CollectError(members.RefuseOtherProjects);
        CollectError(() => model = ReadClass(qep));
        if (model is null)
            return null;

        foreach (AttributedMember member in members.Attributed)
            CollectError(() => ReadMember(model, member));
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
        if (counts.ReadAll(qep) is [var size])
            return new DeclaredModel(type, size.Count, lower, upper, setup);

        Twin point = new PointReader(type, members).Read(qep, shapes, code);
        var count = new Count(null, point.Holder + ".Count", "[Variables]");
        (double Lower, double Upper)[] bounds = [.. point.Layout.BoundsWithin(lower, upper)];
        return new DeclaredModel(type, count, lower, upper, setup)
        {
            Point = point,
            Lowest = bounds.Min(each => each.Lower),
            Highest = bounds.Max(each => each.Upper),
        };
    }

    void ReadMember(DeclaredModel model, AttributedMember member)
    {
        AttributeUse[] chooses = [.. member.Attributes.Where(attribute => attribute.Name == "Chooses")];
        AttributeUse[] attributes = [.. member.Attributes.Except(chooses)];
        if (chooses is [var stray, ..] && !member.Is("Players"))
            throw new DiagnosticException(
                Errors.NoMeaning,
                stray.Location,
                $"[Chooses] divides members among a family, and needs [Players] beside it. A single player lists its members, as in [Player(nameof(T.A))]."
            );

        AttributeUse first = attributes[0];
        if (attributes.FirstOrDefault(attribute => attribute.Name != first.Name) is { } other)
            throw new DiagnosticException(
                Errors.NoMeaning,
                other.Location,
                $"'{member.Symbol.Name}' is both [{first.Name}] and [{other.Name}]. Give each attribute a method of its own; one may call the other."
            );

        // The compiler reports an attribute on the wrong kind of member.
        switch (first.Name, member.Symbol)
        {
            case ("Variables", _) when model.Point is null:
                throw new DiagnosticException(
                    Errors.NoMeaning,
                    first.Location,
                    $"[Variables] and the count in [Qep] both give the variables. Remove one."
                );
            case ("Parameter", not IMethodSymbol):
                ReadParameter(model, member.Symbol);
                break;
            case ("Derivative", IMethodSymbol function):
                Signatures.DerivativeOf(function, first);
                break;
            case ("Bounds", IMethodSymbol bounds):
                ReadBounds(model, bounds, first);
                break;
            case (not ("Variables" or "Parameter"), IMethodSymbol method):
                members.RequireFixed(method);
                List<DeclaredMethod> list = first.Name == "Aggregate" ? model.Aggregates : model.Methods;
                foreach (AttributeUse attribute in attributes)
                    list.Add(new DeclaredMethod(method, attribute, ReadShape(model, method, attribute, chooses)));
                break;
        }
    }

    void ReadParameter(DeclaredModel model, ISymbol member)
    {
        VariableLayout layout = Signatures.CheckParameter(member);
        if (!members.CanUse(member))
            throw new DiagnosticException(
                Errors.Inaccessible,
                member.Locations[0],
                $"The code generated into '{type.Name}' reads '{member.Name}', which is private to '{member.ContainingType.Name}'. Make it protected."
            );

        bool isFlat = layout is { Kind: VariableKind.Number } or { Kind: VariableKind.Array, HoldsOnlyNumbers: true };
        model.Parameters.Add(member);
        model.ParameterTwins.Add(
            isFlat ? null : shapes.Declare(layout, member.Name, $"the [Parameter] {member.Name}", member.Access())
        );
    }

    void ReadBounds(DeclaredModel model, IMethodSymbol method, AttributeUse attribute)
    {
        members.RequireFixed(method);
        if (model.Bounds is not null)
            throw new DiagnosticException(
                Errors.NoMeaning,
                attribute.Location,
                $"'{model.Bounds.Name}' sets the bounds already. Keep one [Bounds] method, and call the other from it."
            );
        model.Bounds = Signatures.CheckBounds(method, model.Point?.Layout.Type);
        if (method.Parameters[0].Type.IsSpan())
            model.FlatBounds = code.Of(method);
    }

    MethodShape ReadShape(DeclaredModel model, IMethodSymbol method, AttributeUse attribute, AttributeUse[] chooses)
    {
        object?[] arguments = attribute.ListedArguments;
        var claims = new ClaimReader(model, members, code, sets);
        var shape = new MethodShape(method.Name, RoleOf(attribute))
        {
            Maximize = attribute.Flag("Maximize"),
            Kept = attribute.Flag("Kept"),
            Equality = attribute.Flag("Equality"),
            Owns = attribute.Named("Owns") is string owns ? ReadOwns(owns, attribute) : null,
        };
        if (attribute.Name == "Condition")
            return claims.OfCondition(shape, method, attribute);

        CountSource[] sources = attribute.Name switch
        {
            "Player" => [],
            "Operator" => [new CountSource(model.Size)],
            _ => counts.ReadAll(attribute),
        };
        shape = new MethodSignature(method, model.Point?.Layout.Type, members).Fit(shape, sources, attribute, sets);
        return attribute.Name switch
        {
            "Player" when arguments.All(argument => argument is int) => shape with
            {
                Variables = [.. arguments.Cast<int>()],
            },
            "Player" => shape with { Choices = claims.OfPlayer(attribute) },
            "Players" => shape with { Choices = claims.OfFamily(method, shape, attribute, chooses) },
            _ => shape,
        };
    }

    static Role RoleOf(AttributeUse attribute) =>
        attribute.Name switch
        {
            "Players" => Role.Player,
            "Condition" => Role.Operator,
            _ => (Role)Enum.Parse(typeof(Role), attribute.Name),
        };

    string ReadOwns(string name, AttributeUse attribute)
    {
        IMethodSymbol method = members.Named(name).OfType<IMethodSymbol>().FirstOrDefault(Signatures.GivesRangeOfPlayer)
            ?? throw new DiagnosticException(
                Errors.BadName,
                attribute.LocationOf("Owns"),
                $"Owns must name a method 'Range {name}(int i)' of '{type.Name}', which gives the variables of player i."
            );
        return code.Of(method);
    }
}
