using System.Numerics;
using QepGen.Numerics;
using static QepGen.Numerics.Vectors;

namespace QepGen.LinearAlgebra.Iterative;

/// <summary>Replaces a vector by its product with a matrix.</summary>
internal delegate void Product(Span<double> vector);

/// <summary>The restarted GMRES method of Saad and Schultz. Only the constructor allocates.</summary>
internal sealed class Gmres(int size, Product multiply, Func<bool>? interrupted)
{
    public const int Depth = 40;
    const double Accurate = 1e-12;

    // A cycle that leaves more of the residual than this is not worth repeating.
    const double Stagnant = 0.9;

    readonly double[][] basis =
    [
        .. Enumerable.Range(0, Depth + 1).Select(_ => GC.AllocateUninitializedArray<double>(size)),
    ];
    readonly double[,] triangle = new double[Depth + 1, Depth];
    readonly double[] cosines = new double[Depth],
        sines = new double[Depth],
        projected = new double[Depth + 1];

    /// <summary>Writes the best solution that it finds in so many cycles. True if that is accurate.</summary>
    public bool Solve(ReadOnlySpan<double> right, Span<double> solution, int cycles)
    {
        solution.Clear();
        right.CopyTo(basis[0]);
        double residual = Normalize(basis[0]),
            target = Accurate * residual;
        for (int cycle = 0; cycle < cycles && residual > target; cycle++)
        {
            Cycle(residual, target, solution);
            solution.CopyTo(basis[0]);
            multiply(basis[0]);
            for (int i = 0; i < size; i++)
                basis[0][i] = right[i] - basis[0][i];
            (double before, residual) = (residual, Normalize(basis[0]));
            if (!(residual < Stagnant * before))
                break;
        }

        // Rounding in the products may keep the true residual somewhat above the one that the cycles see.
        return residual <= 1000 * target;
    }

    static double Dot(double[] a, double[] b)
    {
        Vector<double> sums = default;
        int i = 0;
        for (; i <= a.Length - Vector<double>.Count; i += Vector<double>.Count)
            sums += new Vector<double>(a, i) * new Vector<double>(b, i);
        return Vector.Sum(sums) + Vectors.Dot(a.AsSpan(i), b.AsSpan(i));
    }

    static double Normalize(double[] vector)
    {
        double length = Math.Sqrt(Dot(vector, vector)),
            scale = length > 0 ? 1 / length : 0;
        foreach (ref double entry in vector.AsSpan())
            entry *= scale;
        return length;
    }

    void Cycle(double residual, double target, Span<double> solution)
    {
        int count = 0;
        for (
            projected[0] = residual;
            count < Depth && Math.Abs(projected[count]) > target && interrupted?.Invoke() != true && Extend(count);

        )
            count++;
        for (int k = count - 1; k >= 0; k--)
        {
            for (int j = k + 1; j < count; j++)
                projected[k] -= triangle[k, j] * projected[j];
            AddMultiple(solution, projected[k] /= triangle[k, k], basis[k]);
        }
    }

    /// <summary>One Arnoldi step, with the rotations that keep its matrix triangular. False if the matrix is singular on the basis.</summary>
    bool Extend(int k)
    {
        double[] next = basis[k + 1];
        basis[k].CopyTo(next, 0);
        multiply(next);
        for (int j = 0; j <= k; j++)
            AddMultiple(next, -(triangle[j, k] = Dot(basis[j], next)), basis[j]);
        double below = Normalize(next);
        for (int j = 0; j < k; j++)
            (triangle[j, k], triangle[j + 1, k]) = (
                cosines[j] * triangle[j, k] + sines[j] * triangle[j + 1, k],
                cosines[j] * triangle[j + 1, k] - sines[j] * triangle[j, k]
            );

        double pivot = double.Hypot(triangle[k, k], below);
        if (!double.IsNormal(pivot))
            return false;
        (cosines[k], sines[k], triangle[k, k]) = (triangle[k, k] / pivot, below / pivot, pivot);
        (projected[k], projected[k + 1]) = (cosines[k] * projected[k], -sines[k] * projected[k]);
        return true;
    }
}
