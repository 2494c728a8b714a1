using System.Runtime.CompilerServices;
using QepGen.Numerics;
using QepGen.Problems;
using QepGen.Solving;

namespace QepGen.Results;

/// <summary>The numbers behind a solution's message. Unknowns count the variables, then the rows.</summary>
internal struct Findings
{
    public const int MostRows = 5;

    /// <summary>The unknown with the largest residue, or the variable that ran furthest; −1 if there is none.</summary>
    public int Worst;

    /// <summary>That residue, or that variable's last value.</summary>
    public double WorstValue;

    /// <summary>The function that was not finite, for <see cref="ProblemNames.Output"/>; −1 if none is known.</summary>
    public int NotFinite;

    /// <summary>How many rows cannot be met. The worst of them follow, worst first.</summary>
    public int Unmet;
    public Few<int> UnmetRows;
    public Few<double> Violations;

    /// <summary>Whether bounds hold the point back from meeting the rows.</summary>
    public bool BoundsResist;

    /// <summary>Whether a minimisation's answer is known to be a saddle or a maximum.</summary>
    public bool IsSaddle;

    /// <summary>Whether the residue is within the tolerance only because the slopes are tiny.</summary>
    public bool IsOnPlateau;

    public bool IsPaper;

    public void Note(int unknown, double value)
    {
        if (Math.Abs(value) > Math.Abs(WorstValue))
            (Worst, WorstValue) = (unknown, value);
    }

    /// <summary>Lists the rows with a share in the scaled violation at a solution of the feasibility problem.</summary>
    public void NoteUnmetRows(Iterate iterate, Scaling scaling, double[] scratch)
    {
        Span<double> shares = scratch.AsSpan(iterate.Variables, iterate.System.Rows),
            slope = scratch.AsSpan(0, iterate.Variables);
        for (int row = 0, i = iterate.Variables; i < iterate.Size; row++, i++)
            shares[row] = Math.CopySign(iterate.Violation(i), -iterate.Phi[i]) * scaling.Compliance[i];
        iterate.System.CombineGradients(shares, slope);
        for (int row = 0, i = iterate.Variables; i < iterate.Size; row++, i++)
            shares[row] = iterate.Violation(i) * Math.Sqrt(scaling.Compliance[i]);

        // Ψ is at rest, so whatever slope it has left presses on bounds.
        double least = 1e-4 * Vectors.LargestMagnitude(shares);
        BoundsResist = Vectors.LargestMagnitude(slope) > 100 * least;
        foreach (double share in shares)
            Unmet += share >= least ? 1 : 0;
        for (int place = 0; place < Math.Min(Unmet, MostRows); place++)
        {
            int worst = shares.IndexOf(Vectors.LargestMagnitude(shares));
            (UnmetRows[place], Violations[place], shares[worst]) = (
                worst,
                iterate.Violation(iterate.Variables + worst),
                0
            );
        }
    }

    [InlineArray(MostRows)]
    internal struct Few<T>
    {
        T first;
    }
}
