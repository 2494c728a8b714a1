using QepGen.LinearAlgebra.Sparse;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// Splits the unknowns into blocks that do not depend on each other and are small enough for a dense tableau. The Newton
/// matrix is block diagonal in them, so each block's step can be found by itself.
/// </summary>
internal sealed class BlockPartition
{
    /// <summary>A set of unknowns is one word of bits, and each exchange costs the square of the size.</summary>
    public const int LargestBlock = 64;

    /// <summary>Smaller parts are packed into blocks of up to this size, which share the cost of setting up a tableau.</summary>
    const int PackedBlock = 16;

    readonly int[] unknowns;
    readonly int[] starts;

    BlockPartition(int[] unknowns, int[] starts, int capacity)
    {
        this.unknowns = unknowns;
        this.starts = starts;
        Capacity = capacity;
    }

    public int Count => starts.Length - 1;

    /// <summary>The size of the largest block.</summary>
    public int Capacity { get; }

    /// <summary>The unknowns of a block in ascending order, so variables come first. Empty if there is only one block.</summary>
    public ReadOnlySpan<int> this[int block] => unknowns.AsSpan(starts[block]..starts[block + 1]);

    /// <summary>Null if some connected part of the model is too large.</summary>
    public static BlockPartition? ForPivoting(Jacobian jacobian, Algebra algebra)
    {
        if (algebra == Algebra.Sparse || !DenseRows.Fit(jacobian))
            return null;
        if (jacobian.Size <= LargestBlock)
            return new BlockPartition([], [0, 0], jacobian.Size);

        int[] roots = FindRoots(jacobian.System.Pattern);
        int[] sizes = new int[jacobian.Size];
        for (int i = 0; i < jacobian.Size; i++)
        {
            sizes[roots[i]]++;
            if (sizes[roots[i]] > LargestBlock)
                return null;
        }

        return Pack(roots, sizes, Math.Max(PackedBlock, sizes.Max()));
    }

    // Union-find. The root of a part is its first unknown.
    static int[] FindRoots(SparsePattern pattern)
    {
        int[] parents = [.. Enumerable.Range(0, pattern.Size)];
        for (int i = 0; i < pattern.Size; i++)
        {
            for (int e = pattern.RowStarts[i]; e < pattern.RowStarts[i + 1]; e++)
            {
                int first = Root(parents, i);
                int second = Root(parents, pattern.Columns[e]);
                parents[Math.Max(first, second)] = Math.Min(first, second);
            }
        }

        for (int i = 0; i < parents.Length; i++)
            parents[i] = parents[parents[i]];
        return parents;
    }

    static int Root(int[] parents, int i)
    {
        while (parents[i] != i)
        {
            parents[i] = parents[parents[i]];
            i = parents[i];
        }

        return i;
    }

    static BlockPartition Pack(int[] roots, int[] sizes, int capacity)
    {
        int[] blockOfRoot = new int[sizes.Length];
        List<int> starts = [0];
        int placed = 0;
        for (int root = 0; root < sizes.Length; root++)
        {
            if (placed + sizes[root] - starts[^1] > capacity)
                starts.Add(placed);
            blockOfRoot[root] = starts.Count - 1;
            placed += sizes[root];
        }

        int[] next = [.. starts];
        int[] unknowns = new int[sizes.Length];
        for (int i = 0; i < unknowns.Length; i++)
            unknowns[next[blockOfRoot[roots[i]]]++] = i;
        return new BlockPartition(unknowns, [.. starts, placed], capacity);
    }
}
