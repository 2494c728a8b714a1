using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Iterative;

/// <summary>Why conjugate gradients stopped.</summary>
internal enum CgEnding
{
    Converged,

    /// <summary>The matrix is not positive definite, and <see cref="ConjugateGradients.Direction"/> shows it.</summary>
    NegativeCurvature,

    /// <summary>The steps ran out, the work was interrupted, or a number was not finite.</summary>
    Unfinished,
}

/// <summary>The method of Hestenes and Stiefel, for a symmetric matrix. Only the constructor allocates.</summary>
/// <param name="capacity">The most unknowns of a system.</param>
/// <param name="multiply">The matrix, which may have a preconditioner folded in on both sides.</param>
/// <param name="interrupted">Asked at each step; true abandons the solve.</param>
internal sealed class ConjugateGradients(int capacity, LinearOperator multiply, Func<bool>? interrupted = null)
{
    // All are padded with zeros.
    readonly double[] iterate = new double[Lanes.Padded(capacity)];
    readonly double[] residual = new double[Lanes.Padded(capacity)];
    readonly double[] direction = new double[Lanes.Padded(capacity)];
    readonly double[] product = new double[Lanes.Padded(capacity)];
    int size;

    /// <summary>The last direction p. After <see cref="CgEnding.NegativeCurvature"/> it has pᵀAp ≤ 0.</summary>
    public ReadOnlySpan<double> Direction => direction.AsSpan(0, size);

    /// <summary>The products that the last solve took.</summary>
    public int Steps { get; private set; }

    /// <summary>Starts from 0, and replaces the right side by the last iterate, whatever the ending.</summary>
    /// <param name="vector">The right side, and then the solution.</param>
    /// <param name="tolerance">The share of the residual's length that may be left.</param>
    /// <param name="mostSteps">The most products to take.</param>
    public CgEnding Solve(Span<double> vector, double tolerance, int mostSteps)
    {
        size = vector.Length;
        int padded = Lanes.Padded(size);
        Array.Clear(iterate, 0, padded);
        Array.Clear(residual, size, padded - size);
        Array.Clear(product, size, padded - size);
        vector.CopyTo(residual);
        Array.Copy(residual, direction, padded);

        CgEnding ending = Iterate(tolerance, mostSteps);
        iterate.AsSpan(0, size).CopyTo(vector);
        return ending;
    }

    CgEnding Iterate(double tolerance, int mostSteps)
    {
        double square = Lanes.Dot(residual, residual, size);
        double target = tolerance * tolerance * square;
        Steps = 0;
        while (double.IsFinite(square))
        {
            if (square <= target)
                return CgEnding.Converged;
            if (Steps == mostSteps || interrupted?.Invoke() == true)
                break;

            Steps++;
            multiply(Direction, product.AsSpan(0, size));
            double curvature = Lanes.Dot(direction, product, size);
            if (curvature <= 0)
                return CgEnding.NegativeCurvature;

            double length = square / curvature;
            double nextSquare = ReduceResidual(length);
            MoveAndTurn(length, nextSquare / square);
            square = nextSquare;
        }
        return CgEnding.Unfinished;
    }

    /// <summary>r −= αAp. Returns rᵀr.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    double ReduceResidual(double length)
    {
        Vector256<double> squares = default;
        for (int i = 0; i < size; i += Lanes.Width)
        {
            Vector256<double> rest = residual.Load(i) - product.Load(i) * length;
            residual.Store(i, rest);
            squares += rest * rest;
        }
        return squares.Total();
    }

    /// <summary>x += αp, and then p = r + βp.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void MoveAndTurn(double length, double persistence)
    {
        for (int i = 0; i < size; i += Lanes.Width)
        {
            Vector256<double> along = direction.Load(i);
            iterate.Store(i, iterate.Load(i) + along * length);
            direction.Store(i, residual.Load(i) + along * persistence);
        }
    }
}
