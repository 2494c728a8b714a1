using QepGen.LinearAlgebra.Sparse;

namespace QepGen.Analysis.Maps;

/// <summary>
/// Solves (AᵀA + D)u = b without forming AᵀA, which one wide row would fill. The matrix is [D Aᵀ; A −I], with each of A's lifts
/// and its adjoint as unknowns: first the map's sources, then one for each of its equations.
/// </summary>
internal sealed class NormalEquations
{
    readonly LinearMap map;
    readonly SparseLu lu;
    readonly double[] entries,
        diagonal;
    readonly bool[] free;

    public NormalEquations(LinearMap map, CancellationToken cancellationToken)
    {
        this.map = map;
        int firstEquation = map.Inputs + map.Lifts,
            size = firstEquation + map.Lifts + map.Outputs;
        int[] starts = new int[size + 1];
        Visit((row, _, _) => starts[row + 1]++);
        for (int row = 0; row < size; row++)
            starts[row + 1] += starts[row];
        int[] columns = new int[starts[size]],
            next = [.. starts];
        (entries, diagonal, free) = (new double[columns.Length], new double[size], new bool[size]);
        Visit((row, column, value) => (columns[next[row]], entries[next[row]++]) = (column, value));
        Array.Fill(free, true);
        diagonal.AsSpan(size - map.Outputs).Fill(-1);
        lu = new(new(starts, columns))
        {
            Interrupted = () =>
            {
                cancellationToken.ThrowIfCancellationRequested();
                return false;
            },
        };

        void Visit(Action<int, int, double> add)
        {
            for (int equation = 0; equation < map.Lifts + map.Outputs; equation++)
            {
                for (int e = map.Starts[equation]; e < map.Starts[equation + 1]; e++)
                    Both(firstEquation + equation, map.Sources[e], map.Values[e]);
                if (equation < map.Lifts)
                    Both(firstEquation + equation, map.Inputs + equation, -1);
            }

            void Both(int row, int column, double value)
            {
                add(row, column, value);
                add(column, row, value);
            }
        }
    }

    /// <param name="shift">D, which is positive.</param>
    /// <param name="chosen">The inputs that take part; null for all. The others come out as 0.</param>
    public bool Factor(Func<int, double> shift, bool[]? chosen = null)
    {
        for (int k = 0; k < map.Inputs; k++)
            (diagonal[k], free[k]) = chosen is null || chosen[k] ? (shift(k), true) : (0, false);
        return lu.Factor(entries, diagonal, free);
    }

    public double[] Solve(double[] right)
    {
        double[] vector = new double[free.Length];
        right.CopyTo(vector, 0);
        lu.Solve(vector);
        return vector[..map.Inputs];
    }
}
