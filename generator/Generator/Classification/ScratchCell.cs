using QepGen.Generator.Ir;

namespace QepGen.Generator.Classification;

/// <summary>What is known of an address in scratch memory.</summary>
/// <param name="Buffer">The variable that its buffer was reserved as; null if it may lie in any.</param>
/// <param name="Offset">Null if it is not a constant.</param>
internal sealed record ScratchCell(Expr? Buffer, int? Offset)
{
    /// <summary>An address of more parts than this is taken to be unknown.</summary>
    const int MostParts = 100;

    /// <summary>An address is a buffer plus offsets, in any order.</summary>
    public static ScratchCell Of(Expr address, HashSet<Expr> buffers)
    {
        Expr? buffer = null;
        int? offset = 0;
        var pending = new Stack<Expr>([address]);
        for (int parts = 0; pending.Count > 0; parts++)
        {
            if (parts > MostParts)
                return new(null, null);
            Expr part = pending.Pop();
            if (part.Op == Op.Add)
                Array.ForEach(part.Operands, pending.Push);
            else if (buffers.Contains(part))
                buffer = part;
            else
                offset += part.IsConstant ? (int)part.Number : null;
        }
        return new(buffer, buffer is null ? null : offset);
    }

    public bool MayAlias(ScratchCell other)
    {
        if (Buffer is null || other.Buffer is null)
            return true;
        return Buffer == other.Buffer && (Offset is null || other.Offset is null || Offset == other.Offset);
    }
}
