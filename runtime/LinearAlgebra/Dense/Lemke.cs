using System.Runtime.CompilerServices;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Dense;

/// <summary>
/// Solves a linear complementarity problem over a box that holds 0: each wᵢ of w = Ad + q is 0, or presses dᵢ on a bound.
/// It follows the solutions from a q made to fit the <see cref="Basis"/> at t = 0 to the true q at t = 1, with one exchange at each
/// breakpoint of the path: Lemke's method, from a start as in Dirkse and Ferris's PATH.
/// </summary>
internal sealed class Lemke(Tableau tableau)
{
    // Among unknowns that reach their limits within this many units of each other, the one with the largest pivot goes first.
    const double Tie = 1e-11;

    // A fall in t that is smaller than this is rounding.
    const double TimeRounding = 1e-9;

    // A move of more units than this is a ray.
    const double Endless = 1e30;

    // A path with more pivots than so many, and so many for each pair, is taken to be a cycle.
    const int MostPivots = 10;
    const int MostPivotsPerPair = 4;

    // The path starts off the limits: a basic wᵢ by a unit, and a basic dᵢ by this share of one. Each row's distance is
    // greater than the one before by the second share, which prevents ties.
    const double StartingShare = 1e-3;
    const double Stagger = 0.01;

    readonly int size = tableau.OwnerOf.Length;

    // The unknowns are numbered d, then w, then t.
    readonly Unknown[] unknowns = new Unknown[2 * tableau.OwnerOf.Length + 1];

    /// <summary>Whether t never fell on the last path, so that every basis on it has the first one's inertia.</summary>
    public bool WasMonotone { get; private set; }

    /// <summary>Describes one pair.</summary>
    /// <param name="i">Its number.</param>
    /// <param name="lower">The least dᵢ.</param>
    /// <param name="upper">The greatest dᵢ.</param>
    /// <param name="held">The bound that dᵢ is on, if it is not in the basis.</param>
    /// <param name="unit">A typical size of dᵢ.</param>
    /// <param name="scale">A typical wᵢ over a typical dᵢ.</param>
    public void Pose(int i, double lower, double upper, double held, double unit, double scale)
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
            Unit = unit * scale,
        };
    }

    /// <summary>dᵢ, after a solve that succeeded.</summary>
    public double Answer(int i) => unknowns[i].Value;

    /// <summary>False if the path runs off to infinity or goes round in circles.</summary>
    /// <param name="values">w at d = 0.</param>
    public bool Solve(double[] values)
    {
        int time = 2 * size;
        int entering = time;
        double direction = 1;
        Begin(values);
        for (int pivots = 0; pivots < MostPivots + MostPivotsPerPair * size; pivots++)
        {
            double before = unknowns[time].Value;
            if (!Advance(ref unknowns[entering], direction, out int row))
                return false;
            WasMonotone &= unknowns[time].Value >= before - TimeRounding;
            int leaving = row < 0 ? entering : tableau.OwnerOf[row];
            if (leaving == time)
                return true;
            if (row >= 0)
            {
                int column = unknowns[entering].Column;
                unknowns[leaving].Column = column;
                tableau.Exchange(row, column);
                tableau.OwnerOf[row] = entering;
            }

            // One of dᵢ and wᵢ has come to rest, so the other starts to move, away from the bound that dᵢ is on.
            int i = leaving < size ? leaving : leaving - size;
            bool isLow = unknowns[i].Value == unknowns[i].Lower;
            entering = leaving < size ? size + i : i;
            direction = isLow ? 1 : -1;
            ref Unknown partner = ref unknowns[size + i];
            partner.Lower = isLow ? 0 : double.NegativeInfinity;
            partner.Upper = isLow ? double.PositiveInfinity : 0;
        }
        return false;
    }

    /// <summary>Starts near d = 0 but off every limit, and makes the column of q that of t.</summary>
    void Begin(double[] values)
    {
        for (int row = 0; row < size; row++)
        {
            int owner = tableau.OwnerOf[row];
            ref Unknown basic = ref unknowns[owner];
            double distance = (1 + Stagger * row) * basic.Unit;
            if (owner < size)
            {
                unknowns[size + row].Column = owner;
                distance = Vectors.Min(StartingShare * distance, (basic.Upper - basic.Lower) / 2);
                basic.Value =
                    basic.Lower == 0 ? distance
                    : basic.Upper == 0 ? -distance
                    : 0;
            }
            else if (basic.Lower == 0)
            {
                basic.Value = Vectors.Max(values[row], 0) + distance;
            }
            else
            {
                basic.Value = Vectors.Min(values[row], 0) - distance;
            }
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

    /// <summary>
    /// The ratio test: moves an unknown until that of some row reaches a limit, or, with a row of −1, until it does itself.
    /// False on a ray.
    /// </summary>
    bool Advance(ref Unknown mover, double direction, out int row)
    {
        Unknown[] all = unknowns;
        int[] ownerOf = tableau.OwnerOf;
        ReadOnlySpan<double> column = tableau.Entries.AsSpan(mover.Column * tableau.Stride, ownerOf.Length);
        double length = mover.Slack(direction);
        int chosen = -1;
        for (int r = 0; r < column.Length; r++)
        {
            // Most rows are far from a limit, which one product shows.
            ref Unknown basic = ref all.At(ownerOf.At(r));
            double slope = direction * column[r];
            double reached = basic.Value + length * slope;
            if (!(reached < basic.Lower || reached > basic.Upper))
                continue;
            double slack = basic.Slack(slope) + Tie * basic.Unit;
            if (!(slack < length * Math.Abs(slope)))
                continue;
            length = slack / Math.Abs(slope);
            chosen = r;
        }
        row = chosen;
        if (!(length < Endless * mover.Unit))
            return false;

        ref Unknown stopped = ref chosen < 0 ? ref mover : ref all[ownerOf[chosen]];
        double rate = chosen < 0 ? direction : direction * column[chosen];
        double moved = direction * stopped.Slack(rate) / Math.Abs(rate);
        mover.Value += moved;
        for (int r = 0; r < column.Length; r++)
            all.At(ownerOf.At(r)).Value += moved * column[r];
        stopped.Value = rate > 0 ? stopped.Upper : stopped.Lower;
        return true;
    }

    struct Unknown
    {
        public double Value;
        public double Lower;
        public double Upper;
        public double Unit;

        /// <summary>Its column of the tableau, while it is not basic.</summary>
        public int Column;

        /// <summary>The distance to its limit in a direction.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly double Slack(double direction) => Vectors.Max(direction > 0 ? Upper - Value : Value - Lower, 0);
    }
}
