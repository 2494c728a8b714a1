using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>Solves the equilibrated system with the factors, and corrects the answer for as long as that pays.</summary>
internal sealed class Refinement(ArrowheadMatrix matrix, Factors factors)
{
    const double Accurate = 1e-12;
    const int MostCorrections = 12;

    // A row whose terms are this small beside the solution holds nothing but rounding errors.
    const double Vanishing = 1e-13;

    readonly double[] residual = new double[matrix.Size],
        sizes = new double[matrix.Size];
    double[] trial = new double[matrix.Size];

    public double[] RightSide { get; } = new double[matrix.Size];

    public double[] Solution { get; private set; } = new double[matrix.Size];

    /// <summary>How many times the last solve went through the factors.</summary>
    public int Passes { get; private set; }

    /// <summary>Returns the largest residual over the largest sum of a row's terms; infinity if the solution is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Solve()
    {
        RightSide.CopyTo(residual, 0);
        factors.Solve(residual, Solution);
        Errors errors = Measure(Solution);
        for (Passes = 1; Passes <= MostCorrections && errors.RowWise > Accurate && double.IsFinite(errors.Residual); )
        {
            Passes++;
            double[] solution = Solution,
                corrected = trial;
            factors.Solve(residual, corrected);
            for (int k = 0; k < corrected.Length; k++)
                corrected[k] += solution[k];
            Errors before = errors,
                after = Measure(corrected);

            // Where there is no solution, corrections only make the answer longer, which must not pass for progress.
            bool isRounding = after.Overall <= Accurate;
            if (after.Residual < 0.9 * before.Residual || (isRounding && after.RowWise < before.RowWise))
                (Solution, trial, errors) = (corrected, solution, after);
            if (!(isRounding ? after.RowWise < 0.5 * before.RowWise : after.Residual < 0.5 * before.Residual))
                break;
        }
        return errors.Overall;
    }

    /// <summary>Solves the system that <see cref="Solution"/> solves as it stands, as a test of the factors.</summary>
    public double SolveAgain()
    {
        Array.Clear(RightSide);
        matrix.Residual(RightSide, Solution, residual, sizes);
        for (int k = 0; k < residual.Length; k++)
            RightSide[k] = -residual[k];
        return Solve();
    }

    /// <summary>The backward errors of Arioli, Demmel and Duff. The row-wise one does not depend on the scaling.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    Errors Measure(double[] x)
    {
        matrix.Residual(RightSide, x, residual, sizes);
        double scale = 0,
            largest = 0,
            rowWise = 0;
        foreach (double size in sizes)
        {
            if (!double.IsFinite(size))
                return new Errors(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);
            scale = Kernels.Max(scale, size);
        }
        if (scale == 0)
            return default;
        for (int k = 0; k < sizes.Length; k++)
        {
            double error = Math.Abs(residual[k]);
            largest = Kernels.Max(largest, error);
            if (error > rowWise * sizes[k])
                rowWise = Kernels.Max(rowWise, error / (sizes[k] > Vanishing * scale ? sizes[k] : scale));
        }
        return new Errors(largest, largest / scale, rowWise);
    }

    readonly record struct Errors(double Residual, double Overall, double RowWise);
}
