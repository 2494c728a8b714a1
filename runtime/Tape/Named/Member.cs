using QepGen.Generated;

namespace QepGen.Tape;

/// <summary>A member that holds variables. Each method does to it what that of <see cref="Shape{T}"/> does to a value.</summary>
internal abstract class Member<TOwner>(string name)
{
    public string Name => name;

    public double? Lower { get; init; }

    public double? Upper { get; init; }

    public abstract ShapeFault? Inspect(TOwner owner, Inspection inspection);

    public abstract int Count(TOwner owner);

    public abstract void Write(TOwner pattern, TOwner old, ref TOwner owner, ref NumberWriter writer);

    public abstract ShapeFault? Read(TOwner owner, TOwner twin, ref NumberReader reader);

    public abstract string? PathTo(TOwner twin, int position);

    public abstract void WriteBounds(TOwner twin, Interval bounds, Span<double> lower, Span<double> upper);

    public abstract int ListKeys(TOwner twin, ReadOnlySpan<IndexSet?> sets);

    public abstract void Split(TOwner twin, IndexSet keys, List<int> sizes);
}

/// <summary>A member of a known type.</summary>
internal sealed class Member<TOwner, T>(
    string name,
    Shape<T> shape,
    Func<TOwner, T> read,
    MemberSetter<TOwner, T> write
) : Member<TOwner>(name)
{
    public override ShapeFault? Inspect(TOwner owner, Inspection inspection) => shape.Inspect(read(owner), inspection);

    public override int Count(TOwner owner) => shape.Count(read(owner));

    public override void Write(TOwner pattern, TOwner old, ref TOwner owner, ref NumberWriter writer)
    {
        T before = typeof(TOwner).IsValueType || old is not null ? read(old) : default!;
        write(ref owner, shape.Write(read(pattern), before, ref writer));
    }

    public override ShapeFault? Read(TOwner owner, TOwner twin, ref NumberReader reader) =>
        shape.Read(read(owner), read(twin), ref reader);

    public override string? PathTo(TOwner twin, int position) => shape.PathTo(read(twin), position);

    public override void WriteBounds(TOwner twin, Interval bounds, Span<double> lower, Span<double> upper) =>
        shape.WriteBounds(read(twin), bounds, lower, upper);

    public override int ListKeys(TOwner twin, ReadOnlySpan<IndexSet?> sets) => shape.ListKeys(read(twin), sets);

    public override void Split(TOwner twin, IndexSet keys, List<int> sizes) => shape.Split(read(twin), keys, sizes);
}
