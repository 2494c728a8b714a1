using QepGen.LinearAlgebra.Dense;
using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>Writes the whole <see cref="Jacobian"/> into a tableau, with the lifts eliminated and with 0 for its q.</summary>
internal sealed class DenseColumns
{
    readonly Jacobian jacobian;
    readonly Tableau tableau;
    readonly DenseRows? lifted;

    // The first entry of the rows, whose sign changes.
    readonly int firstOfRows;

    // Without lifts, where each entry goes; with them, each unknown's own number.
    readonly int[] places;

    public DenseColumns(Jacobian jacobian, Tableau tableau)
    {
        this.jacobian = jacobian;
        this.tableau = tableau;
        int[] starts = jacobian.System.Pattern.RowStarts;
        int[] columns = jacobian.System.Pattern.Columns;
        firstOfRows = starts[jacobian.System.Variables];
        if (jacobian.System.Lifts > 0)
        {
            lifted = new DenseRows(jacobian);
            places = [.. Enumerable.Range(0, jacobian.Size)];
            return;
        }

        places = new int[columns.Length];
        for (int i = 0; i < jacobian.Size; i++)
        {
            for (int e = starts[i]; e < starts[i + 1]; e++)
                places[e] = columns[e] * tableau.Stride + i;
        }
    }

    public void Write()
    {
        tableau.Clear();
        if (lifted is not null)
        {
            WriteLifted(lifted);
            return;
        }

        double[] entries = jacobian.Entries;
        double[] table = tableau.Entries;
        int[] targets = places;
        int firstNegated = firstOfRows;
        for (int e = 0; e < firstNegated; e++)
            table.At(targets.At(e)) = entries.At(e);
        for (int e = firstNegated; e < targets.Length; e++)
            table.At(targets.At(e)) = -entries.At(e);
    }

    /// <summary>Writes rows, and transposes them. The column of q, which is all zeros, serves as the diagonal to add.</summary>
    void WriteLifted(DenseRows rows)
    {
        int size = places.Length;
        rows.Write(tableau.Entries, tableau.Stride, places, places, tableau.Entries.AsSpan(size * tableau.Stride));
        tableau.Transpose();
    }
}
