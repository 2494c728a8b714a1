namespace QepGen;

/// <summary>How an answer changes with a parameter. An entry that has no single value is NaN, and the <see cref="Message"/> says why.</summary>
public class Sensitivity
{
    internal Sensitivity(double[] x, double[] multipliers, bool isDegenerate, string message)
    {
        X = x;
        Multipliers = multipliers;
        IsDegenerate = isDegenerate;
        Message = message;
    }

    /// <summary>Takes over another result, for a form of it in the user's own type.</summary>
    private protected Sensitivity(Sensitivity other)
        : this(other.X, other.Multipliers, other.IsDegenerate, other.Message) { }

    /// <summary>The derivatives of <see cref="Solution.X"/>.</summary>
    public double[] X { get; }

    /// <summary>The derivatives of <see cref="Solution.Multipliers"/>.</summary>
    public double[] Multipliers { get; }

    /// <summary>
    /// Whether a bound or a constraint is active with a multiplier of 0, or the matrix of the active ones is singular.
    /// Entries that are not NaN are right all the same.
    /// </summary>
    public bool IsDegenerate { get; }

    /// <summary>What moves most, or what is degenerate, in the model's own names.</summary>
    public string Message { get; }

    /// <summary>The <see cref="Message"/>.</summary>
    public override string ToString() => Message;
}
