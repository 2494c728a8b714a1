using QepGen.LinearAlgebra.Iterative;
using QepGen.LinearAlgebra.Sparse;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// For a model with bounds alone on a mesh of three dimensions, or on a network as wide: conjugate gradients with an
/// incomplete Cholesky factor. A matrix that turns out not to be symmetric and definite goes to the fallback.
/// </summary>
internal sealed class CgNewtonMatrix : NewtonMatrix
{
    // On a mesh whose widest level has w vertices, LDLᵀ takes about this many times w³ multiply-adds.
    const double OperationsPerCube = 2.5;

    // A solve takes about this many steps times the root of the mesh's diameter, and may take this many times more.
    const double StepsPerRoot = 4;
    const int Patience = 10;

    // What a step spends on an entry, in the factorisation's multiply-adds, and the solves that one matrix serves.
    const double EntryCost = 15;
    const double Solves = 2;

    // The estimates hold for meshes. A tree has wide levels but no fill, and so has a star.
    const int FewestEntriesPerRow = 5;
    const int MostEntriesInRow = 200;

    readonly Jacobian jacobian;
    readonly NewtonMatrix fallback;
    readonly Func<bool>? interrupted;
    readonly IncompleteCholesky preconditioner;
    readonly ConjugateGradients iteration;
    readonly int mostSteps;
    readonly double[] diagonal;
    readonly bool[] free;
    readonly double[] packed;
    bool usesFallback;

    CgNewtonMatrix(Jacobian jacobian, NewtonMatrix fallback, int mostSteps, Func<bool>? interrupted)
    {
        this.jacobian = jacobian;
        this.fallback = fallback;
        this.mostSteps = mostSteps;
        this.interrupted = interrupted;
        preconditioner = new IncompleteCholesky(jacobian.System.Pattern);
        iteration = new ConjugateGradients(jacobian.Size, preconditioner.MultiplyPreconditioned, interrupted);
        diagonal = new double[jacobian.Size];
        free = new bool[jacobian.Size];
        packed = new double[jacobian.Size];
    }

    /// <summary>The steps of the last solve; 0 if the fallback did it.</summary>
    public int Steps => usesFallback ? 0 : iteration.Steps;

    /// <summary>Null where a factorisation promises to be cheaper.</summary>
    /// <param name="jacobian">Supplies the entries.</param>
    /// <param name="fallback">Takes the matrices that do not suit.</param>
    /// <param name="interrupted">Asked at each step; true abandons the solve.</param>
    public static CgNewtonMatrix? IfCheaper(Jacobian jacobian, NewtonMatrix fallback, Func<bool>? interrupted)
    {
        SparsePattern pattern = jacobian.System.Pattern;
        if (pattern.Size > jacobian.System.Variables || !ResemblesMesh(pattern))
            return null;

        var levels = LevelStructure.Of(pattern);
        double steps = StepsPerRoot * Math.Sqrt(levels.Depth);
        double iterating = Solves * steps * EntryCost * pattern.Columns.Length;
        double factorizing = OperationsPerCube * Math.Pow(levels.Width, 3);
        return iterating < factorizing ? new(jacobian, fallback, Patience * (int)steps, interrupted) : null;
    }

    public override bool Factor(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        IsConvex = false;
        usesFallback = !Precondition(diagonal, free);
        return !usesFallback || fallback.Factor(diagonal, free);
    }

    // Without diagonal dominance only a factorisation can tell the inertia.
    public override bool FactorConvex(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        usesFallback = !(Precondition(diagonal, free) && preconditioner.IsDiagonallyDominant);
        bool mayBeConvex = !usesFallback || fallback.FactorConvex(diagonal, free);
        IsConvex = !usesFallback || fallback.IsConvex;
        return mayBeConvex;
    }

    public override void Solve(Span<double> vector)
    {
        if (!usesFallback)
        {
            preconditioner.Precondition(vector, packed);
            CgEnding ending = iteration.Solve(packed.AsSpan(0, preconditioner.Size), Tolerance, mostSteps);
            bool hasFailed = ending != CgEnding.Converged && interrupted?.Invoke() != true;
            usesFallback = hasFailed && fallback.Factor(diagonal, free);
        }
        fallback.Tolerance = Tolerance;
        if (usesFallback)
            fallback.Solve(vector);
        else
            preconditioner.Recover(packed, vector[..packed.Length]);
    }

    static bool ResemblesMesh(SparsePattern pattern)
    {
        if (pattern.Columns.Length < (long)FewestEntriesPerRow * pattern.Size)
            return false;
        for (int row = 0; row < pattern.Size; row++)
        {
            if (pattern.Row(row).Length > MostEntriesInRow)
                return false;
        }
        return true;
    }

    bool Precondition(ReadOnlySpan<double> shift, ReadOnlySpan<bool> isFree)
    {
        shift[..diagonal.Length].CopyTo(diagonal);
        isFree[..free.Length].CopyTo(free);
        return preconditioner.Factor(jacobian.Entries, diagonal, free, jacobian.System.IsMinimization);
    }
}
