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
    readonly int firstOfRows;

    // Without lifts, where each entry goes; with them, each unknown's own number.
    readonly int[] places;

    public DenseColumns(Jacobian jacobian, Tableau tableau)
    {
        (this.jacobian, this.tableau) = (jacobian, tableau);
        (int[] starts, int[] columns) = (jacobian.System.Pattern.RowStarts, jacobian.System.Pattern.Columns);
        firstOfRows = starts[jacobian.System.Variables];
        lifted = jacobian.System.Lifts > 0 ? new DenseRows(jacobian) : null;
        places = new int[lifted is null ? columns.Length : jacobian.Size];
        for (int i = 0; i < jacobian.Size; i++)
        {
            if (lifted is not null)
                places[i] = i;
            else
                for (int e = starts[i]; e < starts[i + 1]; e++)
                    places[e] = columns[e] * tableau.Stride + i;
        }
    }

    public void Write()
    {
        tableau.Clear();
        double[] entries = jacobian.Entries,
            table = tableau.Entries;
        int[] at = places;
        if (lifted is null)
        {
            int e = 0;
            for (int end = firstOfRows; e < end; e++)
                table.At(at.At(e)) = entries.At(e);
            for (; e < at.Length; e++)
                table.At(at[e]) = -entries.At(e);
            return;
        }

        // The column of q, which is all zeros, serves as the diagonal to add.
        lifted.Write(table, tableau.Stride, at, at, table.AsSpan(at.Length * tableau.Stride));
        for (int i = 1; i < at.Length; i++)
        {
            for (int j = 0; j < i; j++)
                (tableau[i, j], tableau[j, i]) = (tableau[j, i], tableau[i, j]);
        }
    }
}
