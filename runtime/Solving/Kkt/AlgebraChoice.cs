using QepGen.LinearAlgebra.Sparse;
using QepGen.LinearAlgebra.Sparse.Symbolic;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>Chooses among the kinds of <see cref="NewtonMatrix"/> by their estimated costs, which depend on the pattern alone.</summary>
internal sealed class AlgebraChoice
{
    // Up to the first size dense algebra wins whatever the pattern. Beyond the second it never does by much.
    const int AlwaysDense = 40;
    const int NeverDense = 300;

    // What a sparse factorisation spends on an entry and on a multiply-add, in dense multiply-adds.
    const double EntryCost = 100;
    const double OperationCost = 3;

    // A pattern with no more entries is analysed in milliseconds, which need not count against a solve's limits.
    const int MostEntriesAtOnce = 50_000;

    readonly Jacobian jacobian;
    readonly Algebra algebra;
    readonly Func<bool>? interrupted;
    readonly int threads;
    SymbolicAnalysis? analysis;

    AlgebraChoice(Jacobian jacobian, Algebra algebra, Func<bool>? interrupted, int threads)
    {
        this.jacobian = jacobian;
        this.algebra = algebra;
        this.interrupted = interrupted;
        this.threads = threads;
    }

    public static NewtonMatrix Make(Jacobian jacobian, Algebra algebra, Func<bool>? interrupted, int threads)
    {
        bool isTiny = jacobian.Size <= AlwaysDense && DenseRows.Fit(jacobian);
        if (algebra == Algebra.Dense || (algebra == Algebra.Automatic && isTiny))
            return new DenseNewtonMatrix(jacobian);

        var choice = new AlgebraChoice(jacobian, algebra, interrupted, threads);
        if (jacobian.System.Pattern.Columns.Length + jacobian.Size <= MostEntriesAtOnce)
            return choice.Choose(mayStop: null)!;

        var deferred = new DeferredNewtonMatrix(() => choice.Choose(interrupted));
        NewtonMatrix? iterative =
            algebra == Algebra.Automatic ? CgNewtonMatrix.IfCheaper(jacobian, deferred, interrupted) : null;
        return iterative ?? deferred;
    }

    /// <summary>Null if the analysis was stopped. The next call takes it up again.</summary>
    NewtonMatrix? Choose(Func<bool>? mayStop)
    {
        SparseFactorization factorization;
        try
        {
            analysis ??= SparseNewtonMatrix.BeginAnalysis(jacobian.System);
            if (!analysis.Continue(mayStop))
                return null;
            if (algebra == Algebra.Automatic && DenseIsCheaper(analysis))
                return new DenseNewtonMatrix(jacobian);
            factorization = SparseNewtonMatrix.Prepare(jacobian.System, analysis, interrupted, threads);
        }
        catch (InsufficientMemoryException)
        {
            analysis = null;
            if (GmresNewtonMatrix.IfCheaper(jacobian, direct: null, interrupted) is { } iterative)
                return iterative;
            throw;
        }

        var direct = new SparseNewtonMatrix(jacobian, factorization);
        return algebra == Algebra.Automatic && GmresNewtonMatrix.IfCheaper(jacobian, direct, interrupted) is { } gmres
            ? gmres
            : direct;
    }

    bool DenseIsCheaper(SymbolicAnalysis finished)
    {
        double size = jacobian.Size;
        double entries = jacobian.System.Pattern.Columns.Length;
        double eliminatingLifts = jacobian.System.Lifts > 0 ? entries * size : 0;
        double dense = size * size * size / 3 + eliminatingLifts;
        return size <= NeverDense && dense < EntryCost * entries + OperationCost * finished.Operations;
    }
}
