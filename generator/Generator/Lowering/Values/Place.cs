using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Somewhere a value can be kept: what the left of an assignment, or a <c>ref</c>, stands for.</summary>
/// <param name="Read">Gives null before the first assignment.</param>
/// <param name="Write">Is told the operation that writes, for messages.</param>
/// <param name="Slot">The variable, if the place is a whole one.</param>
internal sealed record Place(Func<Value?> Read, Action<Value, IOperation> Write, Slot? Slot = null);

/// <summary>A local or a parameter in one call of its method, or a flag of ours.</summary>
/// <param name="order">Rises with each slot made.</param>
/// <param name="key">The same in each reading of the method; see <see cref="Findings"/>.</param>
/// <param name="name">The user's name for it.</param>
/// <param name="guard">The condition on the point under which it was declared.</param>
internal sealed class Slot(int order, int key, string name, Expr guard)
{
    public int Order => order;

    public int Key => key;

    public string Name => name;

    public Expr Guard => guard;

    public ITypeSymbol? Type { get; init; }

    /// <summary>A variable that a lambda captures and that changes stays one real local, which the lambda shares.</summary>
    public Expr? Pinned { get; init; }
}
