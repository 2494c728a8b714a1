using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>A local or a parameter in one call of its method, or a flag that the lowering adds.</summary>
/// <param name="order">Rises with each local made.</param>
/// <param name="key">The same in each pass over the method; see <see cref="DataFlowFacts"/>.</param>
/// <param name="name">The user's name for it.</param>
/// <param name="predicate">The condition on the point under which it was declared.</param>
internal sealed class Local(int order, int key, string name, Expr predicate)
{
    public int Order => order;
    public int Key => key;
    public string Name => name;
    public Expr Predicate => predicate;
    public ITypeSymbol? Type { get; init; }

    /// <summary>A local that changes and that a lambda captures stays one variable, which the lambda shares.</summary>
    public Expr? Shared { get; init; }
}
