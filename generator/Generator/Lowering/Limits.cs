using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Lowering;

/// <summary>Bounds on what is read, far above real use, so that no input can hang the compiler or overflow its stack.</summary>
internal static class Limits
{
    public const int NestedOperations = 50_000,
        NestedData = 500,
        NestedBlocks = 200,
        NestedCalls = 200;

    /// <summary>Operations read for one method, with its helpers inlined and over all readings.</summary>
    public const int Steps = 1_000_000;

    /// <summary>Expressions in one model before differentiation.</summary>
    public const int Expressions = 400_000;

    public static RefusalException TooDeep(Location at) =>
        new(
            Errors.TooLarge,
            at,
            $"The code is nested too deeply to differentiate: the limits are {NestedBlocks} blocks, {NestedCalls} calls and {NestedOperations} operations. Use a loop over data, or locals."
        );

    public static RefusalException TooLong(Location at) =>
        new(
            Errors.TooLarge,
            at,
            $"With its helpers inlined, the code has more than {Steps} operations or {Expressions} expressions. Use a loop over data, or an [Aggregate] for what is computed many times."
        );
}
