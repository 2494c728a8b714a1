using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>A call of a LINQ operator, with its operands lowered.</summary>
/// <param name="Operation">The user's code.</param>
/// <param name="Operands">In the order of the parameters. A sequence is a <see cref="Sequence"/>, and a delegate a <see cref="Closure"/>.</param>
/// <param name="Result">The type of the call.</param>
internal sealed record QueryCall(IInvocationOperation Operation, Value[] Operands, ITypeSymbol Result)
{
    public string Name => Operation.TargetMethod.Name;

    public Sequence Source => (Sequence)Operands[0];

    /// <summary>The lambdas, in order.</summary>
    public Closure[] Functions => [.. Operands.OfType<Closure>()];

    /// <summary>The type of the elements, for an operator that gives a sequence.</summary>
    public ITypeSymbol Element => ((INamedTypeSymbol)Result).TypeArguments[0];

    public Traversal Traversal => new(Operation);

    /// <summary>An operand that is a number of elements, which must be data.</summary>
    public Expr Count(int operand) =>
        ArrayLowerer.RequirePassive(Operands[operand].AsScalar(Operation), Operation.Arguments[operand]);

    /// <summary>The arguments of a lambda that may take the element's position too.</summary>
    public static Value[] ArgumentsFor(Closure function, Value element, Expr? position) =>
        TakesPosition(function) ? [element, new Scalar(position!)] : [element];

    public static bool TakesPosition(Closure function) =>
        ((INamedTypeSymbol)function.Creation.Type!).DelegateInvokeMethod!.Parameters.Length == 2;
}
