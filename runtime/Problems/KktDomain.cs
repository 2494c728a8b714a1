using QepGen.Numerics;
using static System.FormattableString;

namespace QepGen.Problems;

/// <summary>
/// What the points of one problem share: the bounds of the unknowns, and the knowledge of which point the system
/// evaluated last.
/// </summary>
internal sealed class KktDomain
{
    public readonly double[] Lower;
    public readonly double[] Upper;

    /// <summary>Null where the model has no branch, so that every slope is the same from both sides.</summary>
    public readonly InsideSlopes? InsideSlopes;

    readonly KktSystem system;

    public KktDomain(KktSystem system)
    {
        this.system = system;
        int length = Lanes.Padded(system.Variables + system.Rows);
        Lower = new double[length];
        Upper = new double[length];
        InsideSlopes = system.HasBranches ? new InsideSlopes(system) : null;
        for (int row = 0; row < system.Rows; row++)
        {
            Lower[system.Variables + row] = system.IsEquality[row] ? double.NegativeInfinity : 0;
            Upper[system.Variables + row] = double.PositiveInfinity;
        }
    }

    /// <summary>Counts the evaluations, so that each has a number of its own.</summary>
    public long Evaluations { get; private set; }

    /// <summary>The number of the first evaluation with the data as it is now.</summary>
    public long FirstWithCurrentData { get; private set; }

    /// <summary>Gives an evaluation its number.</summary>
    public long CountEvaluation() => ++Evaluations;

    /// <summary>Takes over the system's bounds, after its data was read. True if any of them changed.</summary>
    /// <exception cref="ArgumentException">The bounds of a variable admit no value.</exception>
    public bool Refresh()
    {
        double[] lower = system.Lower;
        double[] upper = system.Upper;
        bool hasChanged = false;
        for (int j = 0; j < lower.Length; j++)
        {
            if (!(upper[j] - lower[j] >= 0))
                ThrowEmptyBounds(j);

            hasChanged |= Lower.At(j) != lower[j] || Upper.At(j) != upper[j];
            Lower.At(j) = lower[j];
            Upper.At(j) = upper[j];
        }

        FirstWithCurrentData = CountEvaluation();
        return hasChanged;
    }

    void ThrowEmptyBounds(int j)
    {
        ProblemNames names = system.Names;
        string variable = names.HasNamedVariables ? names.Variable(j) : Invariant($"variable {j}");
        string bounds = Invariant($"the lower is {system.Lower[j]} and the upper is {system.Upper[j]}");
        throw new ArgumentException($"The bounds of {variable} of {names.Model} admit no value: {bounds}.");
    }
}
