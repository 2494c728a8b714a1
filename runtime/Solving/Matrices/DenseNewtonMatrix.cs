using QepGen.LinearAlgebra;
using QepGen.LinearAlgebra.Dense;

namespace QepGen.Solving;

/// <summary>Packs the free unknowns into a dense matrix, and eliminates the lifts on the way.</summary>
internal sealed class DenseNewtonMatrix : NewtonMatrix
{
    readonly Jacobian jacobian;
    readonly DenseLu lu;
    readonly int variables, unknowns, lifts;
    readonly int[] starts, columns;

    // The unknown at each place, and the place of each unknown. Those that are not free share the spare column.
    readonly int[] unknownAt, placeOf;
    readonly double[] packed, liftRows;

    public DenseNewtonMatrix(Jacobian jacobian)
    {
        this.jacobian = jacobian;
        KktSystem system = jacobian.System;
        (variables, unknowns, lifts) = (system.Variables, system.Variables + system.Rows, system.Lifts);
        (starts, columns) = (system.Pattern.RowStarts, system.Pattern.Columns);
        lu = new DenseLu(unknowns);
        (unknownAt, placeOf, packed) = (new int[unknowns], new int[unknowns], new double[unknowns]);
        liftRows = lifts == 0 ? [] : new double[lifts * DenseLu.Padded(unknowns + 1)];
    }

    public override bool KnowsCurvature => true;

    public override bool Factor(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        Assemble(diagonal, free);
        return lu.Factor();
    }

    // The rows come first, so what is left after their pivots is H + σI + ρJᵀJ.
    public override bool FactorConvex(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        Assemble(diagonal, free);
        return lu.FactorPositive();
    }

    public override void Solve(Span<double> vector)
    {
        ReadOnlySpan<int> at = unknownAt.AsSpan(0, lu.Size);
        Span<double> values = packed.AsSpan(0, at.Length);
        for (int p = 0; p < at.Length; p++) values[p] = vector[at[p]];
        lu.Solve(values);
        if (at.Length < unknowns) vector[..unknowns].Clear();
        for (int p = 0; p < at.Length; p++) vector[at[p]] = values[p];
    }

    void Assemble(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        int size = 0;
        int[] at = unknownAt, place = placeOf;
        for (int i = place.Length - 1; i >= 0; i--)
        {
            if (free[i]) at[place[i] = size++] = i;
        }
        for (int i = 0; size < place.Length && i < place.Length; i++)
        {
            if (!free[i]) place[i] = size;
        }

        Span<double> matrix = lu.Reset(size);
        int stride = lu.Stride;
        liftRows.AsSpan(0, lifts * stride).Clear();
        for (int lift = 0; lift < lifts; lift++) Expand(unknowns + lift, 1, liftRows.AsSpan(lift * stride, stride));

        double[] entries = jacobian.Entries;
        int[] column = columns;
        for (int p = 0; p < size; p++)
        {
            int i = at[p];
            double sign = i < variables ? 1 : -1;
            Span<double> row = matrix.Slice(p * stride, stride);
            if (lifts > 0) Expand(i, sign, row);
            else for (int e = starts[i], end = starts[i + 1]; e < end; e++) row[place[column[e]]] = sign * entries[e];
            row[p] += diagonal[i];
        }
    }

    void Expand(int i, double sign, Span<double> row)
    {
        double[] entries = jacobian.Entries;
        for (int e = starts[i]; e < starts[i + 1]; e++)
        {
            int j = columns[e];
            if (j < unknowns) row[placeOf[j]] += sign * entries[e];
            else if (j != i && entries[e] != 0) Vectors.AddMultiple(row, sign * entries[e], liftRows.AsSpan((j - unknowns) * row.Length, row.Length));
        }
    }
}
