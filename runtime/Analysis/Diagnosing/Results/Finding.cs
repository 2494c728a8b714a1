using QepGen.Analysis.Diagnosing;

namespace QepGen;

/// <summary>One condition of a <see cref="Diagnosis"/>: what is known of it, and why.</summary>
public sealed class Finding
{
    internal Finding(string name, Verdict verdict, string reason)
    {
        Name = name;
        Verdict = verdict;
        Reason = reason;
    }

    /// <summary>Such as "LICQ-QEP" or "Theorem 9".</summary>
    public string Name { get; }

    /// <summary>Whether it holds.</summary>
    public Verdict Verdict { get; }

    /// <summary>Why, in the model's own names.</summary>
    public string Reason { get; }

    /// <summary>The rows at fault, numbered as <see cref="Solution.Multipliers"/>; empty unless it fails.</summary>
    public IReadOnlyList<int> Rows { get; internal init; } = [];

    /// <summary>The variables whose bounds are at fault with those rows.</summary>
    public IReadOnlyList<int> Bounds { get; internal init; } = [];

    /// <summary>
    /// Where gradients are dependent, the weights with which they add up to 0: for each of the <see cref="Rows"/>, then for the
    /// outward normal of each of the <see cref="Bounds"/>. Otherwise empty.
    /// </summary>
    public IReadOnlyList<double> Weights { get; internal init; } = [];

    /// <summary>Where monotonicity fails, a unit vector d with dᵀMd &lt; 0 for its matrix M. Otherwise empty.</summary>
    public IReadOnlyList<double> Direction { get; internal init; } = [];

    /// <summary>The name, the verdict and the reason.</summary>
    public override string ToString() => $"{Name}: {DiagnosisReport.Word(Verdict)}. {Reason}";
}
