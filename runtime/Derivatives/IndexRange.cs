namespace QepGen.Derivatives;

/// <summary>The indices from <paramref name="first"/> up to, and without, <paramref name="end"/>.</summary>
internal readonly struct IndexRange(int first, int end)
{
    public readonly int First = first;
    public readonly int End = end;
}
