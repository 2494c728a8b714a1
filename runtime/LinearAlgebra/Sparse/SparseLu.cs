namespace QepGen.LinearAlgebra.Sparse;

/// <summary>Factorises matrices of one pattern. Only the constructor allocates.</summary>
internal sealed class SparseLu
{
    /// <exception cref="InsufficientMemoryException">The factors would not fit in memory.</exception>
    public SparseLu(SparsePattern pattern) => Pattern = pattern;

    public SparsePattern Pattern { get; }

    /// <summary>The multiply-adds of one factorisation with every unknown free.</summary>
    public double Operations { get; private set; }

    /// <summary>How many pivots of the last factorisation were too small and were replaced: 0 unless the matrix is close to singular.</summary>
    public int ReplacedPivots { get; private set; }

    /// <summary>Asked every few milliseconds of work; true abandons the factorisation.</summary>
    public Func<bool>? Interrupted { get; set; }

    /// <summary>
    /// Factorises A + diag(diagonal), without the rows and columns that are not free. The arrays must stay as they are until
    /// the last <see cref="Solve"/>. False if it was interrupted or met a number that is not finite.
    /// </summary>
    public bool Factor(double[] entries, double[] diagonal, bool[] free) => throw new NotImplementedException(Pattern.ToString());

    /// <summary>Solves in place, with iterative refinement, and returns the relative backward error. Unknowns that are not free become 0.</summary>
    public double Solve(Span<double> vector) => throw new NotImplementedException(Pattern.ToString());
}
