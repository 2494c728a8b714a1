using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

/// <summary>
/// The vertices that minimum degree postpones. Reading a dense vertex's list each time that a neighbour is eliminated
/// would take quadratic time. So it waits until the lowest degree is comparable with its own, when reading the list
/// costs no more than the elimination will.
/// </summary>
internal sealed class DenseVertices(QuotientGraph quotient, DegreeQueue queue, long denseDegree)
{
    const int DegreeGrowth = 4;

    readonly Vertex[] vertices = quotient.Vertices;
    readonly List<int> postponed = [];

    public int Count => postponed.Count;

    /// <summary>Whether it is time to <see cref="Readmit"/> some.</summary>
    public bool AreDue => postponed.Count > 0 && (queue.Count == 0 || vertices[queue.Peek()].Degree > denseDegree);

    /// <summary>Returns whether the vertex is dense.</summary>
    public bool TryPostpone(int vertex)
    {
        if (vertices[vertex].Length <= denseDegree)
            return false;
        vertices[vertex].State = VertexState.Postponed;
        postponed.Add(vertex);
        return true;
    }

    /// <summary>Raises the degree that makes a vertex dense, and queues those that no longer are.</summary>
    public void Readmit()
    {
        if (queue.Count == 0)
            denseDegree = Math.Max(denseDegree, postponed.Min(v => vertices[v].Length));
        denseDegree *= DegreeGrowth;

        List<int> admitted = postponed.FindAll(v => vertices[v].Length <= denseDegree);
        if (admitted.Count == 0)
            return;
        postponed.RemoveAll(v => vertices[v].Length <= denseDegree);

        int mark = quotient.BeginVisit();
        foreach (int v in admitted)
            PruneList(ref vertices[v], mark);
        AddElements(mark);
        foreach (int v in admitted)
        {
            vertices[v].Degree = ExactDegree(ref vertices[v]);
            queue.Add(v, vertices[v].Degree);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void PruneList(ref Vertex vertex, int mark)
    {
        Span<int> list = quotient.List(vertex);
        vertex.State = VertexState.Variable;
        vertex.Visit = mark;
        vertex.Length = 0;
        foreach (int u in list)
        {
            if (vertices[u].IsUneliminated)
                list[vertex.Length++] = u;
        }
    }

    /// <summary>Each element that holds a marked vertex stems from another neighbour of it, whose place in its list is free.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void AddElements(int mark)
    {
        int[] pool = quotient.Pool;
        for (int e = 0; e < vertices.Length; e++)
        {
            ref Vertex element = ref vertices[e];
            if (element.State != VertexState.Element || element.PostponedMembers == 0)
                continue;
            foreach (int v in quotient.List(element))
            {
                ref Vertex member = ref vertices[v];
                if (member.Visit != mark)
                    continue;
                pool[member.Start + member.Length++] = pool[member.Start + member.Elements];
                pool[member.Start + member.Elements++] = e;
                element.PostponedMembers--;
                element.Weight++;
            }
        }
    }

    int ExactDegree(ref Vertex variable)
    {
        Span<int> list = quotient.List(variable);
        variable.Visit = quotient.BeginVisit();
        int degree = UnvisitedWeight(list[variable.Elements..]);
        foreach (int e in list[..variable.Elements])
            degree += UnvisitedWeight(quotient.List(vertices[e]));
        return degree;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int UnvisitedWeight(Span<int> list)
    {
        int weight = 0;
        foreach (int v in list)
        {
            ref Vertex neighbour = ref vertices[v];
            if (!neighbour.IsUneliminated || neighbour.Visit == quotient.Visit)
                continue;
            neighbour.Visit = quotient.Visit;
            weight += neighbour.Weight;
        }
        return weight;
    }
}
