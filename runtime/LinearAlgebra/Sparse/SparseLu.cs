using QepGen.LinearAlgebra.Sparse.Symbolic;

namespace QepGen.LinearAlgebra.Sparse;

/// <summary>The LU factorisation of matrices of one pattern, analysed at once and factorised on one thread.</summary>
internal sealed class SparseLu(SparsePattern pattern)
    : SparseFactorization(SymbolicAnalysis.Of(pattern), Symmetry.None);
