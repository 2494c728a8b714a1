namespace QepGen.Generator.Lowering;

/// <summary>Somewhere a value can be kept: what the left of an assignment, or a <c>ref</c>, stands for.</summary>
/// <param name="Read">Gives null before the first assignment.</param>
/// <param name="Write">Is told the operation that writes, for messages.</param>
/// <param name="Local">The local, if the lvalue is a whole one.</param>
internal sealed record LValue(Func<Value?> Read, Action<Value, IOperation> Write, Local? Local = null)
{
    /// <summary>A value that is kept nowhere, and so cannot be changed.</summary>
    public static LValue Temporary(Value value) =>
        new(
            () => value,
            (_, at) => throw LoweringErrors.Unsupported(at, "Keep the value in a local, and change that.")
        );
}
