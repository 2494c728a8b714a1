namespace QepGen.Analysis.Diagnosing;

/// <summary>The names of the findings.</summary>
internal static class Conditions
{
    public const string Kkt = "KKT point";
    public const string BoundedMultipliers = "Bounded multipliers";

    public const string Licq = "LICQ-QEP";
    public const string Mfcq = "MFCQ-QEP";
    public const string Emfcq = "EMFCQ-QEP";
    public const string Cpld = "CPLD-QEP";
    public const string Ccp = "CCP-QEP";
    public const string Wcpld = "WCPLD-QEP";
    public const string Wccp = "WCCP-QEP";

    public const string Monotonicity = "Monotone f";
    public const string OperatorMonotonicity = "Monotone operator";
    public const string SubproblemMonotonicity = "Monotone subproblem";

    public const string Equation15 = "Equation 15";

    /// <summary>The qualifications that speak of all points nearby.</summary>
    public static readonly string[] OfNeighborhood = [Cpld, Ccp, Wcpld, Wccp];

    public static readonly string[] Guarantees =
    [
        Theorem(2),
        Equation15,
        .. new[] { 3, 6, 7, 8, 9, 10, 11 }.Select(Theorem),
    ];

    public static string Theorem(int number) => FormattableString.Invariant($"Theorem {number}");
}
