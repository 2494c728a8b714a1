using QepGen.Numerics;
using QepGen.Problems;
using QepGen.Solving;

namespace QepGen.Analysis.Sensitivities;

/// <summary>
/// Solves with M = dΦ/dz over the free unknowns, and finds out which of them it leaves undetermined. A singular M is factorised
/// with a small diagonal, whose effect iterative refinement then removes from all but the null space.
/// </summary>
internal sealed class ActiveMatrix(Engine engine, bool[] free)
{
    const double Regularization = 1e-9,
        Accuracy = 1e-6;
    const int Refinements = 12,
        BalancingRounds = 4;

    readonly Jacobian jacobian = engine.Jacobian;

    // Scaled by these on both sides, M has rows of about length 1. They are 0 for unknowns that are not free.
    readonly double[] units = new double[free.Length];

    /// <summary>A vector of scaled length 1 that M takes to 0, and that is 0 in each entry that M determines; null if M is regular.</summary>
    public double[]? NullVector { get; private set; }

    /// <summary>Differentiates at the last point that the system evaluated. False if M is not finite or cannot be factorised.</summary>
    public bool Factor(ReadOnlySpan<double> multipliers)
    {
        jacobian.Update(1, multipliers);
        if (!jacobian.IsFinite && MeetsInfiniteEntry())
            return false;
        Balance();
        NullVector = null;
        if (engine.Matrix.Factor(new double[free.Length], free) && Length(Unrecovered(rounds: 1)) <= Accuracy)
            return true;

        if (!engine.Matrix.Factor([.. units.Select(unit => unit > 0 ? Regularization / (unit * unit) : 0)], free))
            return false;
        double[] left = Unrecovered(Refinements);
        double length = Length(left);
        if (length > Accuracy)
            NullVector =
            [
                .. left.Select((entry, i) => Math.Abs(entry) > Accuracy * length * units[i] ? entry / length : 0),
            ];
        return double.IsFinite(length);
    }

    /// <summary>A solution of M d = right, and whether it is one: a singular M may have none.</summary>
    public (double[] Solution, bool IsConsistent) Solve(double[] right)
    {
        double[] solution = new double[free.Length],
            misfit = new double[free.Length];
        double first = 0,
            last = double.PositiveInfinity;
        for (int round = 0; ; round++)
        {
            jacobian.Multiply(solution, misfit);
            double size = 0;
            for (int i = 0; i < misfit.Length; i++)
            {
                misfit[i] = free[i] ? right[i] - misfit[i] : 0;
                size = Math.Max(size, Math.Abs(misfit[i]) * units[i]);
            }
            if (round == 0)
                first = size;
            if (round == Refinements || size <= 1e-15 * first || !(size < last / 2))
                return (solution, size <= Accuracy * first);
            last = size;
            engine.Matrix.Solve(misfit);
            Vectors.AddMultiple(solution, 1, misfit);
        }
    }

    /// <summary>The largest scaled entry.</summary>
    public double Length(double[] vector)
    {
        double length = 0;
        for (int i = 0; i < vector.Length; i++)
            length = free[i] ? Math.Max(length, Math.Abs(vector[i]) / units[i]) : length;
        return length;
    }

    // The part of an arbitrary vector that cannot be recovered from its product with M.
    double[] Unrecovered(int rounds)
    {
        var random = new Random(0);
        double[] left = [.. units.Select(unit => unit * (2 * random.NextDouble() - 1))],
            recovered = new double[free.Length];
        for (int round = 0; round < rounds; round++)
        {
            jacobian.Multiply(left, recovered);
            engine.Matrix.Solve(recovered);
            Vectors.AddMultiple(left, -1, recovered);
        }
        return left;
    }

    // The variables by H alone and the rows by them, so that no factor on the goal or on a row matters; then Ruiz's iteration.
    void Balance()
    {
        int variables = jacobian.System.Variables;
        double[] squares = [.. free.Select((isFree, i) => isFree && i < variables ? 1.0 : 0)],
            sums = new double[free.Length];
        jacobian.SumSquares(squares, sums);
        double largest = Enumerable.Range(0, variables).Where(i => free[i]).Select(i => sums[i]).DefaultIfEmpty().Max();
        for (int i = 0; i < variables; i++)
            squares[i] *= largest > 0 ? 1 / Math.Sqrt(sums[i] > 0 ? sums[i] : largest) : 1;
        jacobian.SumSquares(squares, sums);
        for (int i = variables; i < free.Length; i++)
            squares[i] =
                !free[i] ? 0
                : sums[i] > 0 ? 1 / sums[i]
                : 1;
        for (int round = 0; round < BalancingRounds; round++)
        {
            jacobian.SumSquares(squares, sums);
            for (int i = 0; i < free.Length; i++)
                squares[i] = sums[i] > 0 ? Math.Sqrt(squares[i] / sums[i]) : squares[i];
        }
        for (int i = 0; i < free.Length; i++)
            units[i] = Math.Sqrt(squares[i]);
    }

    // An infinite entry does no harm in the row or the column of an unknown that stays on its bound, or in a lift that is not read nearby.
    bool MeetsInfiniteEntry()
    {
        KktSystem system = jacobian.System;
        bool[] isCut = system.FindLastingZeros();
        double[] moves = [.. free.Select(isFree => isFree ? 1.0 : 0), .. new double[system.Lifts]];
        for (int lift = free.Length; lift < moves.Length; lift++)
            moves[lift] = Math.Min(Row(lift), 1);
        return Enumerable.Range(0, free.Length).Any(i => free[i] && double.IsNaN(Row(i)));

        double Row(int i)
        {
            double sum = 0;
            for (int k = system.Pattern.RowStarts[i]; k < system.Pattern.RowStarts[i + 1]; k++)
            {
                double move = moves[system.Pattern.Columns[k]];
                if (move != 0 && !isCut[k])
                    sum += double.IsFinite(system.Entries[k]) ? move : double.NaN;
            }
            return sum;
        }
    }
}
