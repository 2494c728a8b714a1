using System.ComponentModel;

namespace QepGen.Generated;

/// <summary>
/// The data of a memoised formula, which is computed once for each key. Whoever first uses a key while the pattern is
/// recorded notes its row.
/// </summary>
/// <param name="columns">The numbers in a row.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Table(int columns)
{
    double[] values = [];
    bool[] isUnclaimed = [];

    /// <summary>Row after row. One that nobody uses holds ones, which few formulas fail on.</summary>
    public double[] Values => values;

    /// <summary>Makes room for a row, and forgets what it held.</summary>
    public void Clear(int row)
    {
        if (row >= isUnclaimed.Length)
        {
            Array.Resize(ref isUnclaimed, Math.Max(row + 1, 2 * isUnclaimed.Length));
            Array.Resize(ref values, checked(columns * isUnclaimed.Length));
        }
        values.AsSpan(columns * row, columns).Fill(1);
        isUnclaimed[row] = true;
    }

    /// <summary>Whether the caller is to note the row. There is none to note for a key out of range, which the pattern then reports.</summary>
    public bool Claim(int row)
    {
        if ((uint)row >= (uint)isUnclaimed.Length || !isUnclaimed[row])
            return false;
        isUnclaimed[row] = false;
        return true;
    }
}
