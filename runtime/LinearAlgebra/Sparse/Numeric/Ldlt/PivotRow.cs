using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>One row of the block diagonal D of a front, and of its inverse.</summary>
/// <param name="Diagonal">The entry on the diagonal.</param>
/// <param name="OffDiagonal">The other entry of the row in a 2×2 block, and otherwise 0.</param>
/// <param name="Partner">Where that is: 1 to the right, −1 to the left, or 0.</param>
/// <param name="InverseDiagonal">The entry on the diagonal of the inverse.</param>
/// <param name="InverseOffDiagonal">The other entry of the inverse's row.</param>
internal readonly record struct PivotRow(
    double Diagonal,
    double OffDiagonal,
    int Partner,
    double InverseDiagonal,
    double InverseOffDiagonal
)
{
    /// <summary>This row's entry of lD, for a row l of L whose entry under this pivot is at the address given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe double Times(double* entry, nint stride) => Diagonal * *entry + OffDiagonal * entry[Partner * stride];
}
