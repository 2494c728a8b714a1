using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QepGen.LinearAlgebra.Sparse.Ordering;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>The entries that tie an unknown k to a later one: A[Other, k] is the lower, and A[k, Other] the upper.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal struct Coupling
{
    public double Lower,
        Upper;
    public int Other;
}

/// <summary>
/// The free part of the matrix in the order of elimination, with each entry filed under the earlier of its row and column.
/// An unknown that is not free has no couplings and a diagonal of 0.
/// </summary>
internal sealed unsafe class ArrowheadMatrix
{
    // Where the caller keeps each entry, plus one; 0 for an entry that the pattern lacks.
    readonly Source[] sources;
    readonly int[] sourceStarts,
        diagonalSources;
    readonly int entryCount;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ArrowheadMatrix(SparsePattern pattern, Graph graph, int[] unknowns)
    {
        int size = unknowns.Length;
        entryCount = pattern.RowStarts[size];
        (Unknowns, IsFree, Diagonal, Starts) = (unknowns, new bool[size], new double[size], new int[size + 1]);
        (sourceStarts, diagonalSources) = (new int[size + 1], new int[size]);
        (sources, Couplings) = (new Source[graph.Edges], new Coupling[graph.Edges]);

        int[] placeOf = new int[size],
            filled = new int[size],
            entryIn = new int[size];
        for (int k = 0; k < size; k++)
            placeOf[unknowns[k]] = k;
        for (int k = 0; k < size; k++)
        {
            int unknown = unknowns[k],
                first = pattern.RowStarts[unknown],
                end = pattern.RowStarts[unknown + 1],
                later = 0;
            for (int p = first; p < end; p++)
                entryIn[pattern.Columns[p]] = p + 1;
            diagonalSources[k] = entryIn[unknown];
            foreach (int neighbour in graph[unknown])
            {
                int other = placeOf[neighbour];
                if (other > k)
                    later++;
                else
                    sources[filled[other]++] = new Source { Other = k, Lower = entryIn[neighbour] };
            }
            for (int p = first; p < end; p++)
                entryIn[pattern.Columns[p]] = 0;
            filled[k] = sourceStarts[k];
            sourceStarts[k + 1] = sourceStarts[k] + later;
        }
        for (int k = 0; k < size; k++)
        {
            int first = pattern.RowStarts[unknowns[k]],
                end = pattern.RowStarts[unknowns[k] + 1];
            for (int p = first; p < end; p++)
                entryIn[pattern.Columns[p]] = p + 1;
            for (int s = sourceStarts[k]; s < sourceStarts[k + 1]; s++)
                sources[s].Upper = entryIn[unknowns[sources[s].Other]];
            for (int p = first; p < end; p++)
                entryIn[pattern.Columns[p]] = 0;
        }
    }

    public int Size => Unknowns.Length;

    /// <summary>The caller's number for each unknown.</summary>
    public int[] Unknowns { get; }

    public bool[] IsFree { get; }

    public double[] Diagonal { get; }

    public int[] Starts { get; }

    public Coupling[] Couplings { get; }

    /// <summary>The couplings of an unknown, in the order of the others.</summary>
    public Span<Coupling> this[int unknown]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Couplings.AsSpan(Starts[unknown], Starts[unknown + 1] - Starts[unknown]);
    }

    /// <summary>Copies the free part of A + diag(shift), without its zeros. False if it holds a number that is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Load(double[] entries, double[] shift, bool[] free)
    {
        int[] unknowns = Unknowns;
        bool[] isFree = IsFree;
        double[] diagonal = Diagonal;

        // A sum of zeros, unless one of the numbers that were multiplied by 0 is not finite.
        double check = 0;
        for (int k = 0; k < unknowns.Length; k++)
        {
            int unknown = unknowns[k],
                source = diagonalSources[k];
            isFree[k] = free[unknown];
            diagonal[k] =
                !isFree[k] ? 0
                : source == 0 ? shift[unknown]
                : shift[unknown] + entries[source - 1];
            check += 0 * diagonal[k];
        }
        fixed (double* values = entries.AsSpan(0, entryCount))
        fixed (bool* mask = isFree)
        fixed (Coupling* couplings = Couplings)
            return check + LoadCouplings(values - 1, mask, couplings) == 0;
    }

    /// <summary>Writes b − Ax, and the sum of the sizes of the terms in each of its rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Residual(double[] b, double[] x, double[] residual, double[] sizes)
    {
        double[] diagonal = Diagonal;
        for (int k = diagonal.Length - 1; k >= 0; k--)
        {
            double own = x[k],
                term = diagonal[k] * own,
                rest = b[k] - term,
                size = Math.Abs(b[k]) + Math.Abs(term);
            foreach (ref Coupling coupling in this[k])
            {
                int other = coupling.Other;
                double across = coupling.Upper * x[other];
                double down = coupling.Lower * own;
                rest -= across;
                size += Math.Abs(across);
                residual[other] -= down;
                sizes[other] += Math.Abs(down);
            }
            (residual[k], sizes[k]) = (rest, size);
        }
    }

    /// <summary>Returns 0, or NaN if an entry is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    double LoadCouplings(double* entries, bool* isFree, Coupling* couplings)
    {
        int[] starts = Starts,
            from = sourceStarts;
        double check = 0;
        for (int k = 0, count = 0; k + 1 < starts.Length; starts[++k] = count)
        {
            if (!isFree[k])
                continue;
            foreach (ref Source source in sources.AsSpan(from[k], from[k + 1] - from[k]))
            {
                if (!isFree[source.Other])
                    continue;
                double lower = source.Lower == 0 ? 0 : entries[source.Lower],
                    upper = source.Upper == 0 ? 0 : entries[source.Upper];
                if (Math.Abs(lower) + Math.Abs(upper) == 0)
                    continue;
                check += 0 * lower + 0 * upper;
                Coupling* coupling = couplings + count++;
                (coupling->Lower, coupling->Upper, coupling->Other) = (lower, upper, source.Other);
            }
        }
        return check;
    }

    struct Source
    {
        public int Other,
            Lower,
            Upper;
    }
}
