using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Makes the values of the user's own type that hold variables. A double is an element of the flat memory, at the position that the
/// twin holds. An array or a list of doubles is a view from its first position, and an object is a composite of its members.
/// </summary>
internal sealed class TypedPoints(MethodPass pass) : Lowerer(pass)
{
    /// <summary>The whole of x and of y.</summary>
    readonly List<(Value Point, Storage Storage)> wholePoints = [];

    /// <summary>The value of the twin's type whose double at position p is element p of the flat view.</summary>
    /// <param name="pass">The pass.</param>
    /// <param name="twin">Gives the positions.</param>
    /// <param name="flat">All of x, of y or of a parameter; or the scratch memory that an operator fills.</param>
    /// <param name="at">Where to report a fault.</param>
    public static Value Over(MethodPass pass, Twin twin, View flat, IOperation at) =>
        PlaceOver(pass, twin, flat, at).Read()!;

    /// <summary>The same as an lvalue, through which a struct can be filled.</summary>
    public static LValue PlaceOver(MethodPass pass, Twin twin, View flat, IOperation at) =>
        pass.Points.LocateWhole(twin, flat, at);

    /// <summary>X or Y if the value is the whole of that point, and otherwise null.</summary>
    public static Storage? WholePoint(MethodPass pass, Value value) =>
        pass
            .Points.wholePoints.Where(whole => AreSame(whole.Point, value))
            .Select(whole => (Storage?)whole.Storage)
            .FirstOrDefault();

    /// <summary>The part as the user's code sees it.</summary>
    /// <param name="part">The part.</param>
    /// <param name="first">The position of its first double, if that is known without reading the twin.</param>
    /// <param name="at">The user's code.</param>
    public LValue Locate(PointPart part, Expr? first, IOperation at)
    {
        VariableLayout layout = part.Layout;
        if (layout.Kind == VariableKind.Number)
            return Pass.Views.Element(ViewOf(part, first ?? Position(part, "{0}"), []), Graph.Integer(0), at);
        if (IsTakenApart(part))
            return LocateComposite(part, first, at);

        Value value = part;
        if (layout is { Kind: VariableKind.Array or VariableKind.List, Element.Kind: VariableKind.Number })
            value = ViewOf(
                part,
                first ?? FirstPosition(part),
                [.. Enumerable.Range(0, layout.Rank).Select(part.LengthAlong)]
            );
        return Fixed(value, part);
    }

    /// <summary>A stored member of an object that is not taken apart; null for one that is computed.</summary>
    public LValue? LocateMember(PointPart owner, ISymbol member, IOperation at)
    {
        if (owner.Layout.Find(member) is { } variables)
            return LocateVariables(owner, variables, first: null, at);

        bool isAutomatic = (member as IPropertySymbol)?.GetMethod?.HasAttribute("CompilerGeneratedAttribute") == true;
        bool isData =
            owner.Layout.Kind == VariableKind.Composite
            && (isAutomatic || FieldLayout.IsStored(member, writing: false));
        return isData ? Fixed(ReadData(owner, member, at), owner) : null;
    }

    static bool AreSame(Value a, Value b) =>
        (a, b) switch
        {
            (Composite first, Composite second) => first.Type.Same(second.Type)
                && first.Fields.Zip(second.Fields, AreSame).All(same => same),
            (View first, View second) => first.Storage == second.Storage && first.Parts.SequenceEqual(second.Parts),
            (Poison, Poison) => true,
            _ => a == b,
        };

    /// <summary>The number of doubles, if it is the same in every value of the type.</summary>
    static int? SizeOf(VariableLayout layout, int depth = 0) =>
        layout.Kind switch
        {
            VariableKind.Number => 1,
            VariableKind.Composite when depth < Limits.NestedMembers => layout.Members.Aggregate(
                (int?)0,
                (size, member) => size is null ? null : size + SizeOf(member.Layout, depth + 1)
            ),
            _ => null,
        };

    /// <summary>An array, an object or a datum, which cannot be replaced by another.</summary>
    static LValue Fixed(Value value, PointPart part) =>
        new(
            () => value,
            (written, at) =>
            {
                if (!AreSame(written, value))
                    throw part.Memory.Storage == Storage.Scratch
                        ? LoweringErrors.Unsupported(
                            at,
                            "The operator's value has the shape of the point already. Assign the doubles in it."
                        )
                        : LoweringErrors.Escapes(at);
            }
        );

    LValue LocateWhole(Twin twin, View flat, IOperation at)
    {
        Expr whole = Graph.Data(Types.Of(twin.Layout.Type, at.Syntax), twin.Code, [], stamp: 0);
        whole.Effort = Effort.Field;
        var part = new PointPart(twin.Layout, whole, new FlatMemory(flat.Storage, flat.Offset, flat.Parameter));
        bool isVector = twin.Layout is { Kind: VariableKind.Array, Rank: 1, Element.Kind: VariableKind.Number };
        LValue place = isVector ? Fixed(flat, part) : Locate(part, Graph.Integer(0), at);
        if (flat.Storage is Storage.X or Storage.Y)
            wholePoints.Add((place.Read()!, flat.Storage));
        return place;
    }

    /// <summary>A composite is a value, so an object that an operator fills can be one only if its members cannot be assigned.</summary>
    bool IsTakenApart(PointPart part)
    {
        ITypeSymbol type = part.Layout.Type;
        if (part.Layout.Kind != VariableKind.Composite || !Pass.Composites.CanTakeApart(type))
            return false;

        // An object that holds one of its own type directly would be taken apart without end.
        if (Graph.Reach([part.Twin], step => step.Op == Op.Data).Count > Limits.NestedMembers)
            return false;
        return part.Memory.Storage != Storage.Scratch || type.IsValueType || part.Layout.Members.TrueForAll(IsReadOnly);

        static bool IsReadOnly(VariableMember member) =>
            member.Symbol
                is IFieldSymbol { IsReadOnly: true }
                    or IPropertySymbol { SetMethod: null or { IsInitOnly: true } };
    }

    LValue LocateComposite(PointPart part, Expr? first, IOperation at)
    {
        // The members follow one another, so the twin is read only after one whose size varies.
        Dictionary<VariableMember, LValue> variables = [];
        Expr? next = first;
        foreach (VariableMember member in part.Layout.Members)
        {
            if (next is null && member.Layout.Kind == VariableKind.Number && PartOf(part, member, at) is { } number)
                next = Position(number, "{0}");
            variables[member] = LocateVariables(part, member, next, at);
            next = next is not null && SizeOf(member.Layout) is { } size ? Graph.Add(next, Graph.Integer(size)) : null;
        }

        ITypeSymbol type = part.Layout.Type;
        LValue[] fields = [.. FieldLayout.Of(type).Select(FieldOf)];
        return new LValue(() => new Composite(type, [.. fields.Select(field => field.Read()!)]), Write);

        LValue FieldOf(ISymbol member) =>
            part.Layout.Find(member) is { } found ? variables[found] : Fixed(ReadData(part, member, at), part);

        void Write(Value value, IOperation write)
        {
            Value[] values = Pass.Composites.TakeApart(value, type, write).Fields;
            for (int k = 0; k < fields.Length; k++)
                fields[k].Write(values[k], write);
        }
    }

    LValue LocateVariables(PointPart owner, VariableMember member, Expr? first, IOperation at)
    {
        if (first is not null && member.Layout.Kind == VariableKind.Number)
            return Locate(owner with { Layout = member.Layout }, first, at);
        return PartOf(owner, member, at) is { } part
            ? Locate(part, first, at)
            : Fixed(Hidden(member.Symbol, at), owner);
    }

    PointPart? PartOf(PointPart owner, VariableMember member, IOperation at) =>
        ReadData(owner, member.Symbol, at).Passive is { } twin
            ? owner with
            {
                Layout = member.Layout,
                Twin = twin,
            }
            : null;

    Value ReadData(PointPart owner, ISymbol member, IOperation at)
    {
        ITypeSymbol type = member.ValueType()!;
        bool isVisible = member is not IParameterSymbol && Source.CanReach(member) && Source.CanReach(type);
        string? access =
            isVisible ? "{0}." + Symbols.Escaped(member.Name)
            : IsKept(member) ? Source.PrivateData.TemplateOf(member)
            : null;
        return access is null ? Hidden(member, at) : new Scalar(owner.Read(Types.Of(type, at.Syntax), access));

        // The parameter of a primary constructor has a field only if a member uses it.
        static bool IsKept(ISymbol member) =>
            member is not IParameterSymbol || !member.ContainingType.GetMembers($"<{member.Name}>P").IsEmpty;
    }

    Poison Hidden(ISymbol member, IOperation at) => new(LoweringErrors.Inaccessible(member, at.Syntax, Source));

    View ViewOf(PointPart part, Expr first, Expr[] lengths)
    {
        FlatMemory memory = part.Memory;
        ITypeSymbol real = Source.Compilation.GetSpecialType(SpecialType.System_Double);
        return new View(memory.Storage, real, Graph.Add(memory.Offset, first), lengths)
        {
            Parameter = memory.Parameter,
        };
    }

    Expr FirstPosition(PointPart array)
    {
        string count = array.Layout.Kind == VariableKind.Array ? "Length" : "Count";
        string zeros = string.Join(", ", Enumerable.Repeat("0", array.Layout.Rank));
        return Position(array, $"({{0}}.{count} == 0 ? 0 : {{0}}[{zeros}])");
    }

    /// <summary>A position that the template reads from the twin. After a lookup it is a call on data, which the tape notes.</summary>
    Expr Position(PointPart part, string template)
    {
        if (!part.IsLookedUp)
            return part.Read(ExprType.Integer, "(int)" + template);

        Expr noted = Graph.Data(ExprType.Real, Template.Of("+" + template), [part.Twin], stamp: 0);
        noted.Effort = Effort.Call;
        return (part with { Twin = Ir.EvaluateHere(noted) }).Read(ExprType.Integer, "(int){0}");
    }
}
