using QepGen.LinearAlgebra.Sparse.Ordering;

namespace QepGen.Tests.LinearAlgebra.Sparse;

/// <summary>Runs the orderings to their ends.</summary>
internal static class Orders
{
    public static int[] ByDegree(Graph graph, List<int> last = null)
    {
        var ordering = new MinimumDegree(graph, last ?? []);
        while (ordering.Advance()) { }
        return ordering.Order;
    }

    public static int[] ByDissection(Graph graph, Separators method)
    {
        var dissection = new NestedDissection(graph, method);
        while (dissection.Advance()) { }
        return ByDegree(graph, dissection.Last);
    }
}
