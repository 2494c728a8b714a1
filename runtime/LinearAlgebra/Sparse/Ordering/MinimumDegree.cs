using System.Runtime.CompilerServices;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

/// <summary>The approximate minimum degree order of Amestoy, Davis and Duff, found a slice at a time.</summary>
internal sealed class MinimumDegree
{
    // The members of elements that one slice handles, which takes a few milliseconds.
    const int SliceWork = 1 << 15;

    readonly QuotientGraph quotient;
    readonly Vertex[] vertices;
    readonly DegreeQueue queue;
    readonly DenseVertices dense;
    readonly int lastCount;

    // Variables that were merged form a ring, and are eliminated together.
    readonly int[] nextMerged;
    readonly int[] hashHeads;
    readonly int[] nextWithHash;
    int ordered;

    /// <param name="graph">The graph.</param>
    /// <param name="last">The vertices with which the order must end.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MinimumDegree(Graph graph, List<int> last)
    {
        quotient = new QuotientGraph(graph);
        vertices = quotient.Vertices;
        queue = new DegreeQueue(graph.Size);
        dense = new DenseVertices(quotient, queue, graph.DenseDegree);
        Order = new int[graph.Size];
        nextMerged = new int[graph.Size];
        hashHeads = GC.AllocateUninitializedArray<int>(2 * graph.Size);
        nextWithHash = new int[graph.Size];

        lastCount = last.Count;
        last.CopyTo(Order, graph.Size - lastCount);
        foreach (int v in last)
            vertices[v].State = VertexState.Postponed;
        for (int v = vertices.Length - 1; v >= 0; v--)
        {
            nextMerged[v] = v;
            if (vertices[v].State == VertexState.Variable && !dense.TryPostpone(v))
                queue.Add(v, vertices[v].Degree);
        }
    }

    /// <summary>The vertices in the order of their elimination, once <see cref="Advance"/> has returned false.</summary>
    public int[] Order { get; }

    /// <summary>The size of the largest element so far. The factors hold a dense block of that size.</summary>
    public int LargestClique { get; private set; }

    /// <summary>Does a slice of the work, and returns whether any is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Advance()
    {
        int work = 0;
        while (ordered < Order.Length - lastCount)
        {
            if (work > SliceWork)
                return true;
            if (dense.AreDue)
                dense.Readmit();
            else
                work += 1 + Eliminate(queue.Peek());
        }
        return false;
    }

    /// <summary>Returns the number of members that the new element had.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int Eliminate(int pivot)
    {
        ref Vertex element = ref vertices[pivot];
        queue.Remove(pivot, element.Degree);
        Emit(pivot);
        Span<int> members = FormElement(ref element);
        LargestClique = Math.Max(LargestClique, element.Weight);
        if (element.Weight == 0)
            return members.Length;

        MeasureOverlaps(members);
        foreach (int v in members)
        {
            if (vertices.At(v).State == VertexState.Variable)
                Update(v, pivot);
        }
        MergeIndistinguishable(members);

        int kept = 0;
        int uneliminated = Order.Length - ordered;
        int inElement = element.Weight + element.PostponedMembers;
        foreach (int v in members)
        {
            ref Vertex member = ref vertices.At(v);
            if (member.State == VertexState.Absorbed)
                continue;
            members[kept++] = v;
            if (member.State == VertexState.Postponed)
                continue;
            member.Degree = Math.Min(member.Degree + inElement, uneliminated) - member.Weight;
            queue.Add(v, member.Degree);
        }
        element.Length = kept;
        return members.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void Emit(int variable)
    {
        int v = variable;
        do
        {
            Order[ordered++] = v;
            v = nextMerged[v];
        } while (v != variable);
    }

    /// <summary>Turns the pivot into an element of all its neighbours, which absorbs the elements that it was in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    Span<int> FormElement(ref Vertex pivot)
    {
        Span<int> members = quotient.BeginList();
        Span<int> list = quotient.List(pivot);
        quotient.BeginVisit();
        pivot.State = VertexState.Element;
        pivot.Weight = 0;
        pivot.PostponedMembers = 0;
        int count = 0;
        foreach (int e in list[..pivot.Elements])
        {
            ref Vertex older = ref vertices.At(e);
            if (older.State == VertexState.Absorbed)
                continue;
            older.State = VertexState.Absorbed;
            count = AddMembers(ref pivot, quotient.List(older), members, count);
        }
        count = AddMembers(ref pivot, list[pivot.Elements..], members, count);
        quotient.EndList(ref pivot, count);
        return members[..count];
    }

    /// <summary>Returns the new number of members.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    int AddMembers(ref Vertex element, Span<int> candidates, Span<int> members, int count)
    {
        int visit = quotient.Visit;
        foreach (int v in candidates)
        {
            ref Vertex member = ref vertices.At(v);
            if (!member.IsUneliminated || member.Visit == visit)
                continue;
            member.Visit = visit;
            members[count++] = v;
            if (member.State == VertexState.Postponed)
                element.PostponedMembers++;
            else
                element.Weight += member.Weight;
        }
        return count;
    }

    /// <summary>Finds, for each element that meets the new one, its weight outside the new one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void MeasureOverlaps(Span<int> members)
    {
        Vertex[] all = vertices;
        int visit = quotient.Visit;
        foreach (int v in members)
        {
            ref Vertex member = ref all.At(v);
            if (member.State == VertexState.Postponed)
                continue;
            queue.Remove(v, member.Degree);
            int weight = member.Weight;
            foreach (int e in quotient.Pool.AsSpan(member.Start, member.Elements))
            {
                ref Vertex element = ref all.At(e);
                element.WeightOutside = (element.Visit == visit ? element.WeightOutside : element.Weight) - weight;
                element.Visit = visit;
            }
        }
    }

    /// <summary>Prunes a member's list of what the new element covers, and bounds its degree outside that element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Update(int variable, int pivot)
    {
        Vertex[] all = vertices;
        ref Vertex member = ref all.At(variable);
        ref Vertex newest = ref all.At(pivot);
        Span<int> list = quotient.List(member);
        int visit = quotient.Visit;
        int kept = 0;
        int hash = 0;
        long outside = 0;
        long postponed = 0;
        foreach (int e in list[..member.Elements])
        {
            // An element that lies within the new one is absorbed.
            ref Vertex element = ref all.At(e);
            if ((element.WeightOutside | element.PostponedMembers) == 0)
                element.State = VertexState.Absorbed;
            if (element.State == VertexState.Absorbed)
                continue;
            outside += element.WeightOutside;
            postponed += element.PostponedMembers;
            hash += e;
            list[kept++] = e;
        }
        int elements = kept;
        foreach (int v in list[member.Elements..])
        {
            ref Vertex neighbour = ref all.At(v);
            if (!neighbour.IsUneliminated || neighbour.Visit == visit)
                continue;
            outside += neighbour.Weight;
            hash += v;
            list[kept++] = v;
        }

        if (kept == 0)
        {
            // It has no neighbour that the pivot lacked, so eliminating it now adds no fill.
            member.State = VertexState.Absorbed;
            newest.Weight -= member.Weight;
            Emit(variable);
            return;
        }
        list[kept] = list[elements];
        list[elements] = pivot;
        member.Elements = elements + 1;
        member.Length = kept + 1;
        member.Hash = hash;
        int postponedOutside = dense.Count + lastCount - newest.PostponedMembers;
        member.Degree = (int)Math.Min(member.Degree, outside + Math.Min(postponed, postponedOutside));
    }

    /// <summary>Merges the members that have the same list into supervariables.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void MergeIndistinguishable(Span<int> members)
    {
        const uint Mixer = 0x9E3779B1;
        const int None = -1;
        Span<int> heads = hashHeads.AsSpan(0, 2 * members.Length);
        heads.Fill(None);
        foreach (int v in members)
        {
            ref Vertex member = ref vertices.At(v);
            if (member.State != VertexState.Variable)
                continue;
            ref int head = ref heads[(int)((uint)member.Hash * Mixer * (ulong)heads.Length >> 32)];
            int twin = head;
            while (twin != None && !(vertices.At(twin).Hash == member.Hash && HaveSameList(member, vertices[twin])))
                twin = nextWithHash[twin];
            if (twin == None)
            {
                nextWithHash[v] = head;
                head = v;
                continue;
            }

            // Swapping two successors joins two rings.
            vertices[twin].Weight += member.Weight;
            member.State = VertexState.Absorbed;
            (nextMerged[v], nextMerged[twin]) = (nextMerged[twin], nextMerged[v]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    bool HaveSameList(in Vertex first, in Vertex second)
    {
        if (first.Length != second.Length)
            return false;
        int visit = quotient.BeginVisit();
        foreach (int v in quotient.List(first))
            vertices.At(v).Visit = visit;
        foreach (int v in quotient.List(second))
        {
            if (vertices.At(v).Visit != visit)
                return false;
        }
        return true;
    }
}
