using System.ComponentModel;
using QepGen.Tape;

namespace QepGen.Generated;

/// <summary>Gives a member a value, though it may be read-only to the user.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate void MemberSetter<TOwner, TMember>(ref TOwner owner, TMember value);

/// <summary>A class, record, struct or tuple. Its members are added later, since one of them may lead back to it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class CompositeShape<T> : Shape<T>
{
    readonly List<Member<T>> members = [];

    internal IReadOnlyList<Member<T>> Members => members;

    /// <summary>Adds the next member that holds variables, with the bounds that its attribute gives.</summary>
    public void Add<TMember>(
        string name,
        Shape<TMember> shape,
        Func<T, TMember> read,
        MemberSetter<T, TMember> write,
        double? lower = null,
        double? upper = null
    ) => members.Add(new Member<T, TMember>(name, shape, read, write) { Lower = lower, Upper = upper });

    internal override ShapeFault? Inspect(T value, Inspection inspection)
    {
        if (!typeof(T).IsValueType && (ShapeFault.UnlessExact(value) ?? inspection.Visit(value!)) is { } wrongObject)
            return wrongObject;
        foreach (Member<T> member in members)
        {
            if (member.Inspect(value, inspection) is { } fault)
                return fault.Within("." + member.Name);
        }
        return null;
    }

    internal override int Count(T value)
    {
        int count = 0;
        foreach (Member<T> member in members)
            count += member.Count(value);
        return count;
    }

    // A shallow copy has the pattern's data, and needs no constructor.
    internal override T Write(T pattern, T old, ref NumberWriter writer)
    {
        T value = typeof(T).IsValueType ? pattern : Reuse(pattern, old, ref writer);
        foreach (Member<T> member in members)
            member.Write(pattern, old, ref value, ref writer);
        return value;
    }

    internal override ShapeFault? Read(T value, T twin, ref NumberReader reader)
    {
        if (!typeof(T).IsValueType && value is null)
            return reader.IsExact ? ShapeFault.Null() : null;
        foreach (Member<T> member in members)
        {
            if (member.Read(value, twin, ref reader) is { } fault)
                return fault.Within("." + member.Name);
        }
        return null;
    }

    internal override string? PathTo(T twin, int position)
    {
        foreach (Member<T> member in members)
        {
            if (member.PathTo(twin, position) is { } rest)
                return $".{member.Name}{rest}";
        }
        return null;
    }

    internal override void WriteBounds(T twin, Interval bounds, Span<double> lower, Span<double> upper)
    {
        foreach (Member<T> member in members)
            member.WriteBounds(twin, new(member.Lower ?? bounds.Lower, member.Upper ?? bounds.Upper), lower, upper);
    }

    // Indices and keys tell variables apart only within one member, so the generator allows no more here.
    internal override int ListKeys(T twin, ReadOnlySpan<IndexSet?> sets) => members[0].ListKeys(twin, sets);

    internal override void Split(T twin, IndexSet keys, List<int> sizes) => members[0].Split(twin, keys, sizes);

    static T Reuse(T pattern, T old, ref NumberWriter writer)
    {
        T value = writer.Owns(old) ? old : (T)ShallowCopy.Of(pattern!);
        writer.Keep(value!);
        return value;
    }
}
