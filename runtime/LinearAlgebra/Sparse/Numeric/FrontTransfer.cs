using System.Runtime.CompilerServices;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// Clears fronts, and moves updates into and out of them, on several threads where they are large. An update is stored
/// column by column; a symmetric one has only its lower triangle.
/// </summary>
internal sealed unsafe class FrontTransfer(int largestFront) : IParallelJob
{
    const int ColumnsPerPart = 32;
    const int FewestSharedColumns = 256;

    // Rows that go to consecutive places are added as vectors, if such runs are this long on average.
    const int ShortestRuns = 6;

    // For each row of the update, the end of its run.
    readonly int[] runEnds = new int[largestFront];

    // The operation in hand.
    Operation operation;
    Front front;
    double* update;
    int* places;
    int size;
    bool hasLongRuns;

    enum Operation
    {
        Clear,
        ExtendAdd,
        WriteUpdate,
    }

    public ThreadTeam? Team { get; set; }

    public bool IsSymmetric { get; set; }

    public int UpdateLength(int rows) => IsSymmetric ? (int)((long)rows * (rows + 1) / 2) : rows * rows;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear(in Front target)
    {
        Blas.ClearPadded(target.Magnitudes, target.Stride);
        if (IsShared(target.Size))
            Share(Operation.Clear, target, null, target.Size);
        else
            ClearColumns(target, 0, target.Size);
    }

    /// <summary>Adds an update, whose rows and columns go to the places given, which rise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExtendAdd(in Front target, double* source, int* to, int rows)
    {
        places = to;
        hasLongRuns = rows >= 2 * ShortestRuns && FindRuns(to, rows) * ShortestRuns <= rows;
        if (IsShared(rows))
            Share(Operation.ExtendAdd, target, source, rows);
        else
            AddColumns(target, source, rows, 0, rows);
    }

    /// <summary>Writes the part of a front that has not been eliminated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteUpdate(in Front source, double* target)
    {
        int rows = source.Size - source.Done;
        if (IsShared(rows))
            Share(Operation.WriteUpdate, source, target, rows);
        else
            WriteColumns(source, target, 0, rows);
    }

    void IParallelJob.Run(int part, int thread)
    {
        int first = part * ColumnsPerPart;
        int end = Math.Min(size, first + ColumnsPerPart);
        if (operation == Operation.Clear)
            ClearColumns(front, first, end);
        else if (operation == Operation.ExtendAdd)
            AddColumns(front, update, size, first, end);
        else
            WriteColumns(front, update, first, end);
    }

    bool IsShared(int columns) => columns >= FewestSharedColumns && Team is not null;

    void Share(Operation shared, in Front current, double* block, int columns)
    {
        operation = shared;
        front = current;
        update = block;
        size = columns;
        Team!.Run(this, (columns + ColumnsPerPart - 1) / ColumnsPerPart);
    }

    /// <summary>Returns the number of runs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    int FindRuns(int* to, int rows)
    {
        int runs = 1;
        int end = rows;
        for (int i = rows - 1; i > 0; i--)
        {
            runEnds[i] = end;
            if (to[i - 1] + 1 == to[i])
                continue;
            end = i;
            runs++;
        }
        runEnds[0] = end;
        return runs;
    }

    /// <summary>The offset in an update at which row 0 of a column is, or would be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    nint ColumnOffset(nint column, nint rows) => column * rows - (IsSymmetric ? column * (column + 1) >> 1 : 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void ClearColumns(in Front target, int first, int end)
    {
        for (int j = first; j < end; j++)
        {
            int top = IsSymmetric ? j & -Front.Alignment : 0;
            Blas.ClearPadded(target.Column(j) + top, target.Stride - top);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void AddColumns(in Front target, double* block, nint rows, nint first, nint end)
    {
        int* to = places;
        for (nint j = first; j < end; j++)
        {
            double* source = block + ColumnOffset(j, rows);
            double* column = target.Column(to[j]);
            nint i = IsSymmetric ? j : 0;
            if (hasLongRuns)
            {
                for (; i < rows; i = runEnds.At((int)i))
                    Blas.Add(column + to[i], source + i, runEnds.At((int)i) - i);
            }
            for (; i < rows; i++)
                column[to[i]] += source[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void WriteColumns(in Front source, double* block, nint first, nint end)
    {
        nint done = source.Done;
        nint rows = source.Size - done;
        for (nint j = first; j < end; j++)
        {
            nint top = IsSymmetric ? j : 0;
            Blas.Copy(source.Column(done + j) + done + top, block + ColumnOffset(j, rows) + top, rows - top);
        }
    }
}
