using QepGen.LinearAlgebra.Sparse;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>Keeps the lifts as unknowns. The system stores J, not −J, so the equations of the rows change sign here.</summary>
internal sealed class SparseNewtonMatrix : NewtonMatrix
{
    readonly Jacobian jacobian;
    readonly SparseLu lu;
    readonly Skeleton? part;
    readonly double[] liftedDiagonal,
        liftedVector;
    readonly bool[] liftedFree;
    readonly int variables,
        unknowns;

    public SparseNewtonMatrix(Jacobian jacobian, SparseLu lu, Skeleton? part = null)
    {
        (this.jacobian, this.lu, this.part) = (jacobian, lu, part);
        variables = jacobian.System.Variables;
        unknowns = variables + jacobian.System.Rows;
        int size = jacobian.System.Pattern.Size;
        (liftedDiagonal, liftedVector, liftedFree) = (new double[size], new double[size], new bool[size]);
        Array.Fill(liftedFree, true);
    }

    public override bool Factor(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free) =>
        Factor(diagonal, free, keepsDiagonal: false);

    // A convex model has one negative eigenvalue for each free row. Lifts spoil the symmetry, and leave only the determinant's sign.
    public override bool FactorConvex(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        int lifts = liftedFree.Length - unknowns,
            negative = free[variables..unknowns].Count(true) + lifts;
        if (!Factor(diagonal, free, keepsDiagonal: lifts == 0))
            return false;
        if (lifts == 0 && lu.NegativePivots >= 0)
            return IsConvex = lu.NegativePivots <= negative;
        return lu.DeterminantSign != (negative % 2 == 0 ? -1 : 1);
    }

    public override void Solve(Span<double> vector)
    {
        CopyNegatingRows(vector, liftedVector);
        liftedVector.AsSpan(unknowns).Clear();
        lu.Solve(liftedVector);
        liftedVector.AsSpan(0, unknowns).CopyTo(vector);
    }

    bool Factor(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free, bool keepsDiagonal)
    {
        IsConvex = false;
        CopyNegatingRows(diagonal, liftedDiagonal);
        free[..unknowns].CopyTo(liftedFree);
        return lu.Factor(part?.Select(jacobian.Entries) ?? jacobian.Entries, liftedDiagonal, liftedFree, keepsDiagonal);
    }

    void CopyNegatingRows(ReadOnlySpan<double> source, double[] target)
    {
        source[..variables].CopyTo(target);
        for (int i = variables; i < unknowns; i++)
            target[i] = -source[i];
    }
}
