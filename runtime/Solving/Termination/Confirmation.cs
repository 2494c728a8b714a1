namespace QepGen.Solving;

/// <summary>Has an iteration take one more step from a point that only just passes, since the user's units may be small.</summary>
internal struct Confirmation
{
    /// <summary>Whether the last point passed the convergence test.</summary>
    public bool HasPassed { get; private set; }

    /// <summary>Takes note of the accuracy of the next point, and says whether the iteration may end there.</summary>
    public bool IsSufficient(Accuracy accuracy)
    {
        bool isSufficient = accuracy == Accuracy.WellMet || (accuracy == Accuracy.Met && HasPassed);
        HasPassed = accuracy >= Accuracy.Met;
        return isSufficient;
    }
}
