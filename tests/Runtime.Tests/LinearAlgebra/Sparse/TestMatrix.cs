using MathNet.Numerics.LinearAlgebra;
using QepGen.LinearAlgebra.Sparse;

namespace QepGen.Tests.LinearAlgebra.Sparse;

/// <summary>A sparse matrix with a shift and a mask, built entry by entry.</summary>
internal sealed class TestMatrix(int size)
{
    readonly List<(int Row, int Column, double Value)> added = [];

    public int Size => size;

    public double[] Shift { get; } = new double[size];

    public bool[] Free { get; } = [.. Enumerable.Repeat(true, size)];

    public SparsePattern Pattern { get; private set; }

    public double[] Entries { get; private set; }

    public int[] FreeUnknowns => [.. Enumerable.Range(0, size).Where(k => Free[k])];

    public void Add(int row, int column, double value) => added.Add((row, column, value));

    public void AddPair(int row, int column, double value)
    {
        Add(row, column, value);
        Add(column, row, value);
    }

    public TestMatrix SymmetricPart()
    {
        var symmetric = new TestMatrix(size);
        foreach ((int row, int column, double value) in added)
            symmetric.AddPair(row, column, value / 2);
        return symmetric.Build();
    }

    /// <summary>Adds a constraint's gradient as the solver does: to its column, and negated to its row.</summary>
    public void Constrain(int row, int variable, double slope)
    {
        Add(variable, row, slope);
        Add(row, variable, -slope);
    }

    /// <summary>Makes the pattern, summing entries that share a place.</summary>
    public TestMatrix Build()
    {
        int[] starts = new int[size + 1];
        int[] places = new int[size];
        List<int> columns = [];
        List<double> entries = [];
        var rows = added.ToLookup(entry => entry.Row);
        for (int row = 0; row < size; row++)
        {
            foreach ((_, int column, double value) in rows[row])
            {
                if (places[column] <= starts[row])
                {
                    columns.Add(column);
                    entries.Add(0);
                    places[column] = columns.Count;
                }
                entries[places[column] - 1] += value;
            }
            starts[row + 1] = columns.Count;
        }
        Pattern = new SparsePattern(starts, [.. columns]);
        Entries = [.. entries];
        return this;
    }

    public TestMatrix Mask(Random random, double share)
    {
        for (int k = 0; k < size; k++)
            Free[k] = random.NextDouble() >= share;
        return this;
    }

    public TestMatrix Shifted(double shift)
    {
        Array.Fill(Shift, shift);
        return this;
    }

    /// <summary>The free part, with the shift.</summary>
    public Matrix<double> Dense()
    {
        int[] free = FreeUnknowns;
        Matrix<double> dense = CreateMatrix.Dense<double>(free.Length, free.Length);
        foreach ((int row, int column, double value) in FreeEntries())
            dense[Array.BinarySearch(free, row), Array.BinarySearch(free, column)] += value;
        return dense;
    }

    public TestMatrix Rescale(double[] rows, double[] columns)
    {
        for (int row = 0; row < size; row++)
        {
            Shift[row] *= rows[row] * columns[row];
            for (int p = Pattern.RowStarts[row]; p < Pattern.RowStarts[row + 1]; p++)
                Entries[p] *= rows[row] * columns[Pattern.Columns[p]];
        }
        return this;
    }

    public IEnumerable<(int Row, int Column, double Value)> FreeEntries()
    {
        foreach (int row in FreeUnknowns)
        {
            yield return (row, row, Shift[row]);
            for (int p = Pattern.RowStarts[row]; p < Pattern.RowStarts[row + 1]; p++)
            {
                if (Free[Pattern.Columns[p]])
                    yield return (row, Pattern.Columns[p], Entries[p]);
            }
        }
    }

    public double[] RandomVector(Random random) => [.. Free.Select(free => free ? 2 * random.NextDouble() - 1 : 0)];

    public double[] Times(double[] x)
    {
        double[] product = new double[size];
        foreach ((int row, int column, double value) in FreeEntries())
            product[row] += value * x[column];
        return product;
    }

    public double LargestResidual(double[] x, double[] b) => Times(x).Zip(b, (p, q) => Math.Abs(p - q)).Max();

    /// <summary>The least relative change to the entries of the matrix and of b that makes x exact (Oettli and Prager).</summary>
    public double BackwardError(double[] x, double[] b)
    {
        double[] product = Times(x);
        double[] sizes = [.. b.Select(Math.Abs)];
        foreach ((int row, int column, double value) in FreeEntries())
            sizes[row] += Math.Abs(value * x[column]);
        return FreeUnknowns
            .Select(k => sizes[k] == 0 ? 0 : Math.Abs(b[k] - product[k]) / sizes[k])
            .DefaultIfEmpty()
            .Max();
    }

    public bool FactorWith(SparseFactorization factorization) => factorization.Factor(Entries, Shift, Free);
}
