using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>The locals in scope, and the value that each has on the path being lowered.</summary>
internal sealed class Bindings(SourceIndex source, DataFlowFacts facts, IrBuilder ir, Frame outermost)
{
    public Frame Frame { get; set; } = outermost;

    /// <summary>The value of each local; null before its first assignment. Each side of a branch works on a copy.</summary>
    public Dictionary<Local, Value?> Values { get; set; } = [];

    /// <summary>The <see cref="Local.Order"/> of the newest local.</summary>
    public int Newest { get; private set; }

    /// <summary>Resolves and spells types as the current call sees them.</summary>
    public TypeNames Types => new(source, Frame);

    /// <summary>Whether <c>this</c> is the model itself.</summary>
    public bool ThisIsModel => Frame.This?.Read()?.Passive == ir.Graph.This;

    public Value? this[Local local]
    {
        get => Values[local];
        set => Values[local] = value;
    }

    /// <summary>Names a symbol or a piece of syntax within the current call, alike in each pass.</summary>
    public int KeyOf(object item) => facts.Key(Frame.Key, item);

    /// <summary>The locals in order of declaration, which makes the generated code deterministic.</summary>
    public List<Local> InOrder() => [.. Values.Keys.OrderBy(local => local.Order)];

    public Local NewLocal(object identity, string name, Value? value, ITypeSymbol? type = null) =>
        Add(new Local(Newest + 1, KeyOf(identity), name, ir.Predicate) { Type = type }, value);

    public Local NewFlag(object identity, string name, bool value) =>
        NewLocal(identity, name, new Scalar(ir.Graph.Boolean(value)));

    public void SetFlag(Local flag, bool value) => Values[flag] = new Scalar(ir.Graph.Boolean(value));

    /// <summary>The value of a flag or a counter.</summary>
    public Expr ScalarOf(Local local) => ((Scalar)Values[local]!).Expr;

    /// <summary>A local that the compiler supplies: a discard, or the copy of a struct that a method may change.</summary>
    public LValue NewHidden(IOperation at, Value? value) =>
        LValueOf(NewLocal((at.Syntax, "copy"), "copy", value, at.Type is null ? null : Types.Resolve(at.Type)));

    /// <summary>Ends the life of a local, and returns its last value.</summary>
    public Value? Remove(Local local)
    {
        Value? value = Values[local];
        Values.Remove(local);
        return value;
    }

    public void RemoveNewerThan(int order)
    {
        if (Newest == order)
            return;
        foreach (Local local in Values.Keys.Where(local => local.Order > order).ToList())
            Values.Remove(local);
    }

    /// <summary>Brings a local or a parameter of the user's into scope.</summary>
    public LValue Declare(ISymbol variable, SyntaxNode at)
    {
        ITypeSymbol type = Types.Resolve(variable.ValueType()!);
        int key = KeyOf(variable);
        bool isShared = facts.IsShared(key) && Types.Of(type, at).CanBeCaptured;
        Expr? shared = isShared
            ? ir.EmitNew(StatementKind.Declare, Types.Of(type, at), isActive: false, variable.Name)
            : null;
        var local = new Local(Newest + 1, key, variable.Name, ir.Predicate)
        {
            Type = type,
            Shared = shared,
            ChangesOnceCaptured = Frame.Body?.IsCapturedAndChanged(variable) == true,
        };
        LValue declared = LValueOf(Add(local, null));
        Frame.Variables[variable] = declared;
        return declared;
    }

    /// <summary>Runs the action with these locals in scope.</summary>
    public void InScope(IEnumerable<ILocalSymbol> locals, IOperation at, Action action)
    {
        int before = Newest;
        foreach (ILocalSymbol local in locals.Where(local => !local.IsConst))
            Declare(local, at.Syntax);
        action();
        RemoveNewerThan(before);
    }

    public LValue? Lookup(ISymbol variable)
    {
        for (Frame? frame = Frame; frame is not null; frame = frame.Enclosing)
        {
            if (frame.Variables.TryGetValue(variable, out LValue? found))
                return found;
        }
        return null;
    }

    public LValue LValueOf(Local local) =>
        local.Shared is { } shared
            ? new(
                () => new Scalar(ir.FreshData(shared.Type, Template.Hole(0), shared)),
                (value, _) => WriteShared(local, value),
                local
            )
            : new(
                () => Values.TryGetValue(local, out Value? value) ? value : null,
                (value, _) => Write(local, value),
                local
            );

    Local Add(Local local, Value? value)
    {
        Newest = local.Order;
        Values[local] = value;
        return local;
    }

    void Write(Local local, Value value)
    {
        if (value is Scalar { Expr: { IsConstant: false, Hint: null } unnamed })
            unnamed.Hint = local.Name;
        Values[local] = value;
    }

    void WriteShared(Local local, Value value)
    {
        if (value.Passive is null || ir.Predicate != local.Predicate)
        {
            facts.NoteUnshareable(local.Key);
            throw new RestartException();
        }
        ir.EmitText(Template.Of("{0} = {1};"), local.Shared!, value.Passive);
    }
}
