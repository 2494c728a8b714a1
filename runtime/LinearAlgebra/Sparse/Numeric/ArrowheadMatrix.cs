using System.Runtime.CompilerServices;
using QepGen.LinearAlgebra.Sparse.Ordering;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// The free part of the matrix in the order of elimination, with each pair of off-diagonal entries filed under the
/// earlier of its two unknowns. An unknown that is not free has no such pairs, and a diagonal of 0.
/// </summary>
internal sealed class ArrowheadMatrix
{
    // Two entries that differ by no more than this share of their sizes are one number, rounded in two ways.
    const double Asymmetry = 1e-13;

    // In place of where the caller keeps an entry: the pattern lacks it.
    const int Absent = -1;

    readonly Source[] sources;
    readonly int[] sourceStarts;
    readonly int[] diagonalSources;

    public ArrowheadMatrix(SparsePattern pattern, Graph graph, int[] unknowns, Symmetry symmetry, sbyte[]? signs)
    {
        int size = unknowns.Length;
        Unknowns = unknowns;
        Symmetry = symmetry;
        Signs = signs is null ? new sbyte[size] : Array.ConvertAll(unknowns, unknown => signs[unknown]);
        IsFree = new bool[size];
        Diagonal = new double[size];
        Starts = new int[size + 1];
        Others = new int[graph.Edges];
        Lower = new double[graph.Edges];
        Upper = symmetry == Symmetry.Certain ? Lower : new double[graph.Edges];

        sources = new Source[graph.Edges];
        sourceStarts = new int[size + 1];
        diagonalSources = new int[size];
        FindSources(pattern, graph);
    }

    public int Size => Unknowns.Length;

    public Symmetry Symmetry { get; }

    /// <summary>Whether the matrix that was loaded last is symmetric, and gets LDLᵀ.</summary>
    public bool IsSymmetric { get; private set; }

    /// <summary>The caller's number for each unknown.</summary>
    public int[] Unknowns { get; }

    /// <summary>The sign that each pivot of LDLᵀ should have, or 0.</summary>
    public sbyte[] Signs { get; }

    public bool[] IsFree { get; }

    public double[] Diagonal { get; }

    /// <summary>Unknown k has the pairs from Starts[k] up to Starts[k + 1], in the order of their other unknowns.</summary>
    public int[] Starts { get; }

    public int[] Others { get; }

    /// <summary>A[other, k].</summary>
    public double[] Lower { get; }

    /// <summary>A[k, other]. Where symmetry is certain, this is the same array as <see cref="Lower"/>.</summary>
    public double[] Upper { get; }

    /// <summary>The other unknowns of all the pairs of a range of unknowns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Neighbours(int first, int count) =>
        Others.AsSpan(Starts[first], Starts[first + count] - Starts[first]);

    /// <summary>Copies the free part of A + diag(shift), without its zeros. False if it holds a number that is not finite.</summary>
    public bool Load(double[] entries, double[] shift, bool[] free)
    {
        LoadDiagonal(entries, shift, free);
        LoadPairs(entries);
        int count = Starts[Size];
        IsSymmetric = Symmetry == Symmetry.Certain || (Symmetry == Symmetry.Possible && PairsAreEqual(count));
        return Vectors.AreFinite(Diagonal)
            && Vectors.AreFinite(Lower.AsSpan(0, count))
            && (Upper == Lower || Vectors.AreFinite(Upper.AsSpan(0, count)));
    }

    /// <summary>Writes b − Ax, and the sum of the sizes of the terms in each of its rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Residual(double[] b, double[] x, double[] residual, double[] sizes)
    {
        double[] diagonal = Diagonal;
        double[] lower = Lower;
        double[] upper = Upper;
        int[] starts = Starts;
        int[] others = Others;
        for (int k = diagonal.Length - 1; k >= 0; k--)
        {
            double own = x.At(k);
            double term = diagonal[k] * own;
            double rest = b.At(k) - term;
            double size = Math.Abs(b.At(k)) + Math.Abs(term);
            int end = starts.At(k + 1);
            for (int e = starts.At(k); e < end; e++)
            {
                int other = others.At(e);
                double across = upper.At(e) * x.At(other);
                double down = lower.At(e) * own;
                rest -= across;
                size += Math.Abs(across);
                residual.At(other) -= down;
                sizes.At(other) += Math.Abs(down);
            }
            residual.At(k) = rest;
            sizes.At(k) = size;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static double Entry(double[] entries, int source) => source == Absent ? 0 : entries[source];

    /// <summary>Notes where a row of the pattern keeps each of its columns, or, to undo that, notes that it lacks them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void MarkRow(SparsePattern pattern, int row, int[] sourceOf, bool isPresent)
    {
        for (int e = pattern.RowStarts[row]; e < pattern.RowStarts[row + 1]; e++)
            sourceOf[pattern.Columns[e]] = isPresent ? e : Absent;
    }

    /// <summary>Row k of the pattern holds the lower entries of the pairs with earlier unknowns, and the upper ones of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void FindSources(SparsePattern pattern, Graph graph)
    {
        int[] unknowns = Unknowns;
        int[] placeOf = new int[Size];
        int[] nextPair = new int[Size];
        int[] sourceOf = new int[Size];
        Array.Fill(sourceOf, Absent);
        for (int k = 0; k < unknowns.Length; k++)
            placeOf[unknowns[k]] = k;

        for (int k = 0; k < unknowns.Length; k++)
        {
            MarkRow(pattern, unknowns[k], sourceOf, isPresent: true);
            diagonalSources[k] = sourceOf[unknowns[k]];
            int later = 0;
            foreach (int neighbour in graph[unknowns[k]])
            {
                int other = placeOf[neighbour];
                if (other > k)
                    later++;
                else
                    sources[nextPair[other]++] = new Source { Other = k, Lower = sourceOf[neighbour] };
            }
            MarkRow(pattern, unknowns[k], sourceOf, isPresent: false);
            nextPair[k] = sourceStarts[k];
            sourceStarts[k + 1] = sourceStarts[k] + later;
        }
        for (int k = 0; k < unknowns.Length; k++)
        {
            MarkRow(pattern, unknowns[k], sourceOf, isPresent: true);
            for (int s = sourceStarts[k]; s < sourceStarts[k + 1]; s++)
                sources[s].Upper = sourceOf[unknowns[sources[s].Other]];
            MarkRow(pattern, unknowns[k], sourceOf, isPresent: false);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void LoadDiagonal(double[] entries, double[] shift, bool[] free)
    {
        int[] unknowns = Unknowns;
        bool[] isFree = IsFree;
        double[] diagonal = Diagonal;
        for (int k = 0; k < unknowns.Length; k++)
        {
            int unknown = unknowns[k];
            isFree[k] = free[unknown];
            diagonal[k] = free[unknown] ? shift[unknown] + Entry(entries, diagonalSources[k]) : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void LoadPairs(double[] entries)
    {
        bool[] isFree = IsFree;
        int[] others = Others;
        double[] lowerEntries = Lower;
        double[] upperEntries = Upper;
        bool takesMean = Symmetry == Symmetry.Certain;
        int count = 0;
        for (int k = 0; k < isFree.Length; k++)
        {
            Starts.At(k) = count;
            if (!isFree[k])
                continue;
            int end = sourceStarts.At(k + 1);
            for (int s = sourceStarts.At(k); s < end; s++)
            {
                ref Source source = ref sources.At(s);
                if (!isFree.At(source.Other))
                    continue;
                double lower = Entry(entries, source.Lower);
                double upper = Entry(entries, source.Upper);
                if (Math.Abs(lower) + Math.Abs(upper) == 0)
                    continue;
                others.At(count) = source.Other;
                upperEntries.At(count) = upper;
                lowerEntries.At(count) = takesMean ? 0.5 * lower + 0.5 * upper : lower;
                count++;
            }
        }
        Starts[Size] = count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    bool PairsAreEqual(int count)
    {
        for (int e = 0; e < count; e++)
        {
            if (Math.Abs(Lower[e] - Upper[e]) > Asymmetry * Math.Abs(Lower[e]))
                return false;
        }
        return true;
    }

    /// <summary>Where the caller keeps the two entries of a pair.</summary>
    struct Source
    {
        public int Other;
        public int Lower;
        public int Upper;
    }
}
