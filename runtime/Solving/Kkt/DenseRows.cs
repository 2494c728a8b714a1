using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>Writes rows of the <see cref="Jacobian"/> out in full, with the lifts eliminated.</summary>
internal sealed class DenseRows(Jacobian jacobian)
{
    const double MostLiftEntries = 1e6;

    readonly int variables = jacobian.System.Variables;
    readonly int unknowns = jacobian.Size;
    readonly int lifts = jacobian.System.Lifts;
    readonly int[] starts = jacobian.System.Pattern.RowStarts;
    readonly int[] columns = jacobian.System.Pattern.Columns;

    // Each lift as a combination of the unknowns.
    readonly double[] liftRows = new double[jacobian.System.Lifts * Lanes.Padded(jacobian.Size + 1)];

    /// <summary>Whether the lifts, written out, take little enough memory.</summary>
    public static bool Fit(Jacobian jacobian) => (double)jacobian.System.Lifts * jacobian.Size < MostLiftEntries;

    /// <param name="matrix">Zeros, to take the rows.</param>
    /// <param name="stride">The distance between rows.</param>
    /// <param name="unknownAt">The unknown of each row to write.</param>
    /// <param name="placeOf">The column of each unknown. Those that are not wanted may share one.</param>
    /// <param name="diagonal">By unknown, what to add where its row meets its column.</param>
    public void Write(
        Span<double> matrix,
        int stride,
        ReadOnlySpan<int> unknownAt,
        int[] placeOf,
        ReadOnlySpan<double> diagonal
    )
    {
        if (lifts > 0)
            liftRows.AsSpan(0, lifts * stride).Clear();
        for (int lift = 0; lift < lifts; lift++)
            Expand(unknowns + lift, 1, liftRows.AsSpan(lift * stride, stride), placeOf);

        double[] entries = jacobian.Entries;
        int[] column = columns;
        for (int p = 0; p < unknownAt.Length; p++)
        {
            int i = unknownAt[p];
            double sign = i < variables ? 1 : -1;
            Span<double> row = matrix.Slice(p * stride, stride);
            if (lifts > 0)
            {
                Expand(i, sign, row, placeOf);
            }
            else
            {
                int end = starts[i + 1];
                for (int e = starts[i]; e < end; e++)
                    row[placeOf[column[e]]] = sign * entries[e];
            }
            row[p] += diagonal[i];
        }
    }

    /// <summary>Adds a row of the system, with each lift that it reads replaced by that lift's combination.</summary>
    void Expand(int i, double sign, Span<double> row, int[] placeOf)
    {
        double[] entries = jacobian.Entries;
        for (int e = starts[i]; e < starts[i + 1]; e++)
        {
            int j = columns[e];
            if (j < unknowns)
                row[placeOf[j]] += sign * entries[e];
            else if (j != i && entries[e] != 0)
                Vectors.AddMultiple(row, sign * entries[e], liftRows.AsSpan((j - unknowns) * row.Length, row.Length));
        }
    }
}
