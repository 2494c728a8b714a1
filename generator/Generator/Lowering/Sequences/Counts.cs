using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Arithmetic on numbers of elements.</summary>
internal static class Counts
{
    public static Expr Least(this Graph graph, Expr a, Expr b) => graph.Select(graph.Less(b, a), b, a);

    /// <summary>LINQ takes a negative number of elements as none.</summary>
    public static Expr NotNegative(this Graph graph, Expr count) =>
        graph.Select(graph.Less(count, graph.Integer(0)), graph.Integer(0), count);
}
