namespace QepGen.Generator.Lowering;

/// <summary>
/// What one reading of a method learns too late to use, such as that a loop changes a variable. The method is read again
/// until a reading learns nothing new. Findings only grow, so that comes soon.
/// </summary>
internal sealed class Findings
{
    readonly Dictionary<(int, object), int> keys = [];
    readonly HashSet<int> rolled = [];
    readonly Dictionary<int, IOperation> buffers = [];
    readonly Dictionary<(int Loop, int Slot), Shape> carried = [];

    /// <summary>Whether the current reading rests on something that it has since found to be false.</summary>
    public bool AreNew { get; set; }

    /// <summary>Whether the method may make passive objects. If not, all that it holds is the model's data, which it must not change.</summary>
    public bool MakesObjects { get; private set; }

    public void NoteObjects() => (AreNew, MakesObjects) = (AreNew || !MakesObjects, true);

    /// <summary>Names a symbol or a piece of syntax within one chain of calls.</summary>
    public int Key(int parent, object item)
    {
        if (!keys.TryGetValue((parent, item), out int key))
            keys[(parent, item)] = key = keys.Count + 1;
        return key;
    }

    public bool IsRolled(int loop) => rolled.Contains(loop);

    public void Roll(int loop) => AreNew |= rolled.Add(loop);

    /// <summary>The operation that writes an active value into the array that this variable holds or this expression makes.</summary>
    public IOperation? WriterOf(int array) => buffers.TryGetValue(array, out IOperation? writer) ? writer : null;

    /// <summary>False if it was known.</summary>
    public bool MakeBuffer(int array, IOperation writer)
    {
        if (buffers.ContainsKey(array))
            return false;
        buffers[array] = writer;
        return AreNew = true;
    }

    public Shape? Carried(int loop, Slot slot) =>
        carried.TryGetValue((loop, slot.Key), out Shape? shape) ? shape : null;

    public void Carry(int loop, Slot slot, Shape? shape)
    {
        Shape? known = Carried(loop, slot),
            joined = Shape.Common(known, shape);
        if (joined is null || joined == known)
            return;
        carried[(loop, slot.Key)] = joined;
        AreNew = true;
    }
}

/// <summary>Abandons a reading that cannot go on without what it has just found.</summary>
internal sealed class ReadAgainException : Exception;
