using QepGen.LinearAlgebra.Sparse;

namespace QepGen.Analysis.Operators;

/// <summary>
/// Solves (AᵀA + D)u = b without forming AᵀA, which one wide row would fill. The matrix is [D Aᵀ; A −I], with each of A's lifts
/// and its adjoint as unknowns: first the map's sources, then one for each of its equations.
/// </summary>
internal sealed class NormalEquations
{
    readonly LinearMap map;
    readonly SparseLu lu;
    readonly double[] entries;
    readonly double[] diagonal;
    readonly bool[] free;

    public NormalEquations(LinearMap map, CancellationToken cancellationToken)
    {
        this.map = map;
        int size = map.Inputs + map.Lifts + map.Equations;
        int[] starts = new int[size + 1];
        VisitEntries((row, _, _) => starts[row + 1]++);
        for (int row = 0; row < size; row++)
            starts[row + 1] += starts[row];

        int[] next = [.. starts];
        int[] columns = new int[starts[size]];
        entries = new double[columns.Length];
        VisitEntries(
            (row, column, value) =>
            {
                int place = next[row]++;
                columns[place] = column;
                entries[place] = value;
            }
        );

        free = Dense.Filled(size, true);
        diagonal = new double[size];
        diagonal.AsSpan(size - map.Outputs).Fill(-1);
        lu = new SparseLu(new SparsePattern(starts, columns))
        {
            Interrupted = () =>
            {
                cancellationToken.ThrowIfCancellationRequested();
                return false;
            },
        };
    }

    /// <param name="shift">D, which is positive.</param>
    /// <param name="chosen">The inputs that take part; null for all. The others come out as 0.</param>
    public bool Factor(Func<int, double> shift, bool[]? chosen = null)
    {
        for (int k = 0; k < map.Inputs; k++)
        {
            free[k] = chosen is null || chosen[k];
            diagonal[k] = free[k] ? shift(k) : 0;
        }
        return lu.Factor(entries, diagonal, free);
    }

    public double[] Solve(double[] right)
    {
        double[] vector = new double[free.Length];
        right.CopyTo(vector, 0);
        lu.Solve(vector);
        return vector[..map.Inputs];
    }

    void VisitEntries(Action<int, int, double> visit)
    {
        int firstEquation = map.Inputs + map.Lifts;
        for (int equation = 0; equation < map.Equations; equation++)
        {
            for (int e = map.Starts[equation]; e < map.Starts[equation + 1]; e++)
                VisitPair(firstEquation + equation, map.Sources[e], map.Values[e]);
            if (equation < map.Lifts)
                VisitPair(firstEquation + equation, map.Inputs + equation, -1);
        }

        void VisitPair(int row, int column, double value)
        {
            visit(row, column, value);
            visit(column, row, value);
        }
    }
}
