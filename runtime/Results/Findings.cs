using System.Runtime.CompilerServices;

namespace QepGen.Results;

/// <summary>The numbers behind a solution's message. Unknowns count the variables, then the rows.</summary>
internal struct Findings
{
    public const int MostRows = 5;

    /// <summary>The unknown with the largest residual, or the variable that ran furthest; −1 if there is none.</summary>
    public int Worst;

    /// <summary>That residual, or that variable's last value.</summary>
    public double WorstValue;

    /// <summary>The function that was not finite, for <see cref="Problems.ProblemNames.Output"/>; −1 if none is known.</summary>
    public int NotFinite;

    /// <summary>How many rows cannot be met. The worst of them follow, worst first.</summary>
    public int Unmet;
    public Few<int> UnmetRows;
    public Few<double> Violations;

    /// <summary>Whether bounds hold the point back from meeting the rows.</summary>
    public bool BoundsResist;

    /// <summary>Whether a minimisation's answer is known to be a saddle or a maximum.</summary>
    public bool IsSaddle;

    /// <summary>Whether the residual is within the tolerance only because the slopes are tiny.</summary>
    public bool IsOnPlateau;

    public bool IsPaper;

    /// <summary>Findings that name nothing.</summary>
    public static Findings None => new() { Worst = -1, NotFinite = -1 };

    /// <summary>Names the unknown if its value is the largest so far.</summary>
    public void Note(int unknown, double value)
    {
        if (!(Math.Abs(value) > Math.Abs(WorstValue)))
            return;

        Worst = unknown;
        WorstValue = value;
    }

    [InlineArray(MostRows)]
    internal struct Few<T>
    {
        T first;
    }
}
