using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// Subtracts a product of two thin matrices from a front, where most of the arithmetic is. After Goto and van de Geijn,
/// both are packed, and tiles of their product are summed in registers. Threads take blocks of rows. Each entry's sum
/// has the same order whatever the blocks, the tiles and the width of the vectors.
/// </summary>
internal sealed unsafe class RankUpdate : IParallelJob
{
    /// <summary>The most columns of the left factor.</summary>
    public const int MostDepth = 128;

    /// <summary>The right factor comes in strips of so many columns, each row by row.</summary>
    public const int StripWidth = 4;

    // The rows of the left factor that are packed at once, to stay in the cache.
    const int BlockRows = 192;

    // Fewer multiply-adds than this are done sooner than they are shared.
    const long LeastSharedWork = 1 << 19;

    // A block of the left factor for each thread.
    readonly double[][] blocks;
    Product shared;

    public RankUpdate(int largestFront, int threads)
    {
        int depth = Math.Min(MostDepth, Math.Max(largestFront, MostDepth / 4));
        int rows = Front.Padded(largestFront);
        Strips = GC.AllocateUninitializedArray<double>(depth * rows + 1);
        blocks = new double[threads][];
        for (int thread = 0; thread < threads; thread++)
            blocks[thread] = GC.AllocateUninitializedArray<double>(depth * Math.Min(BlockRows, rows) + Front.Alignment);
    }

    /// <summary>Room for the right factor.</summary>
    public double[] Strips { get; }

    public ThreadTeam? Team { get; set; }

    /// <summary>Updates a range of columns, in the rows from the first of those on.</summary>
    /// <param name="front">The front.</param>
    /// <param name="left">The left factor, with the rows and the stride of the front.</param>
    /// <param name="strips">The right factor, from the first column on.</param>
    /// <param name="depth">The columns of the left factor.</param>
    /// <param name="first">The first column, and the first row.</param>
    /// <param name="end">The end of the columns.</param>
    /// <param name="isSymmetric">Whether only the lower triangle matters.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Subtract(in Front front, double* left, double* strips, int depth, int first, int end, bool isSymmetric)
    {
        var product = new Product
        {
            Target = front.Values,
            Left = left,
            Strips = strips,
            Stride = front.Stride,
            Depth = depth,
            First = first,
            EndColumn = end,
            EndRow = front.Size,
            IsSymmetric = isSymmetric,
        };
        int count = product.Blocks;
        if (count > 1 && Team is not null && (long)depth * (end - first) * (front.Size - first) >= LeastSharedWork)
        {
            shared = product;
            Team.Run(this, count);
            return;
        }
        for (int block = 0; block < count; block++)
            SubtractBlock(product, block, thread: 0);
    }

    // The lowest blocks of a triangle are the widest, so they go first.
    void IParallelJob.Run(int part, int thread) => SubtractBlock(shared, shared.Blocks - 1 - part, thread);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void SubtractBlock(in Product product, int block, int thread)
    {
        if (EightLanes.IsSupported)
            SubtractBlock<EightLanes, Vector512<double>>(product, block, blocks[thread]);
        else
            SubtractBlock<FourLanes, Vector256<double>>(product, block, blocks[thread]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static void SubtractBlock<TLanes, TVector>(in Product product, int block, double[] packed)
        where TLanes : struct, ILanes<TVector>
        where TVector : struct
    {
        // A small symmetric front is in the cache as it is, and what falls above its diagonal does no harm.
        const int LargestUnpacked = 64;
        int lanes = TLanes.Count;
        int top = product.Top + block * BlockRows;
        int bottom = Math.Min(top + BlockRows, product.EndRow);
        int endColumn = product.IsSymmetric ? Math.Min(product.EndColumn, bottom) : product.EndColumn;
        fixed (double* buffer = &packed.At(0))
        {
            var tile = new Tile<TLanes, TVector>
            {
                Stride = product.Stride,
                Depth = product.Depth,
                ColumnStep = product.Stride,
                VectorStep = lanes,
            };
            double* left = product.Left + top;
            nint rowStep = 1;
            if (!product.IsSymmetric || product.EndRow > LargestUnpacked)
            {
                left = Front.Align(buffer);
                Pack<TLanes, TVector>(product, top, bottom, left);
                tile.ColumnStep = lanes;
                tile.VectorStep = lanes * product.Depth;
                rowStep = product.Depth;
            }

            for (int j = product.First; j < endColumn; j += StripWidth)
            {
                double* target = product.Target + j * product.Stride;
                double* strip = product.Strips + (j - product.First) * product.Depth;
                int columns = Math.Min(StripWidth, product.EndColumn - j);
                int i = product.IsSymmetric ? Math.Max(top, j & -lanes) : top;
                for (; i + 2 * lanes < bottom; i += 3 * lanes)
                    tile.SubtractTall(target + i, columns, left + (i - top) * rowStep, strip);
                for (; i < bottom; i += lanes)
                    tile.SubtractShort(target + i, columns, left + (i - top) * rowStep, strip);
            }
        }
    }

    /// <summary>Packs rows of the left factor, a vector of them at a time. Those above the first become 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Pack<TLanes, TVector>(in Product product, int top, int bottom, double* packed)
        where TLanes : struct, ILanes<TVector>
        where TVector : struct
    {
        for (int i = top; i < bottom; i += TLanes.Count)
        {
            double* source = product.Left + i;
            TVector wanted = TLanes.From(product.First - i);
            for (nint k = 0; k < product.Depth; k++)
            {
                TLanes.Store(packed, TLanes.And(TLanes.Load(source), wanted));
                source += product.Stride;
                packed += TLanes.Count;
            }
        }
    }

    struct Product
    {
        public double* Target;
        public double* Left;
        public double* Strips;
        public nint Stride;
        public nint Depth;
        public int First;
        public int EndColumn;
        public int EndRow;
        public bool IsSymmetric;

        /// <summary>The aligned row at which the first block starts.</summary>
        public readonly int Top => First & -Front.Alignment;

        public readonly int Blocks => (EndRow - Top + BlockRows - 1) / BlockRows;
    }
}
