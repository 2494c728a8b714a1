namespace QepGen.LinearAlgebra.Sparse.Symbolic;

/// <summary>One dense step of the elimination, as it is with every unknown free and no pivot delayed.</summary>
internal struct FrontPlan
{
    /// <summary>Ends a list of children.</summary>
    public const int None = -1;

    /// <summary>Its leaves have no earlier neighbour, so their rows and columns of the factors are those of the matrix.</summary>
    public int FirstLeaf;
    public int Leaves;

    /// <summary>The unknowns that it eliminates.</summary>
    public int FirstPivot;
    public int Pivots;

    /// <summary>A bound on the number of later unknowns that it updates.</summary>
    public int Border;

    /// <summary>The front that takes its update. The last front has none, and names itself.</summary>
    public int Parent;

    /// <summary>The fronts whose updates it takes, as a linked list.</summary>
    public int LastChild;
    public int PreviousSibling;

    public readonly int Size => Pivots + Border;

    /// <summary>The most delayed pivots that it takes in.</summary>
    public readonly int Capacity => 64 + 2 * Math.Min(Size, 256) + Size / 4;

    /// <summary>The multiply-adds of its LU elimination.</summary>
    public readonly double Operations => Pivots * ((double)Border * Size + (double)Pivots * Pivots / 3);
}

/// <summary>Bounds on the doubles that a front leaves behind.</summary>
internal readonly struct FrontSizes(Symmetry symmetry)
{
    /// <summary>Its part of the factors, with the numbers of its unknowns.</summary>
    public long Factor(long pivots, long border)
    {
        long size = pivots + border;
        if (symmetry == Symmetry.Certain)
            return (size + 1) / 2 + pivots * (pivots + 8) / 2 + pivots * border;

        // A small front takes more as LDLᵀ than as LU.
        long allowance = symmetry == Symmetry.Possible ? 4 * pivots : 0;
        return size + pivots * (size + border) + allowance;
    }

    /// <summary>The update for its parent.</summary>
    public long Update(long size) => symmetry == Symmetry.Certain ? size * (size + 1) / 2 : size * size;
}
