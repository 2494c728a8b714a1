using QepGen.LinearAlgebra.Sparse;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// Spares the lifts of a minimisation their multipliers, where it can. A function of one long sum has a lift that reads
/// the unknowns with coefficients c, and that they read with coefficients b = tc. It adds bbᵀ/t to the Hessian, which
/// takes one symmetric unknown and not two. Where such lifts fill the factors, as the links of a road network do, that
/// saves seven eighths of the work.
/// </summary>
internal sealed class RankOneLifts
{
    // Coefficients that differ by no more than this share are one number, rounded in two ways.
    const double Rounding = 1e-13;

    readonly int unknowns;
    readonly int lifts;

    // The lifts that read, and are read by, the same unknowns and no other lift; and where each has its b and its c.
    readonly List<(int Lift, (int B, int C)[] Entries)> candidates = [];

    public RankOneLifts(KktSystem system)
    {
        SparsePattern pattern = system.Pattern;
        unknowns = system.Variables + system.Rows;
        lifts = system.Lifts;
        List<(int Row, int Entry)>[] readers = FindReaders(pattern);
        for (int lift = unknowns; lift < pattern.Size; lift++)
        {
            List<(int Row, int Entry)> read = readers[lift - unknowns];
            (int Column, int Entry)[] reads =
            [
                .. Enumerable
                    .Range(pattern.RowStarts[lift], pattern.Row(lift).Length)
                    .Where(e => pattern.Columns[e] != lift)
                    .Select(e => (pattern.Columns[e], e))
                    .Order(),
            ];

            // A lift reads only earlier lifts, so equal lists hold none.
            if (reads.Select(term => term.Column).SequenceEqual(read.Select(term => term.Row)))
                candidates.Add((lift, [.. read.Zip(reads, (b, c) => (b.Entry, c.Entry))]));
        }
    }

    /// <summary>
    /// Sets the diagonals of the lifts, and which of them and of their multipliers are free. Returns the number of
    /// negative eigenvalues that they add to the matrix.
    /// </summary>
    public int Apply(double[] entries, double[] diagonal, bool[] free)
    {
        int negative = lifts;
        foreach ((int lift, (int B, int C)[] places) in candidates)
        {
            double ratio = CommonRatio(entries, places);
            bool needsMultiplier = double.IsNaN(ratio);
            free[lift] = ratio != 0;
            free[lift + lifts] = needsMultiplier;

            // Without the multiplier, the symmetric part has only b/2 beside this diagonal.
            diagonal[lift] = needsMultiplier ? 0 : -ratio / 4;
            if (ratio <= 0)
                negative--;
        }
        return negative;
    }

    /// <summary>The t for which b = tc; 0 if either vanishes, and NaN if there is none.</summary>
    static double CommonRatio(double[] entries, (int B, int C)[] places)
    {
        double ratio = 0;
        double largest = 0;
        foreach ((int b, int c) in places)
        {
            if (Math.Abs(entries[c]) <= largest)
                continue;
            largest = Math.Abs(entries[c]);
            ratio = entries[b] / entries[c];
        }
        if (largest == 0)
            return 0;

        foreach ((int b, int c) in places)
        {
            if (!(Math.Abs(entries[b] - ratio * entries[c]) <= Rounding * Math.Abs(entries[b])))
                return double.NaN;
        }
        return ratio;
    }

    /// <summary>For each lift, the other rows that read it, in order.</summary>
    List<(int Row, int Entry)>[] FindReaders(SparsePattern pattern)
    {
        var readers = new List<(int Row, int Entry)>[lifts];
        for (int k = 0; k < lifts; k++)
            readers[k] = [];
        for (int row = 0; row < pattern.Size; row++)
        {
            for (int e = pattern.RowStarts[row]; e < pattern.RowStarts[row + 1]; e++)
            {
                int column = pattern.Columns[e];
                if (column >= unknowns && column != row)
                    readers[column - unknowns].Add((row, e));
            }
        }
        return readers;
    }
}
