namespace QepGen;

/// <summary>
/// Whether anyone can do better than at a point. A better response that was found is a fact; that none was found is a proof only
/// where each cost and its feasible set are convex.
/// </summary>
public class Verification
{
    internal Verification() { }

    /// <summary>Takes over another result, for a form of it in the user's own type.</summary>
    private protected Verification(Verification other)
    {
        IsEquilibrium = other.IsEquilibrium;
        IsFeasible = other.IsFeasible;
        Gap = other.Gap;
        BestResponse = other.BestResponse;
        Gains = other.Gains;
        Tolerance = other.Tolerance;
        Radius = other.Radius;
        Message = other.Message;
    }

    /// <summary>Whether the point is feasible, and no gain was found beyond what the <see cref="Tolerance"/> explains.</summary>
    public bool IsEquilibrium { get; internal init; }

    /// <summary>Whether the point meets its bounds and constraints, within the <see cref="Tolerance"/>.</summary>
    public bool IsFeasible { get; internal init; }

    /// <summary>
    /// The largest −f(x, y) found over y in K(x); in a game, the sum of the <see cref="Gains"/>. At an infeasible point it may be
    /// negative, or NaN where no feasible y was found.
    /// </summary>
    public double Gap { get; internal init; }

    /// <summary>The y that attains the <see cref="Gap"/>. In a game each player's variables hold its own reply to the others' x.</summary>
    public double[] BestResponse { get; internal init; } = [];

    /// <summary>What each player gains by moving alone, in order of declaration. Where there are no players, the one entry is the <see cref="Gap"/>.</summary>
    public double[] Gains { get; internal init; } = [];

    /// <summary>
    /// A gain does not count if it is explained by an error of this size in a variable, in a slope or in a constraint, or by rounding.
    /// Each error is relative to the size that the model shows at the point, so that no unit matters.
    /// </summary>
    public double Tolerance { get; internal init; }

    /// <summary>How far from x the scattered starts lay, and how far a response goes where the gain has no limit.</summary>
    public double Radius { get; internal init; }

    /// <summary>The finding, in the model's own names.</summary>
    public string Message { get; internal init; } = "";

    /// <summary>The <see cref="Message"/>.</summary>
    public override string ToString() => Message;
}
