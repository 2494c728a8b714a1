namespace QepGen.Analysis.Diagnosing;

/// <summary>The names of the findings.</summary>
internal static class Conditions
{
    public const string Kkt = "KKT point",
        BoundedMultipliers = "Bounded multipliers";
    public const string Licq = "LICQ-QEP",
        Mfcq = "MFCQ-QEP",
        Emfcq = "EMFCQ-QEP",
        Cpld = "CPLD-QEP",
        Ccp = "CCP-QEP",
        Wcpld = "WCPLD-QEP",
        Wccp = "WCCP-QEP";
    public const string Monotonicity = "Monotone f",
        OperatorMonotonicity = "Monotone operator",
        SubproblemMonotonicity = "Monotone subproblem";

    public static readonly string[] OfNeighborhood = [Cpld, Ccp, Wcpld, Wccp];

    public static readonly string[] Guarantees =
    [
        Theorem(2),
        "Equation 15",
        .. new[] { 3, 6, 7, 8, 9, 10, 11 }.Select(Theorem),
    ];

    public static string Theorem(int number) => FormattableString.Invariant($"Theorem {number}");
}

/// <summary>The findings so far. One that nobody makes is unknown, for the reason given.</summary>
internal sealed class Ledger(string otherwise)
{
    readonly Dictionary<string, Finding> findings = [];

    public Finding this[string name] => findings.GetValueOrDefault(name) ?? new(name, Verdict.Unknown, otherwise);

    public bool Holds(string name) => this[name].Verdict == Verdict.Holds;

    public bool Fails(string name) => this[name].Verdict == Verdict.Fails;

    /// <summary>The first finding of a name stands.</summary>
    public void Add(Finding finding) => findings.TryAdd(finding.Name, finding);

    public void Add(string name, Verdict verdict, string reason) => Add(new(name, verdict, reason));

    /// <summary>Adds a finding with the verdict and the witness of another.</summary>
    public void AddLike(string name, Finding other, string reason) =>
        Add(
            new(name, other.Verdict, reason)
            {
                Rows = other.Rows,
                Bounds = other.Bounds,
                Weights = other.Weights,
                Direction = other.Direction,
            }
        );
}
