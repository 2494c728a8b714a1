namespace QepGen.Generator.Declarations;

/// <summary>How a type holds its variables.</summary>
internal enum VariableKind
{
    /// <summary>A <c>double</c>: one variable.</summary>
    Number,

    /// <summary>A class, record, struct or tuple, or a <c>Complex</c>.</summary>
    Composite,

    /// <summary>An array of any rank.</summary>
    Array,
    List,

    /// <summary>Its values hold variables, and its keys are data.</summary>
    Dictionary,
}

/// <summary>A field or an automatic property that holds variables, with the bounds that its <c>[Variable]</c> gives.</summary>
internal sealed record VariableMember(ISymbol Symbol, VariableLayout Layout, double? Lower, double? Upper)
{
    /// <summary>What the user calls it. The symbol of a tuple's element is Item1, Item2 and so on, whatever its name.</summary>
    public string Name { get; init; } = Symbol.Name;
}

/// <summary>Where the variables lie in a type that holds some. The layout of a recursive type leads back to itself.</summary>
internal sealed class VariableLayout(ITypeSymbol type, VariableKind kind)
{
    public ITypeSymbol Type => type;

    public VariableKind Kind => kind;

    /// <summary>The elements of an array or a list, or the values of a dictionary.</summary>
    public VariableLayout? Element { get; set; }

    /// <summary>The members of a composite that hold variables, in order of declaration. All its other members are data.</summary>
    public List<VariableMember> Members { get; } = [];

    /// <summary>The type of a dictionary's keys.</summary>
    public ITypeSymbol? Key => kind == VariableKind.Dictionary ? ((INamedTypeSymbol)type).TypeArguments[0] : null;

    /// <summary>How many indices or keys choose an element.</summary>
    public int Rank => (type as IArrayTypeSymbol)?.Rank ?? (Element is null ? 0 : 1);

    /// <summary>Whether it is a double[] or a List of doubles.</summary>
    public bool HoldsOnlyNumbers => Key is null && Rank == 1 && Element!.Kind == VariableKind.Number;

    /// <summary>The bounds that its variables have, where those without a <c>[Variable]</c> have these.</summary>
    public IEnumerable<(double Lower, double Upper)> BoundsWithin(double lower, double upper)
    {
        HashSet<(VariableLayout, double, double)> seen = [];
        var pending = new Stack<(VariableLayout Layout, double Lower, double Upper)>([(this, lower, upper)]);
        while (pending.Count > 0)
        {
            (VariableLayout Layout, double Lower, double Upper) next = pending.Pop();
            if (!seen.Add(next))
                continue;
            if (next.Layout.Kind == VariableKind.Number)
                yield return (next.Lower, next.Upper);
            if (next.Layout.Element is { } element)
                pending.Push((element, next.Lower, next.Upper));
            foreach (VariableMember member in next.Layout.Members)
                pending.Push((member.Layout, member.Lower ?? next.Lower, member.Upper ?? next.Upper));
        }
    }

    /// <summary>Null if the member is data or is computed. A tuple's element is found by either of its names.</summary>
    public VariableMember? Find(ISymbol member)
    {
        if (member is IFieldSymbol field)
            member = field.CorrespondingTupleField ?? field.AssociatedSymbol ?? field;
        return Members.Find(own =>
            own.Symbol.Name == member.Name
            && (type.IsTupleType || own.Symbol.OriginalDefinition.Same(member.OriginalDefinition))
        );
    }
}

/// <summary>
/// A value of the user's type in which each double holds its own position among that value's doubles. Navigation in the user's
/// type is then passive code on the twin. The doubles of one array or list have consecutive positions, the last index running fastest.
/// </summary>
/// <param name="Layout">Its type.</param>
/// <param name="Holder">The local of generated code that keeps it.</param>
internal sealed record Twin(VariableLayout Layout, string Holder)
{
    /// <summary>An expression for it, which is as cheap as a field and does not change during a solve.</summary>
    public string Code => Holder + ".Twin";

    /// <summary>A collection that is the whole value counts as its own only member.</summary>
    public VariableLayout MemberLayout(int member) => Layout.Members is [] ? Layout : Layout.Members[member].Layout;

    public string MemberName(int member) => Layout.Members is [] ? PointReader.WholeName : Layout.Members[member].Name;
}
