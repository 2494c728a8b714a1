namespace QepGen.Derivatives.Programs;

/// <summary>Goes through the instructions of some segments one by one, with their loops unrolled. It allocates nothing.</summary>
internal struct InstructionEnumerator(Segment[] segments)
{
    // Where the next instruction is: the segment, the instruction or loop within it, and the pass of that loop.
    int segment;
    int index;
    int pass;

    public Instruction Current { get; private set; }

    public readonly InstructionEnumerator GetEnumerator() => this;

    public bool MoveNext()
    {
        for (; segment < segments.Length; segment++)
        {
            Instruction[] listed = segments[segment].Listed;
            if (index < listed.Length)
            {
                Current = listed[index++];
                return true;
            }
            if (segments[segment].Loops is { } loops && index < loops.Length)
            {
                TakePass(loops[index]);
                return true;
            }
            index = 0;
        }
        return false;
    }

    void TakePass(in StridedLoop loop)
    {
        Current = loop[pass++];
        if (pass < loop.Passes)
            return;
        pass = 0;
        index++;
    }
}
