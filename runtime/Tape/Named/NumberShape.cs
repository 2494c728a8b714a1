using System.ComponentModel;
using System.Diagnostics;
using QepGen.Tape;

namespace QepGen.Generated;

/// <summary>One variable.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class NumberShape : Shape<double>
{
    NumberShape() { }

    /// <summary>The only one.</summary>
    public static NumberShape Instance { get; } = new();

    internal override ShapeFault? Inspect(double value, Inspection inspection)
    {
        inspection.Variables++;
        return null;
    }

    internal override int Count(double value) => 1;

    internal override double Write(double pattern, double old, ref NumberWriter writer) => writer.Next();

    internal override ShapeFault? Read(double value, double twin, ref NumberReader reader)
    {
        reader.Take(new ReadOnlySpan<double>(in value), (int)twin);
        return null;
    }

    internal override string? PathTo(double twin, int position) => twin == position ? "" : null;

    internal override void WriteBounds(double twin, Interval bounds, Span<double> lower, Span<double> upper)
    {
        lower[(int)twin] = bounds.Lower;
        upper[(int)twin] = bounds.Upper;
    }

    internal override int ListKeys(double twin, ReadOnlySpan<IndexSet?> sets) => 1;

    internal override void Split(double twin, IndexSet keys, List<int> sizes) =>
        throw new UnreachableException("The generator refuses to divide a single number among players.");
}
