using System.Runtime.CompilerServices;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Dense;

/// <summary>
/// Solves a linear complementarity problem over a box that holds 0: each wᵢ of w = Ad + q is 0, or presses dᵢ on a bound.
/// It follows the solutions from a q made to fit the <see cref="Basis"/> at t = 0 to the true q at t = 1, with one exchange at each
/// bend of the path: Lemke's method, from a start as in Dirkse and Ferris's PATH.
/// </summary>
internal sealed class Lemke(Tableau tableau)
{
    // Among unknowns that reach their limits within this many units of each other, the one with the largest pivot goes first.
    const double Tie = 1e-11;

    readonly int size = tableau.OwnerOf.Length;

    // They are numbered d, then w, then t.
    readonly Unknown[] unknowns = new Unknown[2 * tableau.OwnerOf.Length + 1];

    /// <summary>Whether t never fell on the last path, so that every basis on it has the first one's inertia.</summary>
    public bool WasMonotone { get; private set; }

    /// <summary>Describes one pair.</summary>
    /// <param name="i">Its number.</param>
    /// <param name="lower">The least dᵢ.</param>
    /// <param name="upper">The greatest dᵢ.</param>
    /// <param name="held">The bound that dᵢ is on, if it is not in the basis.</param>
    /// <param name="unit">A typical size of dᵢ.</param>
    /// <param name="stiffness">A typical wᵢ over a typical dᵢ.</param>
    public void Pose(int i, double lower, double upper, double held, double unit, double stiffness)
    {
        unknowns[i] = new Unknown
        {
            Value = held,
            Lower = lower,
            Upper = upper,
            Unit = unit,
            Column = i,
        };
        unknowns[size + i] = new Unknown
        {
            Lower = held == upper ? double.NegativeInfinity : 0,
            Upper = held == lower ? double.PositiveInfinity : 0,
            Unit = unit * stiffness,
        };
    }

    /// <summary>dᵢ, after a solve that succeeded.</summary>
    public double Answer(int i) => unknowns[i].Value;

    /// <summary>False if the path runs off to infinity or goes round in circles.</summary>
    /// <param name="values">w at d = 0.</param>
    public bool Solve(double[] values)
    {
        int time = 2 * size,
            entering = time;
        Begin(values);
        double direction = 1;
        for (int bends = 0; bends < 10 + 4 * size; bends++)
        {
            double before = unknowns[time].Value;
            if (!Advance(ref unknowns[entering], direction, out int row))
                return false;
            WasMonotone &= unknowns[time].Value >= before - 1e-9;
            int leaving = row < 0 ? entering : tableau.OwnerOf[row];
            if (leaving == time)
                return true;
            if (row >= 0)
            {
                tableau.Exchange(row, unknowns[leaving].Column = unknowns[entering].Column);
                tableau.OwnerOf[row] = entering;
            }

            // One of dᵢ and wᵢ has come to rest, so the other starts to move, away from the bound that dᵢ is on.
            int i = leaving < size ? leaving : leaving - size;
            bool isLow = unknowns[i].Value == unknowns[i].Lower;
            (entering, direction) = (leaving < size ? size + i : i, isLow ? 1 : -1);
            (unknowns[size + i].Lower, unknowns[size + i].Upper) = isLow
                ? (0, double.PositiveInfinity)
                : (double.NegativeInfinity, 0.0);
        }
        return false;
    }

    // The path starts near d = 0 but off every limit, each by another amount, so that it does not bend in two places at once.
    void Begin(double[] values)
    {
        for (int row = 0; row < size; row++)
        {
            int owner = tableau.OwnerOf[row];
            ref Unknown basic = ref unknowns[owner];
            double push = (1 + 0.01 * row) * basic.Unit;
            if (owner < size)
            {
                unknowns[size + row].Column = owner;
                push = Vectors.Min(1e-3 * push, (basic.Upper - basic.Lower) / 2);
                basic.Value =
                    basic.Lower == 0 ? push
                    : basic.Upper == 0 ? -push
                    : 0;
            }
            else
                basic.Value =
                    basic.Lower == 0 ? Vectors.Max(values[row], 0) + push : Vectors.Min(values[row], 0) - push;
            tableau[row, size] -= basic.Value;
        }
        unknowns[2 * size] = new Unknown
        {
            Lower = double.NegativeInfinity,
            Upper = 1,
            Unit = 1,
            Column = size,
        };
        WasMonotone = true;
    }

    // Moves an unknown until that of some row reaches a limit, or, with a row of −1, until it does itself.
    bool Advance(ref Unknown mover, double direction, out int row)
    {
        Unknown[] all = unknowns;
        int[] ownerOf = tableau.OwnerOf;
        ReadOnlySpan<double> column = tableau.Entries.AsSpan(mover.Column * tableau.Stride, ownerOf.Length);
        double length = mover.Room(direction);
        int chosen = -1;
        for (int r = 0; r < column.Length; r++)
        {
            // Most rows are far from a limit, which one product shows.
            ref Unknown basic = ref all.At(ownerOf.At(r));
            double slope = direction * column[r],
                reached = basic.Value + length * slope;
            if (!(reached < basic.Lower || reached > basic.Upper))
                continue;
            double room = basic.Room(slope) + Tie * basic.Unit;
            if (room < length * Math.Abs(slope))
                (length, chosen) = (room / Math.Abs(slope), r);
        }
        row = chosen;
        if (!(length < 1e30 * mover.Unit))
            return false;

        ref Unknown stopped = ref chosen < 0 ? ref mover : ref all[ownerOf[chosen]];
        double rate = chosen < 0 ? direction : direction * column[chosen],
            moved = direction * stopped.Room(rate) / Math.Abs(rate);
        mover.Value += moved;
        for (int r = 0; r < column.Length; r++)
            all.At(ownerOf.At(r)).Value += moved * column[r];
        stopped.Value = rate > 0 ? stopped.Upper : stopped.Lower;
        return true;
    }

    struct Unknown
    {
        public double Value,
            Lower,
            Upper,
            Unit;
        public int Column;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly double Room(double direction) => Vectors.Max(direction > 0 ? Upper - Value : Value - Lower, 0);
    }
}
