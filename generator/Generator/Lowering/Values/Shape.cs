using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>The form that values must share where paths of control meet. Null is the shape of a variable not yet assigned.</summary>
internal abstract record Shape
{
    public static Shape? Of(Value? value) =>
        value switch
        {
            Scalar scalar => new ScalarShape(scalar.Expr.Type, scalar.Expr.IsActive),
            Composite composite => new CompositeShape(composite.Type, [.. composite.Fields.Select(Of)]),
            View view => new ViewShape(
                view.Storage == Storage.Parameter ? Storage.Scratch : view.Storage,
                view.Element,
                view.Lengths.Length,
                view.Parts.Any(part => part.IsActive)
            ),
            Unusable unusable => new UnusableShape(unusable.Reason),
            _ => null,
        };

    /// <summary>The least shape that holds both; it is <paramref name="a"/> itself if that does.</summary>
    public static Shape? Join(Shape? a, Shape? b) =>
        (a, b) switch
        {
            (null, _) or (not UnusableShape, UnusableShape) => b,
            (ScalarShape { IsActive: false }, ScalarShape { IsActive: true })
            or (ScalarShape, not (ScalarShape or null)) => b,
            (CompositeShape p, CompositeShape q) => JoinFields(p, q),
            (ViewShape p, ViewShape q) when p.Storage != q.Storage && p.Storage != Storage.Scratch => Join(
                p with
                {
                    Storage = Storage.Scratch,
                },
                q
            ),
            (ViewShape { Moves: false } p, ViewShape { Moves: true }) => p with { Moves = true },

            // Data that meets a part of the point is copied beside it.
            (ViewShape { Storage: not Storage.Scratch } p, ScalarShape) => p with { Storage = Storage.Scratch },
            _ => a,
        };

    /// <summary>The same, whichever comes first.</summary>
    public static Shape? Common(Shape? a, Shape? b) => Join(Join(a, b), a);

    static CompositeShape JoinFields(CompositeShape a, CompositeShape b)
    {
        Shape?[] fields = [.. a.Fields.Zip(b.Fields, Common)];
        return fields.SequenceEqual(a.Fields) ? a : a with { Fields = fields };
    }
}

internal sealed record ScalarShape(ExprType Type, bool IsActive) : Shape;

internal sealed record CompositeShape(ITypeSymbol Type, Shape?[] Fields) : Shape;

/// <summary>A view's shape. It moves if which elements it covers depends on the point.</summary>
internal sealed record ViewShape(Storage Storage, ITypeSymbol Element, int Rank, bool Moves) : Shape;

internal sealed record UnusableShape(RefusalException Reason) : Shape;
