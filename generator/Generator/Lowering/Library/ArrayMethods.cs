using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>The rules for the library's methods on arrays and spans. Each is a <see cref="LibraryRule"/>.</summary>
internal static class ArrayMethods
{
    public static bool Slice(MethodPass pass, LibraryCall call, out Value? result)
    {
        result = null;
        if (pass.Activity.IsPassive(call.Items))
            return false;

        Value items = pass.Expressions.LowerValue(call.Items).Use();
        Expr? length = (items as View)?.Length ?? (items as PointPart)?.Count;
        if (length is null || call.Operands.Length == 1)
        {
            result = length is null
                ? pass.Expressions.PassThrough(call.Operation, new() { [call.Items] = items })
                : items;
            return true;
        }

        (Expr start, Expr count) = LowerWindow(pass, call, length);
        result = items is View view
            ? pass.Views.Slice(view, start, count, call.Operation)
            : pass.PointCollections.Slice((PointPart)items, start, count, call.Operation);
        return true;
    }

    public static bool ToArray(MethodPass pass, LibraryCall call, out Value? result)
    {
        ITypeSymbol element = pass.Bindings.Types.Resolve(
            call.Operation.Type.ElementType()
                ?? call.Items.Type.ElementType()
                ?? throw LoweringErrors.Unsupported(call.Operation)
        );
        Value items = pass.Expressions.LowerValue(call.Items);
        result = pass.Lists.AsView(items) is { } view
            ? pass.Views.CopyOf(view, element, 1, call.Operation)
            : pass.Sequences.AsView(items, call.Items, element);
        return true;
    }

    public static bool GetLength(MethodPass pass, LibraryCall call, out Value? result)
    {
        Value items = pass.Expressions.LowerValue(call.Items);
        Expr[] lengths = items is PointPart part
            ? [.. Enumerable.Range(0, part.Layout.Rank).Select(part.LengthAlong)]
            : (items as View)?.Lengths ?? [];
        Expr? length = call.Operands[1].ConstantValue.Value is int dimension
            ? lengths.ElementAtOrDefault(dimension)
            : null;
        result = length is null ? null : new Scalar(length);
        return result is not null;
    }

    /// <summary>Fill and Clear of a whole array or span.</summary>
    public static bool Fill(MethodPass pass, LibraryCall call, out Value? result)
    {
        result = null;
        if (call.Operands.Length > 2)
            return false;

        IOperation at = call.Operation;
        View target = pass.Arrays.LowerWritable(call.Items, at);
        Value value = call.Operands is [_, var given]
            ? pass.Expressions.LowerValue(given).Map(pass.Nodes.AsNode)
            : pass.Composites.DefaultOf(target.Element, at);
        pass.Ir.Repeat(target.Length, at, k => pass.Views.Element(target, k, at).Write(value, at));
        return true;
    }

    /// <summary><c>from.CopyTo(to)</c> and <c>from.CopyTo(to, start)</c>.</summary>
    public static bool CopyTo(MethodPass pass, LibraryCall call, out Value? result)
    {
        result = null;
        if (call.Operands is [_, _, var wide] && !wide.Type.IsInt())
            return false;

        (View from, View to) = LowerEnds(pass, call, call.Operands[1]);
        if (call.Operands is [_, _, var start])
            to = pass.Views.Slice(to, pass.Arrays.LowerInt(start), call.Operation);
        pass.Views.Copy(from, to, call.Operation);
        return true;
    }

    /// <summary><c>Array.Copy(from, to, count)</c> and <c>Array.Copy(from, start, to, start, count)</c>.</summary>
    public static bool Copy(MethodPass pass, LibraryCall call, out Value? result)
    {
        result = null;
        IOperation[] operands = call.Operands;
        if (!operands[^1].Type.IsInt())
            return false;

        bool hasStarts = operands.Length == 5;
        (View from, View to) = LowerEnds(pass, call, operands[hasStarts ? 2 : 1]);
        Expr fromStart = hasStarts ? pass.Arrays.LowerInt(operands[1]) : pass.Ir.Graph.Integer(0);
        Expr? toStart = hasStarts ? pass.Arrays.LowerInt(operands[3]) : null;
        Expr count = pass.Arrays.LowerInt(operands[^1]);

        from = pass.Views.Slice(from, fromStart, count, call.Operation);
        if (toStart is not null)
            to = pass.Views.Slice(to, toStart, count, call.Operation);
        pass.Views.Copy(from, to, call.Operation);
        return true;
    }

    /// <summary>The start and the count of a slice, from a Range, a start, or both numbers.</summary>
    static (Expr Start, Expr Count) LowerWindow(MethodPass pass, LibraryCall call, Expr length)
    {
        if (call.Operands[1].Type.IsSystem("Range"))
            return pass.Arrays.LowerRange(call.Operands[1], length);

        Expr start = pass.Arrays.LowerOffset(call.Operands[1], length);
        return (
            start,
            call.Operands is [_, _, var count] ? pass.Arrays.LowerInt(count) : pass.Ir.Graph.Subtract(length, start)
        );
    }

    static (View From, View To) LowerEnds(MethodPass pass, LibraryCall call, IOperation destination)
    {
        View to = pass.Arrays.LowerWritable(destination.WithoutConversions(), call.Operation);
        View from = pass.Sequences.AsView(pass.Expressions.LowerValue(call.Items), call.Items, to.Element);
        return (from, to);
    }
}
