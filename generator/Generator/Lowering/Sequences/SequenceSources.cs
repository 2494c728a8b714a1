using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Makes sequences of views, lists, parts of the point and data, and arrays of sequences.</summary>
internal sealed class SequenceSources(MethodPass pass) : Lowerer(pass)
{
    /// <summary>Whether a passive collection of the type has a count and an indexer.</summary>
    public static bool IsIndexed(ITypeSymbol? type) =>
        type is IArrayTypeSymbol { Rank: 1 }
        || type.IsGenericCollection("List")
        || type?.OriginalDefinition.SpecialType
            is SpecialType.System_Collections_Generic_IReadOnlyList_T
                or SpecialType.System_Collections_Generic_IList_T;

    /// <param name="items">Any value that can be enumerated.</param>
    /// <param name="type">Its static type.</param>
    /// <param name="element">The type that its elements are wanted in.</param>
    /// <param name="at">The user's code for it.</param>
    public Sequence Of(Value items, ITypeSymbol type, ITypeSymbol element, IOperation at) =>
        items.Use() switch
        {
            Sequence sequence => sequence,
            PointPart part => Pass.PointCollections.AsSequence(part, at),
            View view => new Sequence(at, view.Element) { Open = _ => ElementsOf(view, at) },
            ScratchList list => new Sequence(at, list.Element) { Open = _ => ElementsOf(Pass.Lists.AsView(list)!, at) },
            { Passive: { } data } => OfData(data, type, element, at),
            _ => throw LoweringErrors.Unsupported(at, "Enumerate an array, a list or a dictionary."),
        };

    /// <summary>The elements as a view, which is a copy unless they are in one already.</summary>
    public View AsView(Value items, IOperation origin, ITypeSymbol element) =>
        items is Sequence or PointPart
            ? ToArray(Of(items, origin.Type!, element, origin), new Traversal(origin))
            : Pass.Views.AsView(Pass.Lists.AsView(items) ?? items, origin, element);

    /// <summary>A new array of the elements.</summary>
    public View ToArray(Sequence items, Traversal traversal)
    {
        IOperation at = traversal.At;
        if (Traversals.Open(items, traversal) is not { } indexed)
            return Pass.Lists.AsView(ToList(items, traversal))!;

        View array = Pass.Scratch.Allocate(items.Element, [indexed.Count], at);
        Pass.Traversals.ForEachWithPosition(items with { Open = _ => indexed }, traversal, (element, position) =>
            Pass.Views.Element(array, position, at).Write(Pass.Lists.Storable(element, at), at)
        );
        return array;
    }

    public ScratchList ToList(Sequence items, Traversal traversal)
    {
        ScratchList list = Pass.Lists.Create(items.Element, traversal.At);
        Pass.Traversals.ForEach(items, traversal, element => Pass.Lists.Add(list, element, traversal.At));
        return list;
    }

    /// <summary>A sequence that gives its elements by position, from a copy if need be.</summary>
    public IndexedElements Indexed(Sequence items, Traversal traversal) =>
        Traversals.Open(items, traversal) ?? ElementsOf(ToArray(items, traversal.Then("copy")), traversal.At);

    IndexedElements ElementsOf(View view, IOperation at) => new(view.Length, k => Pass.Views.Read(view, k, at));

    Sequence OfData(Expr data, ITypeSymbol type, ITypeSymbol element, IOperation at)
    {
        if (IsIndexed(type))
        {
            string count = Template.Of(type is IArrayTypeSymbol ? "{0}.Length" : "{0}.Count");
            return new Sequence(at, element)
            {
                Open = _ =>
                    new(Ir.Data(ExprType.Integer, count, data), k => Pass.Views.ReadData(data, [k], element, at)),
            };
        }

        return new Sequence(at, element)
        {
            Enumerate = (traversal, use) =>
                Pass.Traversals.ForEachDatum(data, element, traversal, item => use(new Scalar(item))),
            MayBeEndless = !type
                .AllInterfaces.Prepend(type)
                .Any(face => face.Name is "ICollection" or "IReadOnlyCollection"),
        };
    }
}
