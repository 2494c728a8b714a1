using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse;

/// <summary>
/// The shape of a breadth-first search of a pattern. On a mesh it predicts costs in a fraction of the time of an
/// ordering: the widest level is about the largest separator, and the depth is about the diameter.
/// </summary>
/// <param name="Depth">The most levels of any component.</param>
/// <param name="Width">The most vertices in one level.</param>
internal readonly record struct LevelStructure(int Depth, int Width)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LevelStructure Of(SparsePattern pattern)
    {
        int[] queue = new int[pattern.Size];
        bool[] isReached = new bool[pattern.Size];
        int deepest = 0;
        int widest = 0;
        int end = 0;
        for (int root = 0; root < queue.Length; root++)
        {
            if (isReached[root])
                continue;
            int next = end;
            isReached[root] = true;
            queue[end++] = root;
            for (int depth = 1; next < end; depth++)
            {
                deepest = Math.Max(deepest, depth);
                widest = Math.Max(widest, end - next);
                for (int levelEnd = end; next < levelEnd; next++)
                {
                    foreach (int neighbour in pattern.Row(queue[next]))
                    {
                        if (isReached[neighbour])
                            continue;
                        isReached[neighbour] = true;
                        queue[end++] = neighbour;
                    }
                }
            }
        }
        return new(deepest, widest);
    }
}
