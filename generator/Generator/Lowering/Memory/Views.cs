using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Elements, slices and copies of the point, of parameters and of scratch arrays.</summary>
internal sealed class Views(IrBuilder ir, Bindings bindings, ScratchMemory scratch)
{
    readonly Graph graph = ir.Graph;

    /// <summary>The template that indexes hole 0 with the holes that follow it.</summary>
    public static string IndexTemplate(int rank) =>
        $"{Template.Hole(0)}[{string.Join(", ", Enumerable.Range(1, rank).Select(Template.Hole))}]";

    /// <summary>Whether the view is all of x or all of y.</summary>
    public bool IsWholePoint(View view) =>
        view.Storage is Storage.X or Storage.Y && view.Offset.Is(0) && view.Length == ir.VariableCount;

    /// <summary>The element at a position in row-major order, which is not checked.</summary>
    public LValue Element(View view, Expr position, IOperation at)
    {
        Expr address = AddressOf(view, position, at);
        if (view.Storage == Storage.Scratch)
            return new LValue(
                () => scratch.Load(view.Element, address, at),
                (value, write) => scratch.Store(view.Element, address, value, write)
            );

        Expr input = view.Parameter is var (parameter, array)
            ? graph.Input(Op.Parameter, parameter, address, ir.Data(ExprType.Real, IndexTemplate(1), array, address))
            : graph.Input(view.Storage == Storage.X ? Op.X : Op.Y, 0, address);
        return new LValue(() => new Scalar(input), (_, write) => throw LoweringErrors.Escapes(write));
    }

    public Value Read(View view, Expr position, IOperation at) => Element(view, position, at).Read()!;

    /// <summary>An element of a passive array, span or collection.</summary>
    public Scalar ReadData(Expr data, Expr[] indices, ITypeSymbol type, IOperation at) =>
        new(ir.Data(bindings.Types.Of(type, at.Syntax), IndexTemplate(indices.Length), [data, .. indices]));

    public View Slice(View view, Expr start, Expr count, IOperation at)
    {
        ir.CheckRange(start, count, view.Length, at);
        return view with { Offset = AddressOf(view, start, at), Lengths = [count] };
    }

    /// <summary>The elements from start to the end.</summary>
    public View Slice(View view, Expr start, IOperation at) =>
        Slice(view, start, graph.Subtract(view.Length, start), at);

    /// <summary>A view as it is, or a copy of passive data in scratch memory.</summary>
    public View AsView(Value items, IOperation origin, ITypeSymbol element)
    {
        if (items.Use() is View view)
            return view;

        if (origin.Type.ElementType() is null && items.Passive is { } sequence)
            items = new Scalar(ArrayOf(sequence, element, origin));
        return CopyOf(items, element, (origin.Type as IArrayTypeSymbol)?.Rank ?? 1, origin);
    }

    /// <summary>A new scratch array with the elements of a view, or of a passive array or span of this rank.</summary>
    public View CopyOf(Value items, ITypeSymbol element, int rank, IOperation at)
    {
        if (items is not View view)
            return CopyOfData(items.Passive ?? throw LoweringErrors.Unsupported(at), element, rank, at);

        View copy = scratch.Allocate(element, view.Lengths, at);
        CopyElements(view, copy, at);
        return copy;
    }

    public void Copy(View from, View to, IOperation at)
    {
        ir.CheckRange(graph.Integer(0), from.Length, to.Length, at);

        // Two views of scratch memory may overlap.
        if (from.Storage == Storage.Scratch)
            from = CopyOf(from, from.Element, 1, at);
        CopyElements(from, to, at);
    }

    /// <summary>Copies between views that do not overlap, with no check of their lengths.</summary>
    public void CopyElements(View from, View to, IOperation at) =>
        ir.Repeat(from.Length, at, k => Element(to, k, at).Write(Read(from, k, at), at));

    View CopyOfData(Expr data, ITypeSymbol element, int rank, IOperation at)
    {
        if (rank > 2)
            throw LoweringErrors.Unsupported(at, "Copy the elements in a loop.");

        bool hasLength = data.Type.Name.EndsWith("]", StringComparison.Ordinal) || !data.Type.CanBeCaptured;
        if (!hasLength)
            data = ArrayOf(data, element, at);

        Expr[] lengths = rank == 1 ? [ir.LengthOf(data)] : [LengthAlong(0), LengthAlong(1)];
        View copy = scratch.Allocate(element, lengths, at);
        ir.Repeat(copy.Length, at, k =>
        {
            Expr[] indices = rank == 1 ? [k] : [graph.Divide(k, lengths[1]), graph.Remainder(k, lengths[1])];
            Element(copy, k, at).Write(ReadData(data, indices, element, at), at);
        });
        return copy;

        Expr LengthAlong(int dimension) =>
            ir.Data(ExprType.Integer, $"{Template.Hole(0)}.GetLength({dimension})", data);
    }

    Expr ArrayOf(Expr sequence, ITypeSymbol element, IOperation at)
    {
        var array = new ExprType(bindings.Types.Name(element, at.Syntax) + "[]");
        return ir.FreshData(array, Template.Of("global::System.Linq.Enumerable.ToArray({0})"), sequence);
    }

    Expr AddressOf(View view, Expr position, IOperation at) =>
        graph.Add(view.Offset, graph.Multiply(position, graph.Integer(scratch.CellsOf(view.Element, at))));
}
