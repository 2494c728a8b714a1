using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.LinearAlgebra.Sparse;
using QepGen.Problems;

namespace QepGen.Analysis.Sensitivities;

/// <summary>
/// Solves with the transpose of a <see cref="ReducedKktMatrix"/>, for one pattern. With S = diag(I, −I), a minimisation has
/// Mᵀ = SMS, and M's own factors serve. Otherwise M = SK for the system's matrix K, whose transpose gets factors of its own.
/// </summary>
internal sealed class TransposedKktMatrix
{
    readonly SparseLu? lu;

    // For each entry of the transpose, its position in K.
    readonly int[] sourceOf = [];

    public TransposedKktMatrix(Jacobian jacobian)
    {
        Jacobian = jacobian;
        if (jacobian.System.IsMinimization)
            return;

        SparsePattern pattern = jacobian.System.Pattern;
        double[] positions = Dense.Create(pattern.Columns.Length, e => (double)e);
        LinearMap transposed = new LinearMap(pattern.Size, 0, pattern.RowStarts, pattern.Columns, positions).Transposed;
        sourceOf = Array.ConvertAll(transposed.Values, position => (int)position);
        lu = new SparseLu(new SparsePattern(transposed.Starts, transposed.Sources));
    }

    public Jacobian Jacobian { get; }

    /// <summary>Follows a matrix that has just been factorised at the Jacobian's point. Null if that fails.</summary>
    public IterativeRefinement? Factor(ReducedKktMatrix matrix)
    {
        if (lu is null)
            return Refinement(matrix, vector => SolveBySymmetry(matrix, vector));

        double[] diagonal = new double[lu.Pattern.Size];
        matrix.Diagonal.CopyTo(diagonal, 0);
        NegateRows(diagonal);
        bool[] free = Dense.Create(diagonal.Length, i => i >= Jacobian.Size || matrix.Free[i]);
        double[] entries = Array.ConvertAll(sourceOf, e => Jacobian.Entries[e]);
        return lu.Factor(entries, diagonal, free) ? Refinement(matrix, SolveByFactors) : null;
    }

    IterativeRefinement Refinement(ReducedKktMatrix matrix, Action<double[]> solve) =>
        new(matrix.Scales, (vector, product) => Jacobian.MultiplyTransposed(vector, product), solve);

    void SolveBySymmetry(ReducedKktMatrix matrix, double[] vector)
    {
        NegateRows(vector);
        matrix.SolveOnce(vector);
        NegateRows(vector);
    }

    void SolveByFactors(double[] vector)
    {
        double[] lifted = new double[lu!.Pattern.Size];
        vector.CopyTo(lifted, 0);
        lu.Solve(lifted);
        lifted.AsSpan(0, vector.Length).CopyTo(vector);
        NegateRows(vector);
    }

    void NegateRows(double[] vector)
    {
        for (int i = Jacobian.System.Variables; i < Jacobian.Size; i++)
            vector[i] = -vector[i];
    }
}
