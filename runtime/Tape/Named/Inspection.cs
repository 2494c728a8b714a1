namespace QepGen.Tape;

/// <summary>What has been seen so far of a value that the user made.</summary>
internal sealed class Inspection
{
    readonly HashSet<object> seen = new(ReferenceEqualityComparer.Instance);

    public IReadOnlySet<object> Objects => seen;

    public long Variables { get; set; }

    /// <summary>A fault if the object was reached before, by another way or round a cycle.</summary>
    public ShapeFault? Visit(object holder) =>
        seen.Add(holder)
            ? null
            : new ShapeFault("is an object that was reached before", "Make a new object for each place.");
}
