namespace QepGen.LinearAlgebra.Sparse.Symbolic;

/// <summary>One dense step of the elimination, as it is with every unknown free and no pivot delayed.</summary>
internal struct FrontPlan
{
    /// <summary>Its leaves: unknowns with no earlier neighbour, whose rows and columns of the factors are those of the matrix.</summary>
    public int FirstLeaf,
        Leaves;

    /// <summary>The unknowns that it eliminates.</summary>
    public int FirstPivot,
        Pivots;

    /// <summary>A bound on the number of later unknowns that it updates.</summary>
    public int Border;

    /// <summary>The front that takes its update; the last front has none, and names itself.</summary>
    public int Parent;

    public readonly int Size => Pivots + Border;

    /// <summary>The doubles that a front leaves in the factors: two 32-bit indices a line, and its pivots' rows and columns.</summary>
    public static long Storage(long pivots, long border) => pivots + border + pivots * (pivots + 2 * border);
}
