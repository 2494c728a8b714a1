using System.ComponentModel;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QepGen.Tape;

namespace QepGen.Generated;

/// <summary>An array of any rank, or a list. Elements that are doubles are handled as one block.</summary>
/// <typeparam name="T">The type of the array or the list.</typeparam>
/// <typeparam name="TElement">The type of its elements.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SequenceShape<T, TElement>(Shape<TElement> element) : Shape<T>
    where T : class
{
    const int Absent = -1;

    static bool HoldsNumbers => typeof(TElement) == typeof(double);

    internal override ShapeFault? Inspect(T value, Inspection inspection)
    {
        if (ShapeFault.UnlessExact(value) is { } wrongObject)
            return wrongObject;
        if (value is Array array && !StartsAtZero(array))
            return new ShapeFault("has an index that does not start at 0");

        // Empty arrays are often one object, and hold nothing to confuse.
        Span<TElement> elements = ElementsOf(value);
        if (!elements.IsEmpty && inspection.Visit(value) is { } repeated)
            return repeated;
        if (HoldsNumbers)
        {
            inspection.Variables += elements.Length;
            return null;
        }
        for (int k = 0; k < elements.Length; k++)
        {
            if (element.Inspect(elements[k], inspection) is { } fault)
                return fault.Within(Subscript(value, k));
        }
        return null;
    }

    internal override int Count(T value)
    {
        if (HoldsNumbers)
            return ElementsOf(value).Length;
        int count = 0;
        foreach (TElement item in ElementsOf(value))
            count += element.Count(item);
        return count;
    }

    internal override T Write(T pattern, T old, ref NumberWriter writer)
    {
        T value = writer.Owns(old) && HasSameLengths(old, pattern) ? old : Copy(pattern);
        writer.Keep(value);
        Span<TElement> elements = ElementsOf(value);
        if (HoldsNumbers)
        {
            writer.Fill(AsNumbers(elements));
            return value;
        }

        Span<TElement> patterns = ElementsOf(pattern);
        for (int k = 0; k < elements.Length; k++)
            elements[k] = element.Write(patterns[k], elements[k], ref writer);
        return value;
    }

    internal override ShapeFault? Read(T value, T twin, ref NumberReader reader)
    {
        if (value is null)
            return reader.IsExact ? ShapeFault.Null() : null;
        bool isAligned = HasSameLengths(value, twin);
        if (reader.IsExact && !isAligned)
            return new ShapeFault($"has the length {Lengths(value)} where the model's has {Lengths(twin)}");

        Span<TElement> given = ElementsOf(value);
        Span<TElement> twins = ElementsOf(twin);
        if (HoldsNumbers && isAligned && !twins.IsEmpty)
        {
            reader.Take(AsNumbers(given), (int)AsNumbers(twins)[0]);
            return null;
        }
        for (int k = 0; k < twins.Length; k++)
        {
            int match = isAligned ? k : SameIndices(k, twin, value);
            if (match != Absent && element.Read(given[match], twins[k], ref reader) is { } fault)
                return fault.Within(Subscript(twin, k));
        }
        return null;
    }

    internal override string? PathTo(T twin, int position)
    {
        Span<TElement> twins = ElementsOf(twin);
        if (HoldsNumbers && !twins.IsEmpty)
        {
            int offset = position - (int)AsNumbers(twins)[0];
            return (uint)offset < (uint)twins.Length ? Subscript(twin, offset) : null;
        }
        for (int k = 0; k < twins.Length; k++)
        {
            if (element.PathTo(twins[k], position) is { } rest)
                return Subscript(twin, k) + rest;
        }
        return null;
    }

    internal override void WriteBounds(T twin, Interval bounds, Span<double> lower, Span<double> upper)
    {
        Span<TElement> twins = ElementsOf(twin);
        if (HoldsNumbers && !twins.IsEmpty)
        {
            int first = (int)AsNumbers(twins)[0];
            lower.Slice(first, twins.Length).Fill(bounds.Lower);
            upper.Slice(first, twins.Length).Fill(bounds.Upper);
            return;
        }
        foreach (TElement item in twins)
            element.WriteBounds(item, bounds, lower, upper);
    }

    internal override int ListKeys(T twin, ReadOnlySpan<IndexSet?> sets)
    {
        Span<TElement> twins = ElementsOf(twin);
        int rank = RankOf(twin);
        int total = 0;
        for (int k = 0; k < twins.Length; k++)
        {
            int count = element.ListKeys(twins[k], sets[rank..]);
            for (int axis = 0; axis < rank; axis++)
                ((IndexSet<int>)sets[axis]!).Repeat(IndexAlong(axis, twin, k), count);
            total += count;
        }
        return total;
    }

    internal override void Split(T twin, IndexSet keys, List<int> sizes)
    {
        Span<TElement> twins = ElementsOf(twin);
        int parts = LengthAlong(0, twin);
        for (int part = 0; part < parts; part++)
        {
            int width = twins.Length / parts;
            int size = 0;
            foreach (TElement item in twins.Slice(part * width, width))
                size += element.Count(item);
            ((IndexSet<int>)keys).Add(part);
            sizes.Add(size);
        }
    }

    /// <summary>The elements in their order of enumeration, in which the last index runs fastest.</summary>
    static Span<TElement> ElementsOf(T value)
    {
        if (value is not Array array)
            return CollectionsMarshal.AsSpan((List<TElement>)(object)value);
        ref TElement first = ref Unsafe.As<byte, TElement>(ref MemoryMarshal.GetArrayDataReference(array));
        return MemoryMarshal.CreateSpan(ref first, array.Length);
    }

    static Span<double> AsNumbers(Span<TElement> elements) =>
        MemoryMarshal.CreateSpan(
            ref Unsafe.As<TElement, double>(ref MemoryMarshal.GetReference(elements)),
            elements.Length
        );

    static T Copy(T value) =>
        (T)(value is Array array ? array.Clone() : new List<TElement>((List<TElement>)(object)value));

    static bool StartsAtZero(Array array)
    {
        for (int axis = 0; axis < array.Rank; axis++)
        {
            if (array.GetLowerBound(axis) != 0)
                return false;
        }
        return true;
    }

    static int RankOf(T value) => (value as Array)?.Rank ?? 1;

    static int LengthAlong(int axis, T value) => (value as Array)?.GetLength(axis) ?? ElementsOf(value).Length;

    static int IndexAlong(int axis, T value, int offset)
    {
        for (int inner = RankOf(value) - 1; inner > axis; inner--)
            offset /= LengthAlong(inner, value);
        return offset % LengthAlong(axis, value);
    }

    static bool HasSameLengths(T a, T b)
    {
        for (int axis = 0; axis < RankOf(a); axis++)
        {
            if (LengthAlong(axis, a) != LengthAlong(axis, b))
                return false;
        }
        return true;
    }

    /// <summary>The offset in the other sequence of the element with the same indices.</summary>
    static int SameIndices(int offset, T own, T other)
    {
        int match = 0;
        for (int axis = 0; axis < RankOf(own); axis++)
        {
            int index = IndexAlong(axis, own, offset);
            if (index >= LengthAlong(axis, other))
                return Absent;
            match = match * LengthAlong(axis, other) + index;
        }
        return match;
    }

    static string Subscript(T value, int offset) =>
        $"[{JoinAxes(", ", value, axis => IndexAlong(axis, value, offset))}]";

    static string Lengths(T value) => JoinAxes(" × ", value, axis => LengthAlong(axis, value));

    static string JoinAxes(string separator, T value, Func<int, int> number) =>
        string.Join(
            separator,
            Enumerable.Range(0, RankOf(value)).Select(axis => number(axis).ToString(CultureInfo.InvariantCulture))
        );
}
