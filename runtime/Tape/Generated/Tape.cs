using System.ComponentModel;

namespace QepGen.Generated;

/// <summary>
/// A cache of passive values: numbers that the user's code computes from data alone. They are noted while the pattern is
/// recorded, and a kernel reads them back in order.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Tape
{
    const int FirstCapacity = 16;

    readonly List<int> starts = [];
    double[] values = [];
    int count;

    /// <summary>The numbers noted.</summary>
    public double[] Values => values;

    /// <summary>Forgets them, and keeps their memory.</summary>
    public void Clear()
    {
        starts.Clear();
        count = 0;
    }

    /// <summary>Starts a family's next instance.</summary>
    public void Begin() => starts.Add(count);

    /// <summary>Notes the next number.</summary>
    public void Add(double value)
    {
        if (count == values.Length)
            Array.Resize(ref values, Math.Max(FirstCapacity, 2 * count));
        values[count++] = value;
    }

    /// <summary>The place in <see cref="Values"/> of an instance's first number.</summary>
    public int Start(int instance) => starts[instance];
}
