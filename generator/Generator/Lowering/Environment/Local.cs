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

    /// <summary>The result of a lambda has no name, and the range variables of a query share one that C# cannot spell.</summary>
    public string Name { get; } = name is [] or ['<', ..] ? "value" : name;

    public Expr Predicate => predicate;
    public ITypeSymbol? Type { get; init; }

    /// <summary>
    /// Whether it is a counter or an exit of a query. No result reads it once an older jump has left the query, so it need not
    /// stop at such a jump on the point, and can stay passive.
    /// </summary>
    public bool RunsOn { get; set; }

    /// <summary>Whether a lambda captures it, and something assigns it after its declaration.</summary>
    public bool ChangesOnceCaptured { get; init; }

    /// <summary>If that lambda is passed through, the local stays one variable, which the lambda shares.</summary>
    public Expr? Shared { get; init; }
}
