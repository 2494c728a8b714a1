namespace QepGen.LinearAlgebra.Iterative;

/// <summary>Writes the product of a matrix and a vector into another vector.</summary>
internal delegate void LinearOperator(ReadOnlySpan<double> vector, Span<double> product);
