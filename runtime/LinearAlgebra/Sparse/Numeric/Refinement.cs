using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>Solves the equilibrated system with the factors, and corrects the answer for as long as that pays.</summary>
internal sealed class Refinement(ArrowheadMatrix matrix, Factors factors)
{
    const int MostCorrections = 12;

    // A normwise backward error this small is that of rounding.
    const double RoundingLevel = 1e-12;

    // A row whose terms are this small beside those of the largest row holds nothing but rounding errors.
    const double Vanishing = 1e-13;

    // A correction is kept if it leaves at most the first share of the error, and repeated if at most the second.
    const double Improved = 0.9;
    const double Converging = 0.5;

    // These two are padded with zeros.
    readonly double[] residual = new double[Lanes.Padded(matrix.Size)];
    readonly double[] sizes = new double[Lanes.Padded(matrix.Size)];
    double[] trial = new double[matrix.Size];

    /// <summary>The backward error, row by row, that needs no correction.</summary>
    public double Tolerance { get; set; } = RoundingLevel;

    public double[] RightSide { get; } = new double[matrix.Size];

    public double[] Solution { get; private set; } = new double[matrix.Size];

    /// <summary>How many times the last solve went through the factors.</summary>
    public int Passes { get; private set; }

    /// <summary>Returns the largest residual over the largest sum of a row's terms; infinity if the solution is not finite.</summary>
    public double Solve()
    {
        RightSide.CopyTo(residual, 0);
        factors.Solve(residual, Solution);
        Passes = 1;
        Errors errors = Measure(Solution);
        while (Passes <= MostCorrections && errors.RowWise > Tolerance && double.IsFinite(errors.Residual))
        {
            Passes++;
            factors.Solve(residual, trial);
            Vectors.AddMultiple(trial, 1, Solution);
            Errors before = errors;
            Errors after = Measure(trial);

            // Where there is no solution, corrections only make the answer longer, which must not pass for progress.
            bool isRounding = after.Normwise <= RoundingLevel;
            if (after.Residual < Improved * before.Residual || (isRounding && after.RowWise < before.RowWise))
            {
                (Solution, trial) = (trial, Solution);
                errors = after;
            }
            double contraction = isRounding ? after.RowWise / before.RowWise : after.Residual / before.Residual;
            if (!(contraction < Converging))
                break;
        }
        return errors.Normwise;
    }

    /// <summary>Solves the system that <see cref="Solution"/> solves as it stands, as a test of the factors.</summary>
    public double SolveAgain()
    {
        Array.Clear(RightSide);
        matrix.Residual(RightSide, Solution, residual, sizes);
        for (int k = 0; k < RightSide.Length; k++)
            RightSide[k] = -residual[k];
        return Solve();
    }

    /// <summary>The backward errors of Arioli, Demmel and Duff. The row-wise one does not depend on the scaling.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    unsafe Errors Measure(double[] x)
    {
        matrix.Residual(RightSide, x, residual, sizes);
        if (!Vectors.AreFinite(sizes))
            return new Errors(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);

        fixed (double* errors = residual)
        fixed (double* terms = sizes)
        {
            double scale = Blas.Largest(terms, sizes.Length);
            if (scale == 0)
                return default;

            // Each row's size gives way to its relative error.
            for (int k = 0; k < sizes.Length; k += Lanes.Width)
            {
                Vector256<double> size = sizes.Load(k);
                var counts = Vector256.GreaterThan(size, Vector256.Create(Vanishing * scale));
                sizes.Store(k, residual.Load(k) / Vector256.ConditionalSelect(counts, size, Vector256.Create(scale)));
            }
            double largest = Blas.Largest(errors, residual.Length);
            return new Errors(largest, largest / scale, Blas.Largest(terms, sizes.Length));
        }
    }

    readonly record struct Errors(double Residual, double Normwise, double RowWise);
}
