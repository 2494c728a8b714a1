using System.Runtime.CompilerServices;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Iterative;

/// <summary>The restarted GMRES method of Saad and Schultz. Only the constructor allocates.</summary>
/// <param name="size">The number of unknowns.</param>
/// <param name="multiply">The matrix.</param>
/// <param name="interrupted">Asked at each step; true abandons the solve.</param>
internal sealed class Gmres(int size, LinearOperator multiply, Func<bool>? interrupted)
{
    /// <summary>The steps of one cycle.</summary>
    public const int Depth = 40;

    /// <summary>The cycles aim this many times below the tolerance, as rounding keeps the true residual above theirs.</summary>
    public const double RoundingAllowance = 1000;

    // A cycle that leaves more of the residual than this is not worth repeating.
    const double Stagnant = 0.9;

    // The vectors of the orthonormal basis are padded with zeros.
    readonly double[][] basis = [.. Enumerable.Range(0, Depth + 1).Select(_ => new double[Lanes.Padded(size)])];

    // The Hessenberg matrix and the right side of its least-squares problem, after the Givens rotations.
    readonly double[,] triangle = new double[Depth + 1, Depth];
    readonly double[] projected = new double[Depth + 1];
    readonly double[] cosines = new double[Depth];
    readonly double[] sines = new double[Depth];

    /// <summary>Writes the best solution that it finds in so many cycles. True if that leaves no more of the residual than the tolerance.</summary>
    public bool Solve(ReadOnlySpan<double> right, Span<double> solution, double tolerance, int cycles)
    {
        double[] first = basis[0];
        solution.Clear();
        right.CopyTo(first);
        double residual = Normalize(first);
        double target = tolerance / RoundingAllowance * residual;
        for (int cycle = 0; cycle < cycles && residual > target; cycle++)
        {
            Cycle(residual, target, solution);
            multiply(solution, first.AsSpan(0, size));
            for (int i = 0; i < size; i++)
                first[i] = right[i] - first[i];

            double before = residual;
            residual = Normalize(first);
            if (!(residual < Stagnant * before))
                break;
        }
        return residual <= RoundingAllowance * target;
    }

    /// <summary>Returns the length that the vector had.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    double Normalize(double[] vector)
    {
        double length = Math.Sqrt(Lanes.Dot(vector, vector, size));
        double scale = length > 0 ? 1 / length : 0;
        foreach (ref double entry in vector.AsSpan(0, size))
            entry *= scale;
        return length;
    }

    void Cycle(double residual, double target, Span<double> solution)
    {
        projected[0] = residual;
        int count = 0;
        while (count < Depth && Math.Abs(projected[count]) > target)
        {
            if (interrupted?.Invoke() == true || !Extend(count))
                break;
            count++;
        }

        for (int k = count - 1; k >= 0; k--)
        {
            for (int j = k + 1; j < count; j++)
                projected[k] -= triangle[k, j] * projected[j];
            projected[k] /= triangle[k, k];
            Vectors.AddMultiple(solution, projected[k], basis[k].AsSpan(0, size));
        }
    }

    /// <summary>One Arnoldi step, with the rotations that keep its matrix triangular. False if that is singular.</summary>
    bool Extend(int k)
    {
        double[] next = basis[k + 1];
        multiply(basis[k].AsSpan(0, size), next.AsSpan(0, size));
        for (int j = 0; j <= k; j++)
        {
            triangle[j, k] = Lanes.Dot(basis[j], next, size);
            Vectors.AddMultiple(next, -triangle[j, k], basis[j].AsSpan(0, size));
        }
        double below = Normalize(next);
        for (int j = 0; j < k; j++)
        {
            double top = triangle[j, k];
            double bottom = triangle[j + 1, k];
            triangle[j, k] = cosines[j] * top + sines[j] * bottom;
            triangle[j + 1, k] = cosines[j] * bottom - sines[j] * top;
        }

        double pivot = double.Hypot(triangle[k, k], below);
        if (!double.IsNormal(pivot))
            return false;
        cosines[k] = triangle[k, k] / pivot;
        sines[k] = below / pivot;
        triangle[k, k] = pivot;
        projected[k + 1] = -sines[k] * projected[k];
        projected[k] *= cosines[k];
        return true;
    }
}
