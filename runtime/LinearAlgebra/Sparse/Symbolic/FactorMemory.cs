using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Symbolic;

/// <summary>Refuses a factorisation that would not fit in memory.</summary>
internal static class FactorMemory
{
    const string Purpose = "Factorising the Newton matrix";
    const string Advice =
        "Too many unknowns depend on each other: share long sums with [Aggregate], or make the model smaller.";

    /// <exception cref="InsufficientMemoryException">There are too few bytes, or an array would be too long.</exception>
    public static void Require(double bytes, double longestArray)
    {
        MemoryBudget.Require(bytes, Purpose, Advice);
        if (longestArray > Array.MaxLength)
        {
            throw new InsufficientMemoryException(
                $"{Purpose} would need more numbers than an array can hold. {Advice}"
            );
        }
    }
}
