using QepGen.Problems;

namespace QepGen.Tests.Derivatives.Assembly;

static class Reduced
{
    /// <summary>The system's matrix with its auxiliary unknowns eliminated.</summary>
    public static double[][] Matrix(KktSystem system)
    {
        int size = system.Variables + system.Rows;
        double[][] rows = new double[system.Pattern.Size][];

        // An auxiliary row reads only earlier ones, and the other rows read any of them.
        IEnumerable<int> order = Enumerable.Range(size, system.Lifts).Concat(Enumerable.Range(0, size));
        foreach (int row in order)
        {
            rows[row] = new double[size];
            HashSet<int> seen = [];
            for (int k = system.Pattern.RowStarts[row]; k < system.Pattern.RowStarts[row + 1]; k++)
            {
                int column = system.Pattern.Columns[k];
                Assert.True(seen.Add(column));
                if (column < size)
                    rows[row][column] += system.Entries[k];
                else if (column == row)
                    Assert.Equal(-1, system.Entries[k]);
                else
                    AddMultiple(rows[row], system.Entries[k], rows[column]);
            }
        }
        return rows[..size];
    }

    static void AddMultiple(double[] sum, double factor, double[] row)
    {
        for (int j = 0; j < sum.Length; j++)
            sum[j] += factor * row[j];
    }
}
