using QepGen.LinearAlgebra.Iterative;
using QepGen.LinearAlgebra.Sparse;
using QepGen.LinearAlgebra.Sparse.Symbolic;
using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// For a pattern that every order fills, as on a random network: GMRES, with the <see cref="ConstraintPreconditioner"/>
/// on the left. Where that fails, the full factorisation takes over if there is memory for it.
/// </summary>
internal sealed class GmresNewtonMatrix : NewtonMatrix
{
    // What one step of GMRES spends on an entry and on an unknown, in the factorisation's multiply-adds.
    const double EntryCost = 20;
    const double UnknownCost = 800;

    // GMRES is tried where this many cycles cost less than a factorisation, and may use half of that cost.
    const int FewestCycles = 4;
    const int MostCycles = 50;

    // A minimisation solves several times with each matrix, and would lose its inertia too.
    const int FewestCyclesOfMinimization = 24;

    readonly Jacobian jacobian;
    readonly NewtonMatrix preconditioner;
    readonly NewtonMatrix? direct;
    readonly Gmres gmres;
    readonly int cycles;
    readonly double[] diagonal;
    readonly double[] right;
    readonly double[] solution;
    readonly bool[] free;
    bool isDirect;

    GmresNewtonMatrix(
        Jacobian jacobian,
        NewtonMatrix preconditioner,
        NewtonMatrix? direct,
        int cycles,
        Func<bool>? interrupted
    )
    {
        int size = jacobian.Size;
        double bytes = sizeof(double) * (Gmres.Depth + 5.0) * size;
        MemoryBudget.Require(bytes, "Solving with the Newton matrix", "Use fewer variables or rows.");
        this.jacobian = jacobian;
        this.preconditioner = preconditioner;
        this.direct = direct;
        this.cycles = cycles;
        diagonal = new double[size];
        right = new double[size];
        solution = new double[size];
        free = new bool[size];
        gmres = new Gmres(size, MultiplyPreconditioned, interrupted);
    }

    /// <summary>Null where the factorisation is the better choice.</summary>
    /// <param name="jacobian">Supplies the entries.</param>
    /// <param name="direct">The factorisation; null if it does not fit in memory.</param>
    /// <param name="interrupted">Asked at each step; true abandons the solve.</param>
    public static GmresNewtonMatrix? IfCheaper(Jacobian jacobian, SparseNewtonMatrix? direct, Func<bool>? interrupted)
    {
        KktSystem system = jacobian.System;
        SparsePattern pattern = system.Pattern;
        double cycle = Gmres.Depth * (EntryCost * pattern.Columns.Length + UnknownCost * pattern.Size);
        double affordableCycles = (direct?.Operations ?? double.PositiveInfinity) / cycle;
        if (affordableCycles < (system.IsMinimization ? FewestCyclesOfMinimization : FewestCycles))
            return null;

        var part = new ConstraintPreconditioner(system);
        if (part.Pattern.Columns.Length == pattern.Columns.Length)
            return null;
        var analysis = SymbolicAnalysis.Of(part.Pattern);
        if (analysis.Operations > cycle)
            return null;

        var factorization = new SparseFactorization(analysis, Symmetry.None) { Interrupted = interrupted };
        var preconditioner = new SparseNewtonMatrix(jacobian, factorization, part);
        int cycles = (int)Math.Min(affordableCycles / 2, MostCycles);
        return new(jacobian, preconditioner, direct, cycles, interrupted);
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
            preconditioner.Tolerance = Tolerance / Gmres.RoundingAllowance;
            preconditioner.Solve(right);
            bool hasConverged = gmres.Solve(right, solution, Tolerance, cycles);
            isDirect = !hasConverged && direct?.Factor(diagonal, free) == true;
        }
        if (!isDirect)
        {
            solution.CopyTo(vector);
            return;
        }
        direct!.Tolerance = Tolerance;
        direct.Solve(vector);
    }

    void MultiplyPreconditioned(ReadOnlySpan<double> vector, Span<double> product)
    {
        jacobian.Multiply(vector, product);
        for (int i = 0; i < product.Length; i++)
            product[i] = free[i] ? product[i] + diagonal[i] * vector[i] : 0;
        preconditioner.Solve(product);
    }
}
