namespace QepGen.Generator.Ir.Code;

/// <summary>A local function of generated code.</summary>
internal sealed record Routine(string Name, Term[] Parameters, IReadOnlyList<Instruction> Body);

/// <summary>The routines behind one <c>Code</c> of the runtime.</summary>
/// <param name="Describe">Gives the number of variables, and calls the patterns in order.</param>
/// <param name="Patterns">For each kernel, the routine that says what its numbers are.</param>
/// <param name="Kernels">The routines that run at each point.</param>
/// <param name="ReadsData">False if the patterns say the same every time.</param>
internal sealed record RoutineSet(Routine Describe, List<Routine> Patterns, List<Routine> Kernels, bool ReadsData)
{
    /// <summary>False if it is known that no value or slope depends on a comparison on the point.</summary>
    public bool HasBranches { get; init; } = true;
}

/// <summary>All that is left to print of a model.</summary>
/// <param name="Methods">The model's methods, and then its tables.</param>
/// <param name="MethodsName">The name of the local that lists those.</param>
/// <param name="Shared">Declares the objects that the routines share.</param>
/// <param name="Code">The derivatives by the variables.</param>
/// <param name="ByParameters">The derivatives with the parameters as inputs too; null if there are none.</param>
internal sealed record ModelCode(
    IReadOnlyList<LoweredMethod> Methods,
    string MethodsName,
    IReadOnlyList<Instruction> Shared,
    RoutineSet Code,
    RoutineSet? ByParameters
);
