namespace QepGen.Generator.Diagnostics;

/// <summary>The reasons to refuse a model. Each message is written where the fault is found, and says what to change.</summary>
internal static class Errors
{
    const string Declaration = "QepGen.Declaration";
    const string Differentiation = "QepGen.Differentiation";

    // A refused model has no solver, so a silenced error would only move the failure to run time.
    const string NotConfigurable = WellKnownDiagnosticTags.NotConfigurable;
    const DiagnosticSeverity Error = DiagnosticSeverity.Error;

    public static readonly DiagnosticDescriptor NotPartial =
            new("QEP101", "The class must be partial", "{0}", Declaration, Error, true, customTags: NotConfigurable),
        UnsuitableClass =
            new("QEP102", "The class cannot be a model", "{0}", Declaration, Error, true, customTags: NotConfigurable),
        WrongSignature =
            new(
                "QEP103",
                "The signature does not fit the attribute",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: NotConfigurable
            );

    public static readonly DiagnosticDescriptor NoGoal = new(
        "QEP104",
        "The model has no goal",
        "{0}",
        Declaration,
        Error,
        true,
        customTags: NotConfigurable
    );

    public static readonly DiagnosticDescriptor SeveralGoals = new(
        "QEP105",
        "The model has several goals",
        "{0}",
        Declaration,
        Error,
        true,
        customTags: NotConfigurable
    );

    public static readonly DiagnosticDescriptor BadCount =
            new(
                "QEP106",
                "The count names nothing fitting",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: NotConfigurable
            ),
        BadName =
            new(
                "QEP107",
                "The attribute names no fitting method",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: NotConfigurable
            ),
        IndexOutOfRange =
            new(
                "QEP108",
                "A constant index is out of range",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: NotConfigurable
            ),
        BadOwnership =
            new(
                "QEP109",
                "A variable is chosen by two players or by none",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: NotConfigurable
            ),
        BadComparison =
            new(
                "QEP110",
                "The condition is not a constraint",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: NotConfigurable
            ),
        Replaceable =
            new(
                "QEP111",
                "The method is overridable, overloaded or in another project",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: NotConfigurable
            ),
        NameTaken =
            new(
                "QEP112",
                "A member has the name of a generated one",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: NotConfigurable
            ),
        OldLanguage =
            new(
                "QEP113",
                "The language version is too old",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: NotConfigurable
            );

    public static readonly DiagnosticDescriptor NoMeaning =
            new(
                "QEP114",
                "The combination has no meaning",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: NotConfigurable
            ),
        OutsideModel =
            new(
                "QEP115",
                "The attribute is outside a model",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: NotConfigurable
            ),
        BadVariables =
            new(
                "QEP116",
                "The type cannot hold the variables",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: NotConfigurable
            ),
        NoVariables =
            new("QEP117", "Nothing makes the variables", "{0}", Declaration, Error, true, customTags: NotConfigurable),
        Jumps =
            new(
                "QEP201",
                "The operation has no useful derivative",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: NotConfigurable
            ),
        ActiveIndex =
            new(
                "QEP202",
                "An index depends on a variable",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: NotConfigurable
            ),
        ActiveLoop =
            new(
                "QEP203",
                "A loop's length depends on a variable",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: NotConfigurable
            ),
        Recursion =
            new(
                "QEP204",
                "A recursive method is given a variable",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: NotConfigurable
            ),
        UnreadableCall =
            new(
                "QEP205",
                "A variable is given to code that cannot be read",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: NotConfigurable
            ),
        Escapes =
            new(
                "QEP206",
                "A variable is written to a field",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: NotConfigurable
            ),
        Inaccessible =
            new(
                "QEP207",
                "Generated code cannot reach a member",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: NotConfigurable
            ),
        Unsupported =
            new(
                "QEP208",
                "The construct cannot be differentiated",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: NotConfigurable
            ),
        TooLarge =
            new(
                "QEP209",
                "The method is too large or too deeply nested",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: NotConfigurable
            );

    public static readonly DiagnosticDescriptor[] All =
    [
        NotPartial,
        UnsuitableClass,
        WrongSignature,
        NoGoal,
        SeveralGoals,
        BadCount,
        BadName,
        IndexOutOfRange,
        BadOwnership,
        BadComparison,
        Replaceable,
        NameTaken,
        OldLanguage,
        NoMeaning,
        OutsideModel,
        BadVariables,
        NoVariables,
        Jumps,
        ActiveIndex,
        ActiveLoop,
        Recursion,
        UnreadableCall,
        Escapes,
        Inaccessible,
        Unsupported,
        TooLarge,
    ];
}
