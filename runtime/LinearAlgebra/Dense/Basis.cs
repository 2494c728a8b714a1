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
        for (ulong left = free, open = free; left != 0; left &= left - 1)
        {
            int column = First(left),
                row = Largest(ref tableau[0, column], 1, open, out double square);
            if (!(square * weights.At(column) > least))
                return false;
            Exchange(row, column);
            open &= ~(1UL << row);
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
        isComplete = true;
        for (ulong left = rows & ~optional, later = rows & optional; (left | later) != 0; left &= left - 1)
        {
            if (left == 0)
                (left, later) = (later, 0);
            int row = First(left),
                variable = Largest(ref tableau[row, 0], tableau.Stride, variables, out double square);
            if (square * weights.At(row) > Negligible)
            {
                Exchange(row, variable);
                Exchange(variable, row);
                variables &= ~(1UL << variable);
            }
            else if ((optional >> row & 1) == 0)
                Exchange(row, row);
        }
        for (ulong left = variables & ~optional, later = variables & optional; (left | later) != 0; left &= left - 1)
        {
            if (left == 0)
                (left, later) = (later, 0);
            int variable = First(left);
            double pivot = tableau[variable, variable] * weights.At(variable);
            if ((optional >> variable & 1) != 0 && !(pivot * Math.Abs(pivot) > Negligible))
                isComplete = false;
            else if (pivot > 0)
                Exchange(variable, variable);
            else
                return false;
        }
        return true;
    }

    /// <summary>Gives the basis that was taken another q, a padded vector. The column of each dⱼ holds the wᵢ of its pivot's row.</summary>
    public void Replace(double[] q)
    {
        double[] table = tableau.Entries;
        int[] ownerOf = tableau.OwnerOf;
        int size = ownerOf.Length,
            stride = tableau.Stride;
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

    int Largest(ref double line, int stride, ulong among, out double square)
    {
        (int chosen, double largest) = (0, 0);
        for (; among != 0; among &= among - 1)
        {
            int i = First(among);
            double entry = Unsafe.Add(ref line, i * stride),
                size = entry * entry * weights.At(i);
            if (size > largest)
                (chosen, largest) = (i, size);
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
