using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers a <c>List</c> that is given active values. It lives in scratch memory, and moves there when it is full.</summary>
internal sealed class ListLowerer(MethodPass pass) : Lowerer(pass)
{
    const int OffsetCell = 0;
    const int CountCell = 1;
    const int CapacityCell = 2;
    const int HeaderCells = 3;

    /// <summary>The capacity after the first element is added.</summary>
    const int FirstCapacity = 8;

    /// <summary>The <see cref="LibraryRule"/> for Add, AddRange and Clear.</summary>
    public static bool Change(MethodPass pass, LibraryCall call, out Value? result)
    {
        result = null;
        pass.Lists.Change(call);
        return true;
    }

    public ScratchList Create(ITypeSymbol element, IOperation at)
    {
        element = Types.Resolve(element);
        Pass.Scratch.CellsOf(element, at);
        Expr header = Ir.EmitNew(
            StatementKind.Reserve,
            ExprType.Integer,
            isActive: false,
            "list",
            Graph.Integer(HeaderCells)
        );
        return new ScratchList(element, header, Ir.Predicate);
    }

    public Value LowerCreation(IObjectCreationOperation creation)
    {
        Dictionary<IOperation, Value> lowered = [];
        IOperation? operand = creation.Arguments.FirstOrDefault()?.Value.WithoutConversions();
        if (operand is not null && !Pass.Activity.IsPassive(operand))
            lowered[operand] = Lower(operand);
        bool isData = Pass.Origins.WriterOf(creation) is null && lowered.Values.All(value => value.Passive is not null);
        if (isData && creation.Initializer is null)
            return Pass.Expressions.PassThrough(creation, lowered)!;

        ScratchList list = Create(((INamedTypeSymbol)creation.Type!).TypeArguments[0], creation);
        if (operand is not null)
        {
            Value argument = lowered.TryGetValue(operand, out Value? known) ? known : Lower(operand);
            if (!creation.Arguments[0].Parameter!.Type.IsInt())
                AddRange(list, argument, operand);
        }
        foreach (IOperation step in creation.Initializer?.Initializers ?? [])
        {
            if (
                step
                is not IInvocationOperation { TargetMethod.Name: "Add", Instance: not null, Arguments: [var element] }
            )
                throw LoweringErrors.Unsupported(step, "List the elements.");
            Add(list, Lower(element.Value), step);
        }
        return list;
    }

    public ScratchList LowerCollection(ICollectionExpressionOperation collection)
    {
        ScratchList list = Create(((INamedTypeSymbol)collection.Type!).TypeArguments[0], collection);
        foreach (IOperation item in collection.Elements)
        {
            if (item is ISpreadOperation { Operand: var items })
                AddRange(list, Lower(items), items);
            else
                Add(list, Lower(item), item);
        }
        return list;
    }

    /// <summary>The elements that a view or a list holds now; null for any other value.</summary>
    public View? AsView(Value? items) =>
        items is ScratchList list
            ? new View(Storage.Scratch, list.Element, Load(list, OffsetCell), [Load(list, CountCell)])
            : items as View;

    /// <summary>The list may move before the element is written, so its place is found again each time.</summary>
    public LValue LocateElement(ScratchList list, IOperation index, IOperation at)
    {
        Expr count = Load(list, CountCell);
        Expr position = Pass.Arrays.LowerOffset(index, count);
        return new LValue(() => Current().Read(), (value, write) => Current().Write(Storable(value, write), write));

        LValue Current()
        {
            View elements = AsView(list)!;
            Ir.CheckRange(position, Graph.Integer(1), elements.Length, at);
            return Pass.Views.Element(elements, position, at);
        }
    }

    public void Add(ScratchList list, Value element, IOperation at) => Resize(list, at, () =>
        {
            View old = AsView(list)!;
            Pass.Branches.Branch(Graph.Equal(old.Length, Load(list, CapacityCell)), at, () =>
            {
                Expr capacity = Graph.Add(Graph.Multiply(Graph.Integer(2), old.Length), Graph.Integer(FirstCapacity));
                View larger = Pass.Scratch.Allocate(list.Element, [capacity], at);
                Pass.Views.CopyElements(old, larger, at);
                Store(list, OffsetCell, larger.Offset);
                Store(list, CapacityCell, capacity);
            });
            Pass.Views.Element(old with { Offset = Load(list, OffsetCell) }, old.Length, at)
                .Write(Storable(element, at), at);
            Store(list, CountCell, Graph.Add(old.Length, Graph.Integer(1)));
        });

    public void AddRange(ScratchList list, Value items, IOperation at)
    {
        Sequence added = Pass.Sequences.Of(items, Types.Resolve(at.Type!), list.Element, at);
        Pass.Traversals.ForEach(added, new Traversal(at), element => Add(list, element, at));
    }

    /// <summary>Scratch memory can refer only to itself, so an array of the point, which cannot change, is copied.</summary>
    public Value Storable(Value element, IOperation at) =>
        element switch
        {
            View { Storage: not Storage.Scratch } view => Pass.Views.CopyOf(
                view,
                view.Element,
                view.Lengths.Length,
                at
            ),
            Composite composite => composite with
            {
                Fields = [.. composite.Fields.Select(field => Storable(field, at))],
            },
            _ => element,
        };

    void Change(LibraryCall call)
    {
        IInvocationOperation at = call.Operation;
        Dictionary<IOperation, Value> lowered = [];
        foreach (IOperation operand in call.Operands.Where(operand => !Pass.Activity.IsPassive(operand)))
            lowered[operand] = Lower(operand).Use();

        lowered.TryGetValue(call.Operands[0], out Value? receiver);
        if (receiver is not ScratchList list)
        {
            if (receiver is { Passive: null })
                throw LoweringErrors.Escapes(at);
            if (lowered.Values.Any(value => value.Passive is null))
                throw Pass.Origins.MoveToScratch(call.Items, at);
            Pass.Expressions.PassThrough(at, lowered);
            return;
        }

        if (call.Operands is not [_, var given])
        {
            Resize(list, at, () => Store(list, CountCell, Graph.Integer(0)));
            return;
        }
        Value argument = lowered.TryGetValue(given, out Value? known) ? known : Lower(given);
        if (at.TargetMethod.Name == "Add")
            Add(list, argument, at);
        else
            AddRange(list, argument, given);
    }

    /// <summary>A list that was made on this side of a branch on the point is not seen on the other, so it may change freely.</summary>
    void Resize(ScratchList list, IOperation at, Action change)
    {
        if (Ir.Predicate != list.Predicate)
            throw new DiagnosticException(
                Errors.ActiveIndex,
                at.Where(),
                $"How many elements {at.Quoted()} leaves depends on a variable. Keep an element for every case, and choose its value with '?:'."
            );

        Ir.Predicate = Graph.True;
        change();
        Ir.Predicate = list.Predicate;
    }

    Expr Load(ScratchList list, int cell) =>
        Ir.EmitNew(
            StatementKind.Load,
            ExprType.Integer,
            isActive: false,
            null,
            Graph.Add(list.Header, Graph.Integer(cell))
        );

    void Store(ScratchList list, int cell, Expr value) =>
        Ir.Emit(StatementKind.Store, null, Graph.Add(list.Header, Graph.Integer(cell)), value);
}
