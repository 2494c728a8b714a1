namespace QepGen.Generator.Diagnostics;

/// <summary>The reasons to refuse a model. Each message is written where the fault is found, and says what to change.</summary>
internal static class Errors
{
    const string Declaration = "QepGen.Declaration",
        Differentiation = "QepGen.Differentiation";

    // A refused model has no solver, so a silenced error would only move the failure to run time.
    const string Fixed = WellKnownDiagnosticTags.NotConfigurable;
    const DiagnosticSeverity Error = DiagnosticSeverity.Error;

    public static readonly DiagnosticDescriptor NotPartial =
            new("QEP101", "The class must be partial", "{0}", Declaration, Error, true, customTags: Fixed),
        UnsuitableClass =
            new("QEP102", "The class cannot be a model", "{0}", Declaration, Error, true, customTags: Fixed),
        WrongSignature =
            new(
                "QEP103",
                "The signature does not fit the attribute",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: Fixed
            ),
        NoGoal = new("QEP104", "The model has no goal", "{0}", Declaration, Error, true, customTags: Fixed),
        SeveralGoals = new("QEP105", "The model has several goals", "{0}", Declaration, Error, true, customTags: Fixed),
        BadCount = new("QEP106", "The count names nothing fitting", "{0}", Declaration, Error, true, customTags: Fixed),
        BadName =
            new("QEP107", "The attribute names no fitting method", "{0}", Declaration, Error, true, customTags: Fixed),
        IndexOutOfRange =
            new("QEP108", "A constant index is out of range", "{0}", Declaration, Error, true, customTags: Fixed),
        BadOwnership =
            new(
                "QEP109",
                "A variable is chosen by two players or by none",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: Fixed
            ),
        BadComparison =
            new("QEP110", "The condition is not a constraint", "{0}", Declaration, Error, true, customTags: Fixed),
        Replaceable =
            new(
                "QEP111",
                "The method is overridable, inherited or overloaded",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: Fixed
            ),
        NameTaken =
            new(
                "QEP112",
                "A member has the name of a generated one",
                "{0}",
                Declaration,
                Error,
                true,
                customTags: Fixed
            ),
        OldLanguage =
            new("QEP113", "The language version is too old", "{0}", Declaration, Error, true, customTags: Fixed),
        NoMeaning = new("QEP114", "The combination has no meaning", "{0}", Declaration, Error, true, customTags: Fixed),
        OutsideModel =
            new("QEP115", "The attribute is outside a model", "{0}", Declaration, Error, true, customTags: Fixed),
        Jumps =
            new(
                "QEP201",
                "The operation has no useful derivative",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: Fixed
            ),
        ActiveIndex =
            new("QEP202", "An index depends on a variable", "{0}", Differentiation, Error, true, customTags: Fixed),
        ActiveLoop =
            new(
                "QEP203",
                "A loop's length depends on a variable",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: Fixed
            ),
        Recursion =
            new(
                "QEP204",
                "A recursive method is given a variable",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: Fixed
            ),
        UnreadableCall =
            new(
                "QEP205",
                "A variable is given to code that cannot be read",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: Fixed
            ),
        Escapes =
            new("QEP206", "A variable is written to a field", "{0}", Differentiation, Error, true, customTags: Fixed),
        Inaccessible =
            new(
                "QEP207",
                "Generated code cannot reach a member",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: Fixed
            ),
        Unsupported =
            new(
                "QEP208",
                "The construct cannot be differentiated",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: Fixed
            ),
        TooLarge =
            new(
                "QEP209",
                "The method is too large or too deeply nested",
                "{0}",
                Differentiation,
                Error,
                true,
                customTags: Fixed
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
