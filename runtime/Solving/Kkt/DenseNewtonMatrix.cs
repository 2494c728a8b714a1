using QepGen.LinearAlgebra.Dense;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>Packs the free unknowns into a dense matrix.</summary>
internal sealed class DenseNewtonMatrix(Jacobian jacobian) : NewtonMatrix
{
    readonly DenseRows rows = new(jacobian);
    readonly DenseLu lu = new(jacobian.Size);

    // The unknown at each place, and the place of each unknown. Those that are not free share the spare column.
    readonly int[] unknownAt = new int[jacobian.Size],
        placeOf = new int[jacobian.Size];
    readonly double[] packed = new double[jacobian.Size];

    public override bool Factor(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        Assemble(diagonal, free);
        IsConvex = false;
        return lu.Factor();
    }

    // The rows come first, so what is left after their pivots is H + σI + ρJᵀJ.
    public override bool FactorConvex(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        Assemble(diagonal, free);
        return IsConvex = lu.FactorPositive();
    }

    public override void Solve(Span<double> vector)
    {
        ReadOnlySpan<int> at = unknownAt.AsSpan(0, lu.Size);
        Span<double> values = packed.AsSpan(0, at.Length);
        for (int p = 0; p < at.Length; p++)
            values[p] = vector[at[p]];
        lu.Solve(values);
        if (at.Length < placeOf.Length)
            vector[..placeOf.Length].Clear();
        for (int p = 0; p < at.Length; p++)
            vector[at[p]] = values[p];
    }

    void Assemble(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        int size = 0;
        int[] at = unknownAt,
            place = placeOf;
        for (int i = place.Length - 1; i >= 0; i--)
        {
            if (free[i])
                at[place[i] = size++] = i;
        }
        for (int i = 0; size < place.Length && i < place.Length; i++)
        {
            if (!free[i])
                place[i] = size;
        }

        Span<double> matrix = lu.Reset(size);
        rows.Write(matrix, lu.Stride, at.AsSpan(0, size), place, diagonal);
    }
}
