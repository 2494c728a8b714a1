using System.Runtime.CompilerServices;
using Vertex = QepGen.LinearAlgebra.Sparse.Ordering.QuotientGraph.Vertex;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

// Reading a hub's list each time that a neighbour is eliminated would take quadratic time. So a hub sleeps until the lowest
// degree is comparable with its own, when reading the list costs no more than the elimination will.
internal sealed partial class MinimumDegree
{
    const int HubDegreeGrowth = 4;

    List<int> sleepers = [];

    void PutToSleep(int vertex)
    {
        vertices[vertex].Role = Role.Sleeper;
        sleepers.Add(vertex);
    }

    /// <summary>Raises the degree that makes a hub, wakes those that no longer are, and returns the new degree.</summary>
    long WakeHubs(long hubDegree)
    {
        if (queue.Count == 0)
        {
            int shortest = int.MaxValue;
            foreach (int v in sleepers)
                shortest = Math.Min(shortest, vertices[v].Length);
            hubDegree = Math.Max(hubDegree, shortest);
        }
        hubDegree *= HubDegreeGrowth;

        List<int> woken = [],
            rest = [];
        foreach (int v in sleepers)
            (vertices[v].Length <= hubDegree ? woken : rest).Add(v);
        sleepers = rest;
        if (woken.Count > 0)
            Wake(woken);
        return hubDegree;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Wake(List<int> woken)
    {
        // Each element that holds a sleeper stems from a different neighbour of it, whose place in the list it can take.
        int now = ++visit;
        foreach (int v in woken)
        {
            ref Vertex sleeper = ref vertices[v];
            Span<int> list = quotient.List(sleeper);
            (sleeper.Role, sleeper.Visit, sleeper.Length) = (Role.Variable, now, 0);
            foreach (int u in list)
            {
                if (vertices[u].Role <= Role.Sleeper)
                    list[sleeper.Length++] = u;
            }
        }

        int[] pool = quotient.Pool;
        for (int e = 0; e < vertices.Length; e++)
        {
            ref Vertex element = ref vertices[e];
            if (element.Role != Role.Element || element.Degree == 0)
                continue;
            foreach (int v in quotient.List(element))
            {
                ref Vertex member = ref vertices[v];
                if (member.Visit != now)
                    continue;
                pool[member.Start + member.Length++] = pool[member.Start + member.Elements];
                pool[member.Start + member.Elements++] = e;
                element.Degree--;
                element.Weight++;
            }
        }

        foreach (int v in woken)
            queue.Add(v, vertices[v].Degree = ExactDegree(ref vertices[v]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int ExactDegree(ref Vertex variable)
    {
        Span<int> list = quotient.List(variable);
        int degree = 0,
            now = variable.Visit = ++visit;
        for (int k = 0; k <= variable.Elements; k++)
        {
            foreach (int v in k < variable.Elements ? quotient.List(vertices[list[k]]) : list[k..])
            {
                ref Vertex neighbour = ref vertices[v];
                if (neighbour.Role > Role.Sleeper || neighbour.Visit == now)
                    continue;
                neighbour.Visit = now;
                degree += neighbour.Weight;
            }
        }
        return degree;
    }
}
