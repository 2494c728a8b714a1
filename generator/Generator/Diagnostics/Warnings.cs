namespace QepGen.Generator.Diagnostics;

/// <summary>What is worth saying of a model that can be solved. Each message is written where its cause is found.</summary>
internal static class Warnings
{
    const string Kinks = "QepGen.Kinks";
    const string Mathematics = "QepGen.Mathematics";
    const DiagnosticSeverity Warning = DiagnosticSeverity.Warning;

    public static readonly DiagnosticDescriptor Kink = new(
        "QEP301",
        "The function has a kink",
        "{0}",
        Kinks,
        Warning,
        true
    );

    public static readonly DiagnosticDescriptor Branch = new(
        "QEP302",
        "A branch on a variable is not smooth",
        "{0}",
        Kinks,
        Warning,
        true
    );

    public static readonly DiagnosticDescriptor NotZeroOnDiagonal = new(
        "QEP303",
        "f(x, x) is not 0",
        "{0}",
        Mathematics,
        Warning,
        true
    );

    public static readonly DiagnosticDescriptor IndependentOfY =
            new("QEP304", "The constraint does not depend on y", "{0}", Mathematics, Warning, true),
        IndependentOfPlayer =
            new(
                "QEP305",
                "The constraint does not depend on its player's variables",
                "{0}",
                Mathematics,
                Warning,
                true
            );

    public static readonly DiagnosticDescriptor VanishingGradient = new(
        "QEP306",
        "The constraint has no slope where y = x",
        "{0}",
        Mathematics,
        Warning,
        true
    );

    public static readonly DiagnosticDescriptor IntegerDivision = new(
        "QEP307",
        "Integer division drops the remainder",
        "{0}",
        Mathematics,
        Warning,
        true
    );

    public static readonly DiagnosticDescriptor RepeatedSum = new(
        "QEP308",
        "A sum is recomputed for each player or row",
        "{0}",
        Mathematics,
        Warning,
        true
    );

    public static readonly DiagnosticDescriptor[] All =
    [
        Kink,
        Branch,
        NotZeroOnDiagonal,
        IndependentOfY,
        IndependentOfPlayer,
        VanishingGradient,
        IntegerDivision,
        RepeatedSum,
    ];
}
