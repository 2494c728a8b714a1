using QepGen.LinearAlgebra.Iterative;
using QepGen.LinearAlgebra.Sparse;
using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// For a pattern that every order fills, as on a random network: GMRES, preconditioned from the left by the <see cref="Skeleton"/>.
/// Where that fails, the full factorisation takes over if there is memory for it.
/// </summary>
internal sealed class IterativeNewtonMatrix : NewtonMatrix
{
    // What one step of GMRES spends on an entry and on an unknown, in the factorisation's multiply-adds.
    const double EntryCost = 10,
        UnknownCost = 400;

    // GMRES is tried where this many cycles cost less than a factorisation, and may use half of that cost.
    const int FewestCycles = 4,
        MostCycles = 50;

    readonly Jacobian jacobian;
    readonly NewtonMatrix preconditioner;
    readonly NewtonMatrix? direct;
    readonly Gmres gmres;
    readonly int cycles;
    readonly double[] diagonal,
        right,
        product,
        solution;
    readonly bool[] free;
    bool isDirect;

    IterativeNewtonMatrix(
        Jacobian jacobian,
        NewtonMatrix preconditioner,
        SparseLu? full,
        int cycles,
        Func<bool>? interrupted
    )
    {
        int size = jacobian.Size;
        MemoryBudget.Require(
            sizeof(double) * (Gmres.Depth + 5.0) * size,
            "Solving with the Newton matrix",
            "Use fewer variables or rows."
        );
        (this.jacobian, this.preconditioner, this.cycles) = (jacobian, preconditioner, cycles);
        (diagonal, right, product, solution, free) = (
            new double[size],
            new double[size],
            new double[size],
            new double[size],
            new bool[size]
        );
        direct = full is null ? null : new SparseNewtonMatrix(jacobian, full);
        gmres = new Gmres(size, Multiply, interrupted);
    }

    /// <summary>Null where the factorisation is the better choice.</summary>
    /// <param name="jacobian">Supplies the entries.</param>
    /// <param name="full">The factorisation; null if it does not fit in memory.</param>
    /// <param name="interrupted">Asked at each step; true abandons the solve.</param>
    public static IterativeNewtonMatrix? IfCheaper(Jacobian jacobian, SparseLu? full, Func<bool>? interrupted)
    {
        SparsePattern pattern = jacobian.System.Pattern;
        double cycle = Gmres.Depth * (EntryCost * pattern.Columns.Length + UnknownCost * pattern.Size),
            budget = full?.Operations ?? double.PositiveInfinity;
        if (budget < FewestCycles * cycle)
            return null;
        var skeleton = new Skeleton(jacobian.System);
        if (skeleton.Pattern.Columns.Length == pattern.Columns.Length)
            return null;
        var thin = new SparseLu(skeleton.Pattern) { Interrupted = interrupted };
        return thin.Operations > cycle
            ? null
            : new(
                jacobian,
                new SparseNewtonMatrix(jacobian, thin, skeleton),
                full,
                (int)Math.Min(budget / cycle / 2, MostCycles),
                interrupted
            );
    }

    public override bool Factor(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        diagonal[..jacobian.Size].CopyTo(this.diagonal);
        free[..jacobian.Size].CopyTo(this.free);
        isDirect = !preconditioner.Factor(diagonal, free);
        return !isDirect || direct?.Factor(diagonal, free) == true;
    }

    // Without pivots nothing is known of the curvature.
    public override bool FactorConvex(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free) => Factor(diagonal, free);

    public override void Solve(Span<double> vector)
    {
        if (!isDirect)
        {
            vector[..right.Length].CopyTo(right);
            preconditioner.Solve(right);
            isDirect = !gmres.Solve(right, solution, cycles) && direct?.Factor(diagonal, free) == true;
        }
        if (isDirect)
            direct!.Solve(vector);
        else
            solution.CopyTo(vector);
    }

    // The preconditioner sets what is not free to 0.
    void Multiply(Span<double> vector)
    {
        jacobian.Multiply(vector, product);
        for (int i = 0; i < product.Length; i++)
            vector[i] = free[i] ? product[i] + diagonal[i] * vector[i] : 0;
        preconditioner.Solve(vector);
    }
}
