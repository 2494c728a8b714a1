using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// One reading of one attributed method. It runs the method on symbols: arithmetic goes into the expression graph, helpers are
/// inlined, passive code is carried over unread, and control flow that depends on data becomes statements.
/// </summary>
internal sealed partial class Interpreter(LoweringContext context, Findings findings)
{
    readonly Graph graph = context.Graph;
    readonly SourceIndex source = context.Source;
    readonly List<List<Statement>> blocks =
    [
        [],
    ];
    Dictionary<Slot, Value?> state = [];
    Frame frame = null!;
    int slots,
        depth,
        loops;

    /// <summary>The condition on the point under which the current code really runs.</summary>
    Expr guard = context.Graph.True;

    /// <summary>Changes whenever passive code may have changed an object, so that later reads are not shared with earlier ones.</summary>
    int epoch;

    public List<Sighting> Sightings { get; } = [];

    List<Statement> Block => blocks[blocks.Count - 1];

    TypeNames Types => new(source, frame);

    void Emit(StatementKind kind, Expr? target, params Expr[] operands) =>
        Block.Add(new(kind, target is null ? [] : [target], operands));

    Expr EmitNew(StatementKind kind, ExprType type, bool isActive, string? hint, params Expr[] operands)
    {
        Expr variable = graph.Variable(type, isActive, hint);
        Emit(kind, variable, operands);
        return variable;
    }

    void Within(List<Statement> block, IOperation at, Action action)
    {
        if (blocks.Count > Limits.NestedBlocks)
            throw Limits.TooDeep(at.Where());
        blocks.Add(block);
        action();
        blocks.RemoveAt(blocks.Count - 1);
    }

    Slot NewSlot(object identity, string name, Value? value, ITypeSymbol? type = null, Expr? pinned = null)
    {
        var slot = new Slot(++slots, findings.Key(frame.Key, identity), name, guard) { Type = type, Pinned = pinned };
        state[slot] = value;
        return slot;
    }

    Place Declare(ISymbol variable, SyntaxNode at)
    {
        ITypeSymbol type = Types.Resolve(variable.ValueType()!);
        bool shared = frame.Body?.IsCapturedAndChanged(variable) == true && Types.Of(type, at).CanBeCaptured;
        Expr? pinned = shared
            ? EmitNew(StatementKind.Declare, Types.Of(type, at), isActive: false, variable.Name)
            : null;
        return frame.Variables[variable] = PlaceOf(NewSlot(variable, variable.Name, null, type, pinned));
    }

    /// <summary>Runs the action with these variables in scope.</summary>
    void Scoped(IEnumerable<ILocalSymbol> locals, IOperation at, Action action)
    {
        int before = slots;
        foreach (ILocalSymbol local in locals.Where(local => !local.IsConst))
            Declare(local, at.Syntax);
        action();
        DropSlotsAfter(before);
    }

    void DropSlotsAfter(int order)
    {
        if (slots == order)
            return;
        foreach (Slot slot in state.Keys.Where(slot => slot.Order > order).ToList())
            state.Remove(slot);
    }

    Place? Lookup(ISymbol variable) =>
        frame
            .AndEnclosing()
            .Select(outer => outer.Variables.TryGetValue(variable, out Place? place) ? place : null)
            .FirstOrDefault(place => place is not null);

    /// <summary>Counts a step of the reading, and one more level of it until the result is disposed.</summary>
    Level Enter(IOperation operation)
    {
        context.Step(operation);
        return ++depth > Limits.NestedOperations ? throw Limits.TooDeep(operation.Where()) : new Level(this);
    }

    static RefusalException Unsupported(
        IOperation operation,
        string advice = "Write it with doubles, arrays of them, tuples or structs of your own, and plain statements."
    ) =>
        new(
            Errors.Unsupported,
            operation.Where(),
            $"{operation.Quoted()} depends on a variable, and cannot be differentiated. {advice}"
        );

    static RefusalException Escapes(IOperation write) =>
        new(
            Errors.Escapes,
            write.Where(),
            $"{write.Quoted()} stores something that depends on a variable where its derivative cannot follow. Keep it in a local, a struct, or a double[] or double[,] that is created in this call."
        );

    readonly struct Level(Interpreter interpreter) : IDisposable
    {
        public void Dispose() => interpreter.depth--;
    }
}
