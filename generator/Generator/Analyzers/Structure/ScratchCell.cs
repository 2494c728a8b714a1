using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>What is known of an address in scratch memory.</summary>
/// <param name="Buffer">The variable that its buffer was reserved as; null if it may lie in any.</param>
/// <param name="Offset">Null if it is not a constant.</param>
internal readonly record struct ScratchCell(Expr? Buffer, int? Offset)
{
    public static ScratchCell Of(Expr address, HashSet<Expr> buffers)
    {
        // An address is a buffer plus offsets, in any order.
        (Expr? buffer, int? offset) = (null, 0);
        var pending = new Stack<Expr>([address]);
        for (int parts = 0; pending.Count > 0; parts++)
        {
            Expr part = pending.Pop();
            if (parts > 100)
                return new(null, null);
            if (part.Op == Op.Add)
                Array.ForEach(part.Operands, pending.Push);
            else if (buffers.Contains(part))
                buffer = part;
            else
                offset += part.IsConstant ? (int)part.Number : null;
        }
        return new(buffer, buffer is null ? null : offset);
    }

    public bool MayBe(ScratchCell other) =>
        Buffer is null
        || other.Buffer is null
        || Buffer == other.Buffer && (Offset is null || other.Offset is null || Offset == other.Offset);
}
