namespace QepGen.Analysis.Diagnosing;

/// <summary>The findings so far, by name. One that nobody makes is unknown, for the default reason.</summary>
internal sealed class FindingSet(string defaultReason)
{
    readonly Dictionary<string, Finding> findings = [];

    public Finding this[string name] => findings.GetValueOrDefault(name) ?? new(name, Verdict.Unknown, defaultReason);

    public bool Holds(string name) => this[name].Verdict == Verdict.Holds;

    public bool Fails(string name) => this[name].Verdict == Verdict.Fails;

    /// <summary>The first finding of a name stands.</summary>
    public void Add(Finding finding) => findings.TryAdd(finding.Name, finding);

    public void Add(string name, Verdict verdict, string reason) => Add(new Finding(name, verdict, reason));

    /// <summary>Adds a finding with the verdict and the witness of another.</summary>
    public void AddLike(string name, Finding other, string reason) =>
        Add(
            new Finding(name, other.Verdict, reason)
            {
                Rows = other.Rows,
                Bounds = other.Bounds,
                Weights = other.Weights,
                Direction = other.Direction,
            }
        );
}
