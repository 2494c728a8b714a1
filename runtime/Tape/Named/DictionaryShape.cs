using System.ComponentModel;
using System.Runtime.InteropServices;
using QepGen.Tape;

namespace QepGen.Generated;

/// <summary>A dictionary whose values hold variables.</summary>
/// <param name="element">The shape of its values.</param>
/// <param name="label">Gives what a message shows of a key; null for the key itself.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class DictionaryShape<TKey, TValue>(Shape<TValue> element, Func<TKey, object?>? label)
    : Shape<Dictionary<TKey, TValue>>
    where TKey : notnull
{
    internal override ShapeFault? Inspect(Dictionary<TKey, TValue> value, Inspection inspection)
    {
        if (ShapeFault.UnlessExact(value) is { } wrongObject)
            return wrongObject;
        if (value.Count > 0 && inspection.Visit(value) is { } repeated)
            return repeated;
        foreach ((TKey key, TValue item) in value)
        {
            if (element.Inspect(item, inspection) is { } fault)
                return fault.Within(Subscript(value, key));
        }
        return null;
    }

    internal override int Count(Dictionary<TKey, TValue> value) => value.Values.Sum(element.Count);

    internal override Dictionary<TKey, TValue> Write(
        Dictionary<TKey, TValue> pattern,
        Dictionary<TKey, TValue> old,
        ref NumberWriter writer
    )
    {
        Dictionary<TKey, TValue> value =
            writer.Owns(old) && old.Count == pattern.Count ? old : new(pattern.Count, pattern.Comparer);
        writer.Keep(value);
        foreach ((TKey key, TValue item) in pattern)
        {
            ref TValue? entry = ref CollectionsMarshal.GetValueRefOrAddDefault(value, key, out _);
            entry = element.Write(item, entry!, ref writer);
        }
        return value;
    }

    internal override ShapeFault? Read(
        Dictionary<TKey, TValue> value,
        Dictionary<TKey, TValue> twin,
        ref NumberReader reader
    )
    {
        if (value is null)
            return reader.IsExact ? ShapeFault.Null() : null;
        foreach ((TKey key, TValue item) in twin)
        {
            ShapeFault? fault = null;
            if (value.TryGetValue(key, out TValue? given))
                fault = element.Read(given, item, ref reader);
            else if (reader.IsExact)
                fault = new ShapeFault("is missing");
            if (fault is not null)
                return fault.Within(Subscript(twin, key));
        }
        return reader.IsExact && value.Count != twin.Count ? Surplus(value, twin) : null;
    }

    internal override string? PathTo(Dictionary<TKey, TValue> twin, int position)
    {
        foreach ((TKey key, TValue item) in twin)
        {
            if (element.PathTo(item, position) is { } rest)
                return Subscript(twin, key) + rest;
        }
        return null;
    }

    internal override void WriteBounds(
        Dictionary<TKey, TValue> twin,
        Interval bounds,
        Span<double> lower,
        Span<double> upper
    )
    {
        foreach (KeyValuePair<TKey, TValue> entry in twin)
            element.WriteBounds(entry.Value, bounds, lower, upper);
    }

    internal override int ListKeys(Dictionary<TKey, TValue> twin, ReadOnlySpan<IndexSet?> sets)
    {
        int total = 0;
        foreach ((TKey key, TValue item) in twin)
        {
            int count = element.ListKeys(item, sets[1..]);
            ((IndexSet<TKey>)sets[0]!).Repeat(key, count);
            total += count;
        }
        return total;
    }

    internal override void Split(Dictionary<TKey, TValue> twin, IndexSet keys, List<int> sizes)
    {
        foreach ((TKey key, TValue item) in twin)
        {
            ((IndexSet<TKey>)keys).Add(key);
            sizes.Add(element.Count(item));
        }
    }

    ShapeFault Surplus(Dictionary<TKey, TValue> value, Dictionary<TKey, TValue> twin)
    {
        foreach (TKey key in value.Keys.Where(key => !twin.ContainsKey(key)))
            return new ShapeFault("is not in the model").Within(Subscript(value, key));
        return new ShapeFault("compares its keys otherwise than the model's dictionary");
    }

    string Subscript(Dictionary<TKey, TValue> owner, TKey key)
    {
        int position = owner.Keys.TakeWhile(other => !owner.Comparer.Equals(other, key)).Count();
        return $"[{KeyText.Of(key, label, position)}]";
    }
}
