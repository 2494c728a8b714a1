using QepGen.LinearAlgebra.Dense;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>Packs the free unknowns into a dense matrix, the rows before the variables.</summary>
internal sealed class DenseNewtonMatrix(Jacobian jacobian) : NewtonMatrix
{
    readonly DenseRows rows = new(jacobian);
    readonly DenseLu lu = new(jacobian.Size);
    readonly int variables = jacobian.System.Variables;

    // The unknown at each place, and the place of each unknown. Those that are not free share the spare column.
    readonly int[] unknownAt = new int[jacobian.Size];
    readonly int[] placeOf = new int[jacobian.Size];
    readonly double[] packed = new double[jacobian.Size];

    // A model that is no minimisation gets this only if it is asked about its curvature.
    DenseLdlt? ldlt = jacobian.System.IsMinimization ? new(jacobian.Size) : null;
    int size;
    int freeRows;

    public override bool Factor(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        IsConvex = false;
        Place(free);
        Span<double> matrix = lu.Reset(size);
        rows.Write(matrix, lu.Stride, unknownAt.AsSpan(0, size), placeOf, diagonal);
        return lu.Factor();
    }

    // Changing the sign of the rows' equations makes the matrix symmetric.
    public override bool FactorConvex(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        ldlt ??= new(placeOf.Length);
        Place(free);
        Span<double> matrix = ldlt.Reset(size);
        rows.Write(matrix, ldlt.Stride, unknownAt.AsSpan(0, size), placeOf, diagonal);
        Negate(matrix[..(freeRows * ldlt.Stride)]);
        IsConvex = ldlt.Factor(freeRows);
        return IsConvex;
    }

    public override void Solve(Span<double> vector)
    {
        ReadOnlySpan<int> unknowns = unknownAt.AsSpan(0, size);
        Span<double> values = packed.AsSpan(0, size);
        for (int p = 0; p < unknowns.Length; p++)
            values[p] = vector[unknowns[p]];

        // The factors are those of LDLᵀ just if they have proved convexity.
        if (IsConvex)
        {
            Negate(values[..freeRows]);
            ldlt!.Solve(values);
        }
        else
        {
            lu.Solve(values);
        }

        if (size < placeOf.Length)
            vector[..placeOf.Length].Clear();
        for (int p = 0; p < unknowns.Length; p++)
            vector[unknowns[p]] = values[p];
    }

    static void Negate(Span<double> values)
    {
        foreach (ref double value in values)
            value = -value;
    }

    void Place(ReadOnlySpan<bool> free)
    {
        int[] places = placeOf;
        int count = 0;
        freeRows = 0;
        for (int i = places.Length - 1; i >= 0; i--)
        {
            if (!free[i])
                continue;
            places[i] = count;
            unknownAt[count++] = i;
            if (i >= variables)
                freeRows = count;
        }
        size = count;
        for (int i = 0; count < places.Length && i < places.Length; i++)
        {
            if (!free[i])
                places[i] = count;
        }
    }
}
