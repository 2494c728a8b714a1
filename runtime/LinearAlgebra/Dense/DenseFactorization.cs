using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Dense;

/// <summary>A square matrix of any size up to a capacity, in padded rows, which a factorisation overwrites.</summary>
internal abstract class DenseFactorization(int capacity)
{
    protected readonly double[] Entries = new double[capacity * Lanes.Padded(capacity + 1)];

    public int Size { get; private set; }

    /// <summary>The distance between rows. It exceeds <see cref="Size"/>, and what is written beyond that column is ignored.</summary>
    public int Stride { get; private set; }

    /// <summary>Gives a matrix of zeros to fill, row by row.</summary>
    public Span<double> Reset(int size)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)size, (uint)capacity, nameof(size));
        Size = size;
        Stride = Lanes.Padded(size + 1);
        Span<double> matrix = Entries.AsSpan(0, size * Stride);
        matrix.Clear();
        return matrix;
    }
}
