namespace QepGen.LinearAlgebra.Dense;

/// <summary>
/// Solves a linear complementarity problem over a box that holds 0: each wᵢ of w = q + Ad is 0, or presses dᵢ on a bound. It follows
/// the solutions from d = 0, for a q made to fit at t = 0, to the true q at t = 1, with one exchange at each bend of the path
/// (Lemke's method, from a start as in Dirkse and Ferris's PATH). The numbers must be scaled to about 1.
/// </summary>
internal sealed class Lemke(int size)
{
    // Among unknowns that reach their limits this close together, the one with the largest pivot goes first.
    const double Tie = 1e-11;

    readonly Tableau tableau = new(size, size + 1);

    // The unknowns are numbered d, then w, then t.
    readonly Unknown[] unknowns = new Unknown[2 * size + 1];
    readonly int[] ownerOf = new int[size];

    /// <summary>A, to be filled before each solve, with <see cref="Stride"/> between its rows.</summary>
    public double[] Matrix => tableau.Entries;

    public int Stride => tableau.Stride;

    /// <summary>Sets qᵢ and the bounds of dᵢ, after <see cref="Matrix"/> has been filled.</summary>
    public void Pose(int i, double q, double lower, double upper)
    {
        // Unequal first values keep the path from bending in two places at once.
        double push = 1 + 0.01 * i, first = lower == 0 ? Vectors.Max(q, 0) + push : upper == 0 ? Vectors.Min(q, 0) - push : 0;
        unknowns[i] = new Unknown { Lower = lower, Upper = upper, Column = i };
        unknowns[size + i] = new Unknown
        {
            Value = first,
            Lower = upper == 0 ? double.NegativeInfinity : 0,
            Upper = lower == 0 ? double.PositiveInfinity : 0,
        };
        ownerOf[i] = size + i;
        Matrix[i * Stride + size] = q - first;
    }

    /// <summary>dᵢ, after a solve that succeeded. On a bound it is that bound exactly.</summary>
    public double Answer(int i) => unknowns[i].Value;

    /// <summary>False if the path runs off to infinity or goes round in circles.</summary>
    public bool Solve()
    {
        int time = 2 * size, entering = time;
        unknowns[time] = new Unknown { Lower = double.NegativeInfinity, Upper = 1, Column = size };
        if (!FreeInterior()) return false;
        double direction = 1;
        for (int bends = 0; bends < 10 + 4 * size; bends++)
        {
            if (!Advance(entering, direction, out int row)) return false;
            int leaving = row < 0 ? entering : ownerOf[row];
            if (leaving == time) return true;
            if (row >= 0) Exchange(row, entering);

            // One of dᵢ and wᵢ has come to rest, so the other starts to move, away from the bound that dᵢ is on.
            int i = leaving < size ? leaving : leaving - size;
            bool isLow = unknowns[i].Value == unknowns[i].Lower;
            (entering, direction) = (leaving < size ? size + i : i, isLow ? 1 : -1);
            (unknowns[size + i].Lower, unknowns[size + i].Upper) = isLow ? (0, double.PositiveInfinity) : (double.NegativeInfinity, 0.0);
        }
        return false;
    }

    // Gauss–Jordan elimination with partial pivoting, on the unknowns that start off their bounds.
    bool FreeInterior()
    {
        double[] matrix = Matrix;
        int stride = Stride;
        for (int j = 0; j < size; j++)
        {
            if (unknowns[size + j].Value != 0) continue;
            (int chosen, double largest) = (-1, 0);
            for (int row = 0; row < size; row++)
            {
                double magnitude = Math.Abs(matrix[row * stride + j]);
                if (magnitude > largest && ownerOf[row] >= size && unknowns[size + row].Value == 0) (chosen, largest) = (row, magnitude);
            }
            if (chosen < 0) return false;
            Exchange(chosen, j);
        }
        return true;
    }

    // Moves an unknown until that of some row reaches a limit, or, with a row of −1, until it does itself.
    bool Advance(int entering, double direction, out int row)
    {
        (double[] matrix, int stride) = (Matrix, Stride);
        ref Unknown mover = ref unknowns[entering];
        double length = mover.Room(direction), rate = direction;
        int column = mover.Column;
        row = -1;
        for (int r = 0; r < size; r++)
        {
            double slope = direction * matrix[r * stride + column], room = unknowns[ownerOf[r]].Room(slope) + Tie;
            if (room < length * Math.Abs(slope)) (length, row, rate) = (room / Math.Abs(slope), r, slope);
        }
        if (!(length < 1e30)) return false;

        ref Unknown stopped = ref row < 0 ? ref mover : ref unknowns[ownerOf[row]];
        double moved = direction * stopped.Room(rate) / Math.Abs(rate);
        mover.Value += moved;
        for (int r = 0; r < size; r++) unknowns[ownerOf[r]].Value += moved * matrix[r * stride + column];
        stopped.Value = rate > 0 ? stopped.Upper : stopped.Lower;
        return true;
    }

    void Exchange(int row, int entering)
    {
        tableau.Exchange(row, unknowns[ownerOf[row]].Column = unknowns[entering].Column);
        ownerOf[row] = entering;
    }

    struct Unknown
    {
        public double Value, Lower, Upper;
        public int Column;

        public readonly double Room(double direction) => Vectors.Max(direction > 0 ? Upper - Value : Value - Lower, 0);
    }
}
