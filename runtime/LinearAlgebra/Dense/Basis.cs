using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Dense;

/// <summary>
/// Solves a fresh <see cref="Tableau"/> for the dᵢ of a set of unknowns, by Gauss–Jordan elimination. A set is a mask of bits.
/// Pivots are compared as if row and column i had been multiplied by the square root of the weight wᵢ.
/// </summary>
internal sealed class Basis(Tableau tableau, double[] weights)
{
    /// <summary>The square of a scaled pivot that is as good as 0.</summary>
    public const double Negligible = 1e-16;

    /// <summary>With partial pivoting. False at a pivot whose scaled square is not above the least.</summary>
    public bool Take(ulong free, double least)
    {
        ulong openRows = free;
        for (ulong left = free; left != 0; left &= left - 1)
        {
            int column = First(left);
            int row = Largest(ref tableau[0, column], 1, openRows, out double square);
            if (!(square * weights.At(column) > least))
                return false;
            Exchange(row, column);
            openRows &= ~(1UL << row);
        }
        return true;
    }

    /// <summary>
    /// For the matrix [H Jᵀ; −J 0] of a minimisation. Each row of J eliminates a variable, which leaves H on the null space of J.
    /// False unless that is positive definite.
    /// </summary>
    /// <param name="variables">The variables to take.</param>
    /// <param name="rows">The rows to take.</param>
    /// <param name="optional">Those of either that are left out if they would make the matrix singular or not convex.</param>
    /// <param name="isComplete">Whether no variable was left out.</param>
    public bool TakeConvex(ulong variables, ulong rows, ulong optional, out bool isComplete)
    {
        ulong remaining = TakeRows(rows, variables, optional);
        return TakeVariables(remaining, optional, out isComplete);
    }

    /// <summary>Gives the basis that was taken another q, a padded vector. The column of each dⱼ holds the wᵢ of its pivot's row.</summary>
    public void Replace(double[] q)
    {
        double[] table = tableau.Entries;
        int[] ownerOf = tableau.OwnerOf;
        int size = ownerOf.Length;
        int stride = tableau.Stride;
        for (int first = 0; first < stride; first += Lanes.Width)
        {
            Vector256<double> sum = default;
            for (int row = 0; row < size; row++)
            {
                if (ownerOf[row] < size)
                    sum -= q.At(row) * table.Load(ownerOf[row] * stride + first);
            }
            table.Store(size * stride + first, sum);
        }
        for (int row = 0; row < size; row++)
        {
            if (ownerOf[row] >= size)
                tableau[row, size] += q.At(row);
        }
    }

    static int First(ulong set) => BitOperations.TrailingZeroCount(set);

    static bool Contains(ulong set, int member) => (set >> member & 1) != 0;

    /// <summary>The next member of a set: the first that is not optional, or else the first that is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static int Next(ulong set, ulong optional) => First((set & ~optional) != 0 ? set & ~optional : set);

    /// <summary>Each row and the variable of its largest entry make a 2×2 pivot. Returns the variables that are left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    ulong TakeRows(ulong rows, ulong variables, ulong optional)
    {
        while (rows != 0)
        {
            int row = Next(rows, optional);
            rows &= ~(1UL << row);
            int variable = Largest(ref tableau[row, 0], tableau.Stride, variables, out double square);
            if (square * weights.At(row) > Negligible)
            {
                Exchange(row, variable);
                Exchange(variable, row);
                variables &= ~(1UL << variable);
            }
            else if (!Contains(optional, row))
            {
                // A redundant row has only its regularisation to pivot on.
                Exchange(row, row);
            }
        }
        return variables;
    }

    /// <summary>Pivots on the diagonal of the reduced Hessian. False at a pivot that is needed and not positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    bool TakeVariables(ulong variables, ulong optional, out bool isComplete)
    {
        isComplete = true;
        while (variables != 0)
        {
            int variable = Next(variables, optional);
            variables &= ~(1UL << variable);
            double pivot = tableau[variable, variable] * weights.At(variable);
            if (Contains(optional, variable) && !(pivot * Math.Abs(pivot) > Negligible))
                isComplete = false;
            else if (pivot > 0)
                Exchange(variable, variable);
            else
                return false;
        }
        return true;
    }

    /// <summary>Which of a set of entries in a row or a column has the largest weighted square, and that square.</summary>
    int Largest(ref double line, int stride, ulong among, out double square)
    {
        int chosen = 0;
        double largest = 0;
        for (; among != 0; among &= among - 1)
        {
            int i = First(among);
            Debug.Assert(i < tableau.OwnerOf.Length, "A set has a member that the tableau lacks.");
            double entry = Unsafe.Add(ref line, i * stride);
            double size = entry * entry * weights.At(i);
            if (!(size > largest))
                continue;
            chosen = i;
            largest = size;
        }
        square = largest;
        return chosen;
    }

    void Exchange(int row, int column)
    {
        tableau.Exchange(row, column);
        tableau.OwnerOf.At(row) = column;
    }
}
