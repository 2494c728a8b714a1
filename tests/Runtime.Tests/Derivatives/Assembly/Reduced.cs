using QepGen.Problems;

namespace QepGen.Tests.Derivatives.Assembly;

static class Reduced
{
    /// <summary>The system's matrix with its lifts eliminated.</summary>
    public static double[][] Matrix(KktSystem system)
    {
        int size = system.Variables + system.Rows;
        double[][] rows = new double[system.Pattern.Size][];
        foreach (int row in Enumerable.Range(size, system.Lifts).Concat(Enumerable.Range(0, size)))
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
                    for (int j = 0; j < size; j++)
                        rows[row][j] += system.Entries[k] * rows[column][j];
            }
        }
        return rows[..size];
    }
}
