using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Lowering;

/// <summary>Bounds on the work of the lowering, so that no input can hang the compiler or overflow its stack.</summary>
internal static class Limits
{
    public const int NestedOperations = 50_000;
    public const int NestedPassiveOperations = 500;
    public const int NestedBlocks = 200;
    public const int NestedCalls = 200;

    /// <summary>Members of a typed point within one another that are taken apart before they are used.</summary>
    public const int NestedMembers = 32;

    /// <summary>Operations lowered for one method, with its helpers inlined and over all passes.</summary>
    public const int Steps = 1_000_000;

    /// <summary>Operations that the activity analysis visits for one method. A visit is much cheaper than a step.</summary>
    public const long Visits = 20L * Steps;

    /// <summary>Expressions in one model before differentiation.</summary>
    public const int Expressions = 400_000;

    /// <summary>A constant loop with more iterations than this stays a loop.</summary>
    public const int UnrolledIterations = 12;

    /// <summary>So does one whose iterations take more steps than this.</summary>
    public const int UnrolledSteps = 3000;

    public static DiagnosticException TooDeep(Location at) =>
        new(
            Errors.TooLarge,
            at,
            $"The code is nested too deeply to differentiate: the limits are {NestedBlocks} blocks, {NestedCalls} calls and {NestedOperations} operations. Use a loop over data, or locals."
        );

    public static DiagnosticException TooLong(Location at) =>
        new(
            Errors.TooLarge,
            at,
            $"With its helpers inlined, the code has more than {Steps} operations or {Expressions} expressions. Use a loop over data, or an [Aggregate] for what is computed many times."
        );
}
