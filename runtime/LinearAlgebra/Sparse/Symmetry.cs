namespace QepGen.LinearAlgebra.Sparse;

/// <summary>What is known about the symmetry of the matrices of one pattern, which decides between LU and LDLᵀ.</summary>
internal enum Symmetry
{
    /// <summary>Every matrix gets LU.</summary>
    None,

    /// <summary>A matrix that turns out to be symmetric gets LDLᵀ, and any other LU.</summary>
    Possible,

    /// <summary>Every matrix A stands for its symmetric part (A + Aᵀ)/2, which gets LDLᵀ.</summary>
    Certain,
}
