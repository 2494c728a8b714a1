namespace QepGen.Generator.Lowering;

/// <summary>
/// What one pass over a method learns too late to use, such as that a loop changes a local. The method is lowered again
/// until a pass learns nothing new. Facts only grow, so that fixed point comes soon.
/// </summary>
internal sealed class DataFlowFacts
{
    readonly Dictionary<(int Parent, object Item), int> keys = [];
    readonly HashSet<int> keptLoops = [];
    readonly HashSet<int> inlinedDelegates = [];
    readonly HashSet<int> sharedLocals = [];
    readonly HashSet<int> unshareableLocals = [];
    readonly Dictionary<int, IOperation> scratchWriters = [];
    readonly Dictionary<(int Loop, int Local), AbstractType> carriedTypes = [];

    /// <summary>Whether the current pass rests on something that it has since found to be false.</summary>
    public bool HaveGrown { get; set; }

    /// <summary>Whether the method may make passive objects. If not, all that it holds is the model's data.</summary>
    public bool MakesObjects { get; private set; }

    public void NoteObjects()
    {
        HaveGrown |= !MakesObjects;
        MakesObjects = true;
    }

    /// <summary>Names a symbol or a piece of syntax within one chain of calls.</summary>
    public int Key(int parent, object item)
    {
        if (keys.TryGetValue((parent, item), out int known))
            return known;

        int key = keys.Count + 1;
        keys.Add((parent, item), key);
        return key;
    }

    /// <summary>Whether the loop is known not to unroll.</summary>
    public bool IsKept(int loop) => keptLoops.Contains(loop);

    public void Keep(int loop) => HaveGrown |= keptLoops.Add(loop);

    /// <summary>Whether a delegate that could be passed through is called with an active value, and so is inlined instead.</summary>
    public bool IsInlined(int creation) => inlinedDelegates.Contains(creation);

    /// <summary>Returns false if that was known. What followed from the passing through is learnt anew.</summary>
    public bool NoteInlined(int creation)
    {
        if (!inlinedDelegates.Add(creation))
            return false;

        MakesObjects = false;
        sharedLocals.Clear();
        HaveGrown = true;
        return true;
    }

    /// <summary>Whether a lambda that is passed through captures the local, which changes.</summary>
    public bool IsShared(int local) => sharedLocals.Contains(local) && !IsUnshareable(local);

    public void NoteShared(int local) => HaveGrown |= sharedLocals.Add(local);

    /// <summary>Whether the local comes to depend on the point, so that no lambda that captures it can be passed through.</summary>
    public bool IsUnshareable(int local) => unshareableLocals.Contains(local);

    public void NoteUnshareable(int local) => HaveGrown |= unshareableLocals.Add(local);

    /// <summary>The operation that writes an active value into the array that this local holds or this expression makes.</summary>
    public IOperation? WriterOf(int array) => scratchWriters.TryGetValue(array, out IOperation? writer) ? writer : null;

    /// <summary>Notes that the array must live in scratch memory. Returns false if that was known.</summary>
    public bool NoteScratch(int array, IOperation writer)
    {
        if (scratchWriters.ContainsKey(array))
            return false;

        scratchWriters.Add(array, writer);
        HaveGrown = true;
        return true;
    }

    /// <summary>The type in which the loop carries the local between iterations; null if the loop does not change it.</summary>
    public AbstractType? CarriedType(int loop, Local local) =>
        carriedTypes.TryGetValue((loop, local.Key), out AbstractType? type) ? type : null;

    public void NoteCarried(int loop, Local local, AbstractType? type)
    {
        AbstractType? known = CarriedType(loop, local);
        AbstractType? joined = AbstractType.Join(known, type);
        if (joined is null || joined == known)
            return;

        carriedTypes[(loop, local.Key)] = joined;
        HaveGrown = true;
    }
}

/// <summary>Abandons a pass that cannot go on without the fact that it has just found.</summary>
internal sealed class RestartException : Exception;
