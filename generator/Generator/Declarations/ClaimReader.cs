using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>Reads which members of the point a player chooses or a condition is paired with.</summary>
internal sealed class ClaimReader(DeclaredModel model, ModelMembers members, MemberCode code, IndexSetCode sets)
{
    /// <summary>For <c>[Player]</c> with the names of members.</summary>
    public Choice[] OfPlayer(AttributeUse attribute) =>
        [.. MembersNamedBy(attribute).Select(member => new Choice(member))];

    /// <summary>For <c>[Players]</c>. In a point that is a collection, each chooses the part that it indexes unless told otherwise.</summary>
    public Choice[] OfFamily(IMethodSymbol method, MethodShape shape, AttributeUse family, AttributeUse[] chooses)
    {
        if (chooses is [var first, ..] && shape.Owns is not null)
            throw new DiagnosticException(
                Errors.NoMeaning,
                first.Location,
                $"Owns and [Chooses] both say what a player chooses. Keep one."
            );

        bool hasKeys = shape.Keys is [not null];
        bool isByPosition = model.Point is null || shape.Owns is not null;
        if (chooses is [] && isByPosition)
            return [];

        ITypeSymbol player = method.Parameters[1].Type;
        if (chooses is [] && model.Point!.Layout.Kind == VariableKind.Composite)
            throw new DiagnosticException(
                Errors.BadOwnership,
                family.Location,
                $"Say what each of these players chooses, as in [Chooses(nameof({model.Point.Layout.Type.Name}.{model.Point.MemberName(0)}))]."
            );
        if (chooses is [])
            return hasKeys && model.Point!.Layout.HoldsOnlyNumbers && !player.IsInt() ? [] : [PartsOf(0, family)];
        return
        [
            .. chooses.SelectMany(attribute => MembersNamedBy(attribute).Select(member => PartsOf(member, attribute))),
        ];

        Choice PartsOf(int member, AttributeUse attribute)
        {
            string name = model.Point!.MemberName(member);
            ITypeSymbol key = KeysOf(model.Point.MemberLayout(member)).Keys.FirstOrDefault()
                ?? throw new DiagnosticException(
                    Errors.BadOwnership,
                    attribute.Location,
                    $"'{name}' has no first index or key by which to divide it. Make it an array, a list or a dictionary, or give it to one [Player]."
                );
            var parts = new Parts(
                $"{key.FullName()}, {player.FullName()}",
                OwnerOf(name, key, player, attribute),
                shape.Keys.FirstOrDefault()
            );
            return new Choice(member, parts);
        }
    }

    /// <summary>Completes the shape of a <c>[Condition]</c>, which has an instance for each variable of its member.</summary>
    public MethodShape OfCondition(MethodShape shape, IMethodSymbol method, AttributeUse attribute)
    {
        int member = MembersNamedBy(attribute)[0];
        string name = model.Point!.MemberName(member);
        (List<ITypeSymbol> keys, VariableLayout rest) = KeysOf(model.Point.MemberLayout(member));
        if (rest.Kind != VariableKind.Number)
            throw new DiagnosticException(
                Errors.NoMeaning,
                attribute.Location,
                $"Indices and keys do not tell the variables of '{name}' apart, since '{rest.Type.ShortName()}' has several members that hold some. Make each of those a member of '{model.Point.Layout.Type.ShortName()}', with a condition of its own."
            );

        Signatures.CheckCondition(method, model.Point.Layout.Type, keys);
        string[] holders = [.. keys.Select(key => sets.OfVariables(name, key))];
        return shape with
        {
            IsCondition = true,
            Choices = [new Choice(member)],
            Keys = holders,
            Counts = holders is [var outermost, ..] ? [new Count(null, outermost + ".Count", name)] : [],
        };
    }

    /// <summary>The types of the indices and keys that lead inwards, and what is left after them.</summary>
    (List<ITypeSymbol> Keys, VariableLayout Inner) KeysOf(VariableLayout layout)
    {
        List<ITypeSymbol> keys = [];
        HashSet<VariableLayout> seen = [];
        while (seen.Add(layout))
        {
            keys.AddRange(Enumerable.Repeat(layout.Key ?? members.Int, layout.Rank));
            layout = layout.Members is [var only] ? only.Layout : layout.Element ?? layout;
        }
        return (keys, layout);
    }

    /// <summary>Code for the function from a first index or key to its player.</summary>
    string OwnerOf(string member, ITypeSymbol key, ITypeSymbol player, AttributeUse attribute)
    {
        if (attribute.Named("Owner") is not string name)
            return members.Converts(key, player)
                ? "static key => key"
                : throw new DiagnosticException(
                    Errors.BadOwnership,
                    attribute.Location,
                    $"The first index or key of '{member}' is '{key.ShortName()}', but a player is '{player.ShortName()}'. Name a method '{player.ShortName()} M({key.ShortName()} key)' with Owner."
                );

        IMethodSymbol owner = members.Named(name).OfType<IMethodSymbol>().FirstOrDefault(GivesPlayer)
            ?? throw new DiagnosticException(
                Errors.BadName,
                attribute.LocationOf("Owner"),
                $"Owner must name a method '{player.ShortName()} {name}({key.ShortName()} key)' of '{model.Type.Name}', which gives the player who chooses that part of '{member}'."
            );
        return $"key => {code.Of(owner)}(key)";

        bool GivesPlayer(IMethodSymbol method) =>
            method is { IsGenericMethod: false, Parameters: [{ RefKind: RefKind.None } parameter] }
            && members.Converts(key, parameter.Type)
            && members.Converts(method.ReturnType, player);
    }

    /// <summary>The positions of the members among those of the point.</summary>
    int[] MembersNamedBy(AttributeUse attribute)
    {
        if (model.Point is not { Layout: var layout } point)
            throw new DiagnosticException(
                Errors.NoMeaning,
                attribute.Location,
                $"This [{attribute.Name}] names members of the point, and a span has none. Remove the count from [Qep], and take a type of your own as the point."
            );
        object?[] names = attribute.ListedArguments;
        if (names is [] && layout.Kind != VariableKind.Composite)
            return [0];
        return names is [] ? [PositionOf("", 0)] : [.. names.Select(PositionOf).Distinct()];

        int PositionOf(object? name, int argument)
        {
            string[] known = [.. Enumerable.Range(0, layout.Members.Count).Select(point.MemberName)];
            int position = Array.IndexOf(known, name as string);
            if (position >= 0)
                return position;
            string advice = known is [] ? "A collection has no members." : $"Those are {string.Join(", ", known)}.";
            throw new DiagnosticException(
                Errors.BadName,
                attribute.LocationOf(argument),
                $"'{name}' is not one of the members of '{layout.Type.ShortName()}' that hold variables. {advice}"
            );
        }
    }
}
