namespace QepGen.Tape;

/// <summary>The keys of an index set at one time. A solution may keep them, since other keys go to another list.</summary>
internal abstract class KeyList(string source)
{
    public const int Absent = -1;

    /// <summary>The name of the collection that they came from.</summary>
    public string Source => source;

    /// <summary>The list itself.</summary>
    public abstract object Items { get; }

    public abstract string NameOf(int position);

    /// <summary>The first position of a key, or <see cref="Absent"/>.</summary>
    public abstract int Find(object? key);

    /// <summary>What a message shows of a key that may not be in the list.</summary>
    public abstract string Show(object? key);
}

/// <summary>Keys of a known type.</summary>
internal sealed class KeyList<T>(string source, List<T> keys, Func<T, object?>? label) : KeyList(source)
{
    // A key is wrapped, since it may be null. The table is made when it is first needed, by any thread.
    volatile Dictionary<Wrapped, int>? positions;

    public List<T> Keys => keys;

    public override object Items => keys;

    public override string NameOf(int position) => KeyText.Of(keys[position], label, position);

    public override int Find(object? key) => key is T typed ? PositionOf(typed) : Absent;

    public override string Show(object? key) =>
        KeyText.Of(key is T typed && label is not null ? label(typed) : key) ?? "that key";

    public int PositionOf(T key)
    {
        positions ??= Tabulate();
        return positions.TryGetValue(new(key), out int position) ? position : Absent;
    }

    Dictionary<Wrapped, int> Tabulate()
    {
        var table = new Dictionary<Wrapped, int>(keys.Count);
        for (int position = 0; position < keys.Count; position++)
            table.TryAdd(new(keys[position]), position);
        return table;
    }

    readonly record struct Wrapped(T Key);
}
