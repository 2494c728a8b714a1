using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Navigates the arrays, lists and dictionaries of a typed point, by doing the same in its twin.</summary>
internal sealed class PointCollections(MethodPass pass) : Lowerer(pass)
{
    /// <summary>The rule for ContainsKey, TryGetValue and GetValueOrDefault.</summary>
    public static bool LookUp(MethodPass pass, LibraryCall call, out Value? result)
    {
        result = null;
        if (pass.Activity.IsPassive(call.Items))
            return false;

        Value items = pass.Expressions.LowerValue(call.Items).Use();
        result = items is PointPart dictionary
            ? pass.PointCollections.LookUp(dictionary, call)
            : pass.Expressions.PassThrough(call.Operation, new() { [call.Items] = items });
        return true;
    }

    /// <summary>The element that the user's indices or key choose.</summary>
    public LValue LocateElement(PointPart items, IReadOnlyList<IOperation> written, IOperation at)
    {
        if (items.Layout.Kind == VariableKind.Dictionary)
            return LocateValue(items, LowerKey(written[0]), at);
        if (!items.HoldsElements)
            throw LoweringErrors.Unsupported(at);

        Expr[] indices = [.. written.Select((index, k) => Pass.Arrays.LowerOffset(index, items.LengthAlong(k)))];
        for (int k = 0; k < indices.Length; k++)
            Ir.CheckRange(indices[k], Graph.Integer(1), items.LengthAlong(k), at);
        return LocateElement(items, indices, at);
    }

    /// <summary>The element at indices that lie within the array or the list.</summary>
    public LValue LocateElement(PointPart items, Expr[] indices, IOperation at) =>
        Locate(items, Pass.Views.ReadData(items.Twin, indices, items.Layout.Element!.Type, at).Expr, at);

    public PointPart Slice(PointPart items, Expr start, Expr count, IOperation at)
    {
        Ir.CheckRange(start, count, items.Count, at);
        var segment = new ExprType($"global::System.ArraySegment<{Types.Name(items.Layout.Element!.Type, at.Syntax)}>");
        string slice = Template.Of($"(({segment.Name}){{0}}).Slice({{1}}, {{2}})");
        return items with { Twin = Ir.Data(segment, slice, items.Twin, start, count), IsSlice = true };
    }

    /// <summary>The elements of an array or a list, or the pairs or the values of a dictionary.</summary>
    public Sequence AsSequence(PointPart items, IOperation at)
    {
        ITypeSymbol element = items.Layout.Element?.Type ?? throw LoweringErrors.Unsupported(at);
        if (items.Layout is { Key: null, Rank: 1 })
            return new Sequence(at, element)
            {
                Open = _ => new(items.Count, k => LocateElement(items, [k], at).Read()!),
            };

        if (items.Layout.Key is not { } key)
            return Enumerated(element, item => Locate(items, item, at).Read()!);

        ITypeSymbol pair = Source
            .Compilation.GetTypeByMetadataName("System.Collections.Generic.KeyValuePair`2")!
            .Construct(key, element);
        if (items.ShowsValues)
            return Enumerated(pair, ValueOf) with { Element = element };
        return Enumerated(pair, item => new Composite(pair, [new Scalar(MemberOf(item, "Key", key)), ValueOf(item)]));

        Sequence Enumerated(ITypeSymbol type, Func<Expr, Value> read) =>
            new(at, type)
            {
                Enumerate = (traversal, use) =>
                    Pass.Traversals.ForEachDatum(items.Twin, type, traversal, item => use(read(item))),
            };

        Value ValueOf(Expr item) =>
            Locate(items with { IsLookedUp = false }, MemberOf(item, "Value", element), at).Read()!;

        Expr MemberOf(Expr item, string name, ITypeSymbol type) =>
            (items with { Twin = item }).Read(Types.Of(type, at.Syntax), "{0}." + name);
    }

    Value LookUp(PointPart dictionary, LibraryCall call)
    {
        IInvocationOperation at = call.Operation;
        Expr key = LowerKey(call.Operands[1]);
        Expr isFound = Ir.Data(ExprType.Boolean, Template.Of("{0}.ContainsKey({1})"), dictionary.Twin, key);
        isFound.Effort = Effort.Call;
        switch (at.TargetMethod.Name)
        {
            case "TryGetValue":
                Pass.LValues.Locate(call.Operands[2]).Write(ValueOr(null), at);
                return new Scalar(isFound);
            case "GetValueOrDefault":
                return ValueOr(call.Operands is [_, _, var fallback] ? Lower(fallback) : null);
            default:
                return new Scalar(isFound);
        }

        Value ValueOr(Value? fallback)
        {
            ITypeSymbol type = dictionary.Layout.Element!.Type;

            // Null is not followed. The user's code cannot read through it, and may not test for it.
            fallback ??= type.IsValueType ? Pass.Composites.DefaultOf(type, at) : null;
            return Pass.Branches.Choose(isFound, at, () => LocateValue(dictionary, key, at).Read(), () => fallback)!;
        }
    }

    LValue LocateValue(PointPart dictionary, Expr key, IOperation at)
    {
        Expr twin = Pass.Views.ReadData(dictionary.Twin, [key], dictionary.Layout.Element!.Type, at).Expr;
        twin.Effort = Effort.Lookup;
        return Locate(dictionary with { IsLookedUp = true }, twin, at);
    }

    LValue Locate(PointPart items, Expr twinOfElement, IOperation at)
    {
        var element = new PointPart(items.Layout.Element!, twinOfElement, items.Memory)
        {
            IsLookedUp = items.IsLookedUp,
        };
        return Pass.Points.Locate(element, first: null, at);
    }

    Expr LowerKey(IOperation key)
    {
        Value value = Pass.Composites.Joined(Lower(key), key);
        return value.Parts.Any(part => part.IsActive) ? throw LoweringErrors.ActiveIndex(key) : value.AsScalar(key);
    }
}
