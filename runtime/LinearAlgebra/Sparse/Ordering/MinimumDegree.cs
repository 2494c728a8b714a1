using System.Runtime.CompilerServices;
using Vertex = QepGen.LinearAlgebra.Sparse.Ordering.QuotientGraph.Vertex;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

/// <summary>The approximate minimum degree order of Amestoy, Davis and Duff.</summary>
internal sealed partial class MinimumDegree
{
    readonly QuotientGraph quotient;
    readonly Vertex[] vertices;
    readonly DegreeQueue queue;

    // Variables that were merged form a ring, and are eliminated together.
    readonly int[] order,
        nextMerged;
    readonly int[] hashHeads,
        nextWithHash;
    int ordered,
        lastCount,
        visit;

    MinimumDegree(Graph graph)
    {
        quotient = new QuotientGraph(graph);
        vertices = quotient.Vertices;
        queue = new DegreeQueue(graph.Size);
        (order, nextMerged) = (new int[graph.Size], new int[graph.Size]);
        (hashHeads, nextWithHash) = (new int[2 * graph.Size], new int[graph.Size]);
    }

    /// <summary>The vertices in the order of their elimination, which ends with those given.</summary>
    public static int[] Order(Graph graph, List<int> last) => new MinimumDegree(graph).Run(graph.HubDegree, last);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int[] Run(long hubDegree, List<int> last)
    {
        lastCount = last.Count;
        last.CopyTo(order, order.Length - lastCount);
        foreach (int v in last)
            vertices[v].Role = Role.Sleeper;
        for (int v = vertices.Length - 1; v >= 0; v--)
        {
            nextMerged[v] = v;
            if (vertices[v].Role == Role.Sleeper)
                continue;
            if (vertices[v].Length > hubDegree)
                PutToSleep(v);
            else
                queue.Add(v, vertices[v].Degree);
        }
        while (ordered < order.Length - lastCount)
        {
            if (sleepers.Count > 0 && (queue.Count == 0 || vertices[queue.Peek()].Degree > hubDegree))
                hubDegree = WakeHubs(hubDegree);
            else
                Eliminate(queue.Peek());
        }
        return order;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Eliminate(int pivot)
    {
        ref Vertex element = ref vertices[pivot];
        queue.Remove(pivot, element.Degree);
        Emit(pivot);
        Span<int> members = FormElement(ref element);
        if (element.Weight == 0)
            return;

        MeasureOverlaps(members);
        foreach (int v in members)
        {
            if (vertices[v].Role == Role.Variable)
                Update(v, pivot);
        }
        MergeTwins(members);

        int kept = 0;
        foreach (int v in members)
        {
            ref Vertex member = ref vertices[v];
            if (member.Role == Role.Gone)
                continue;
            members[kept++] = v;
            if (member.Role == Role.Sleeper)
                continue;
            member.Degree =
                Math.Min(member.Degree + element.Weight + element.Degree, order.Length - ordered) - member.Weight;
            queue.Add(v, member.Degree);
        }
        element.Length = kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void Emit(int variable)
    {
        int v = variable;
        do
        {
            order[ordered++] = v;
            v = nextMerged[v];
        } while (v != variable);
    }

    /// <summary>Turns the pivot into an element of all its neighbours, which absorbs the elements that it was in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    Span<int> FormElement(ref Vertex pivot)
    {
        Span<int> members = quotient.BeginList(),
            list = quotient.List(pivot);
        int count = 0,
            weight = 0,
            asleep = 0,
            now = ++visit;
        pivot.Role = Role.Element;
        for (int k = 0; k <= pivot.Elements; k++)
        {
            Span<int> candidates = list[pivot.Elements..];
            if (k < pivot.Elements)
            {
                ref Vertex absorbed = ref vertices[list[k]];
                if (absorbed.Role == Role.Gone)
                    continue;
                absorbed.Role = Role.Gone;
                candidates = quotient.List(absorbed);
            }
            foreach (int v in candidates)
            {
                ref Vertex member = ref vertices[v];
                if (member.Role > Role.Sleeper || member.Visit == now)
                    continue;
                member.Visit = now;
                members[count++] = v;
                if (member.Role == Role.Sleeper)
                    asleep++;
                else
                    weight += member.Weight;
            }
        }
        quotient.EndList(ref pivot, count);
        (pivot.Weight, pivot.Degree) = (weight, asleep);
        return members[..count];
    }

    /// <summary>Finds, for each element that meets the new one, its weight outside the new one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void MeasureOverlaps(Span<int> members)
    {
        foreach (int v in members)
        {
            ref Vertex member = ref vertices[v];
            if (member.Role == Role.Sleeper)
                continue;
            queue.Remove(v, member.Degree);
            foreach (int e in quotient.Pool.AsSpan(member.Start, member.Elements))
            {
                ref Vertex element = ref vertices[e];
                if (element.Visit != visit)
                    (element.Visit, element.Scratch) = (visit, element.Weight);
                element.Scratch -= member.Weight;
            }
        }
    }

    /// <summary>Prunes a member's list of what the new element covers, and bounds its degree outside that element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Update(int variable, int pivot)
    {
        ref Vertex member = ref vertices[variable],
            newest = ref vertices[pivot];
        Span<int> list = quotient.List(member);
        int kept = 0,
            hash = 0;
        long outside = 0,
            asleep = 0;
        foreach (int e in list[..member.Elements])
        {
            ref Vertex element = ref vertices[e];
            if (element.Scratch == 0 && element.Degree == 0)
                element.Role = Role.Gone;
            if (element.Role == Role.Gone)
                continue;
            outside += element.Scratch;
            asleep += element.Degree;
            hash += list[kept++] = e;
        }
        int elements = kept;
        foreach (int v in list[member.Elements..])
        {
            ref Vertex neighbour = ref vertices[v];
            if (neighbour.Role > Role.Sleeper || neighbour.Visit == visit)
                continue;
            outside += neighbour.Weight;
            hash += list[kept++] = v;
        }

        if (kept == 0)
        {
            // It has no neighbour that the pivot lacked, so eliminating it now adds no fill.
            member.Role = Role.Gone;
            newest.Weight -= member.Weight;
            Emit(variable);
            return;
        }
        list[kept] = list[elements];
        list[elements] = pivot;
        (member.Elements, member.Length, member.Scratch) = (elements + 1, kept + 1, hash);
        member.Degree = (int)
            Math.Min(member.Degree, outside + Math.Min(asleep, sleepers.Count + lastCount - newest.Degree));
    }

    /// <summary>Merges the members that have the same list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void MergeTwins(Span<int> members)
    {
        Span<int> heads = hashHeads.AsSpan(0, 2 * members.Length);
        heads.Fill(-1);
        foreach (int v in members)
        {
            ref Vertex member = ref vertices[v];
            if (member.Role != Role.Variable)
                continue;
            ref int head = ref heads[(int)((uint)member.Scratch * 0x9E3779B1u * (ulong)heads.Length >> 32)];
            int twin = head;
            while (twin >= 0 && !(vertices[twin].Scratch == member.Scratch && HaveSameList(member, vertices[twin])))
                twin = nextWithHash[twin];
            if (twin < 0)
            {
                (nextWithHash[v], head) = (head, v);
                continue;
            }
            vertices[twin].Weight += member.Weight;
            member.Role = Role.Gone;
            (nextMerged[v], nextMerged[twin]) = (nextMerged[twin], nextMerged[v]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    bool HaveSameList(in Vertex first, in Vertex second)
    {
        if (first.Length != second.Length)
            return false;
        int now = ++visit;
        foreach (int v in quotient.List(first))
            vertices[v].Visit = now;
        foreach (int v in quotient.List(second))
        {
            if (vertices[v].Visit != now)
                return false;
        }
        return true;
    }
}
