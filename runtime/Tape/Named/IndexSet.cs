using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QepGen.Tape;

namespace QepGen.Generated;

/// <summary>The keys that an index of a method runs through.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class IndexSet
{
    private protected IndexSet() { }

    /// <summary>Replaced whenever a key changes.</summary>
    internal abstract KeyList Current { get; }

    /// <summary>Reads the user's collection, if there is one. While that stays the same, nothing is allocated.</summary>
    internal abstract void Refresh();

    /// <summary>The name of that collection.</summary>
    internal abstract string Source { get; }
}

/// <summary>Keys of a known type.</summary>
/// <param name="source">The name of the user's collection.</param>
/// <param name="label">Gives what a message shows of a key; null for the key itself.</param>
/// <param name="list">Calls <see cref="Add"/> for each element; null if the keys are those of the variables.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class IndexSet<T>(string source, Func<T, object?>? label, Action<IndexSet<T>>? list = null) : IndexSet
{
    KeyList<T> current = new(source, [], label);

    // Whether names may refer to the current list, so that it must not change.
    bool isPublished;

    /// <summary>The number of keys.</summary>
    public int Count { get; private set; }

    internal override KeyList Current => current;

    internal override string Source => source;

    /// <summary>The key at a position.</summary>
    public T this[int position] => current.Keys[position];

    /// <summary>Adds the next key.</summary>
    public void Add(T key)
    {
        if (isPublished && Count < current.Keys.Count && IsSame(current.Keys[Count], key))
        {
            // An equal key may still carry other data.
            current.Keys[Count++] = key;
            return;
        }
        Unpublish();
        current.Keys.Add(key);
        Count++;
    }

    /// <summary>The position of a key. It throws if there is none.</summary>
    public int PositionOf(T key)
    {
        int position = Find(key);
        return position != KeyList.Absent
            ? position
            : throw new KeyNotFoundException($"{source} does not hold {current.Show(key)}.");
    }

    internal int Find(T key) => current.PositionOf(key);

    internal void Repeat(T key, int times)
    {
        for (int k = 0; k < times; k++)
            Add(key);
    }

    internal override void Refresh()
    {
        if (list is null)
            return;
        isPublished = true;
        Count = 0;
        list(this);
        if (Count < current.Keys.Count)
            Unpublish();
    }

    /// <summary>The bits are compared first, since Equals is slow for a record and boxes a plain struct.</summary>
    static bool IsSame(T a, T b) =>
        BytesOf(ref a).SequenceEqual(BytesOf(ref b)) || EqualityComparer<T>.Default.Equals(a, b);

    static ReadOnlySpan<byte> BytesOf(ref T key) =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<T, byte>(ref key), Unsafe.SizeOf<T>());

    void Unpublish()
    {
        if (isPublished)
            current = new(source, current.Keys.GetRange(0, Count), label);
        isPublished = false;
    }
}
