using System.ComponentModel;
using QepGen.Tape;

namespace QepGen.Generated;

/// <summary>The user's <c>[Bounds]</c> method, where it takes the point by reference.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate void BoundsSetter<T>(ref T lower, ref T upper);

/// <summary>A point of a known type.</summary>
/// <param name="name">What stands before an index of the whole value, such as "x".</param>
/// <param name="source">The user's code that gives the value, for messages.</param>
/// <param name="shape">Where the type holds variables.</param>
/// <param name="create">Gives the value, which is only read.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class NamedPoint<T>(string name, string source, Shape<T> shape, Func<T> create) : NamedPoint
{
    // Null until a value has been read.
    Type? model;

    /// <summary>A value in which each double holds its own position.</summary>
    public T Twin { get; private set; } = default!;

    /// <summary>The user's <c>[Bounds]</c> method: an <c>Action&lt;T, T&gt;</c> or a <see cref="BoundsSetter{T}"/>.</summary>
    public Delegate? Bounds { get; init; }

    internal override Delegate? BoundsMethod => Bounds;

    IReadOnlyList<Member<T>>? Members => (shape as CompositeShape<T>)?.Members;

    internal override void Open(Type model)
    {
        T value = Create(model);
        if (!typeof(T).IsValueType && value is null)
            throw new ArgumentException($"The value of {Origin(model)} is null.");

        var inspection = new Inspection();
        if (shape.Inspect(value, inspection) is { } fault)
            throw new ArgumentException($"In {Origin(model)}, {fault.Describe(name)}. {fault.Advice}".TrimEnd());

        var positions = new NumberWriter([]);
        Twin = shape.Write(value, default!, ref positions);
        Values = new double[checked((int)inspection.Variables)];
        Read(value, Values, source);

        int[] offsets = new int[(Members?.Count ?? 1) + 1];
        for (int member = 1; member < offsets.Length; member++)
            offsets[member] = offsets[member - 1] + (Members?[member - 1].Count(Twin) ?? Count);
        Offsets = offsets;
        this.model = model;
    }

    // A fault is left for Open to report.
    internal override IReadOnlySet<object> Objects()
    {
        var inspection = new Inspection();
        shape.Inspect(create(), inspection);
        return inspection.Objects;
    }

    internal override double[] RequireSameShape()
    {
        double[] numbers = new double[Count];
        if (TryRead(Create(model!), numbers) is { } fault)
            throw new InvalidOperationException(
                $"The shape of {Origin(model!)} has changed: {fault.Describe(name)}. A solver keeps its variables, so create a new one."
            );
        return numbers;
    }

    /// <summary>A new value with these numbers.</summary>
    internal T Make(ReadOnlySpan<double> x) => Write(x, default!, null);

    internal override object MakeObject(ReadOnlySpan<double> x) => Make(x)!;

    /// <summary>A value with these numbers, in those objects of the old one that are among the owned.</summary>
    internal T Write(ReadOnlySpan<double> x, T old, List<object>? owned)
    {
        var writer = new NumberWriter(x[..Count], owned);
        return shape.Write(Twin, old, ref writer);
    }

    /// <summary>Copies the numbers of a value that must have the model's shape.</summary>
    /// <exception cref="ArgumentException">It has another.</exception>
    internal void Read(T value, Span<double> x, string argument)
    {
        if (TryRead(value, x) is { } fault)
            throw new ArgumentException($"The shape is not the model's: {fault.Describe(argument)}.", argument);
    }

    /// <summary>The same, giving the fault.</summary>
    internal ShapeFault? TryRead(T value, Span<double> x)
    {
        var reader = new NumberReader(x, isExact: true);
        return shape.Read(value, Twin, ref reader);
    }

    /// <summary>Copies the numbers whose indices and keys the model has too. The others are the default start's.</summary>
    /// <exception cref="ArgumentException">There are none.</exception>
    internal void ReadStart(T start, Span<double> x, string argument)
    {
        if (!typeof(T).IsValueType && start is null)
            throw new ArgumentNullException(argument);

        Start.CopyTo(x);
        var reader = new NumberReader(x, isExact: false);
        shape.Read(start, Twin, ref reader);
        if (reader.Taken == 0 && Count > 0)
            throw new ArgumentException(
                $"The start has none of the model's variables: {TryRead(start, x)!.Describe(argument)}. It is matched by index and key.",
                argument
            );
    }

    internal override string NameOf(int variable) => ShapeFault.Place(name, shape.PathTo(Twin, variable)!);

    internal override void WriteBounds(Interval bounds, Span<double> lower, Span<double> upper) =>
        shape.WriteBounds(Twin, bounds, lower, upper);

    internal override BoundsSetter? FlatBounds(object? target = null)
    {
        if (Bounds is null)
            return null;
        Delegate method = target is null ? Bounds : Bounds.Method.CreateDelegate(Bounds.GetType(), target);
        return new NamedBounds<T>(this, method).Set;
    }

    internal override void ListKeys(int member, ReadOnlySpan<IndexSet?> sets)
    {
        if (Members is { } members)
            members[member].ListKeys(Twin, sets);
        else
            shape.ListKeys(Twin, sets);
    }

    internal override void Split(int member, IndexSet keys, List<int> sizes)
    {
        if (Members is { } members)
            members[member].Split(Twin, keys, sizes);
        else
            shape.Split(Twin, keys, sizes);
    }

    string Origin(Type model) => $"{source} of {SourceNames.Of(model)}";

    T Create(Type model)
    {
        try
        {
            return create();
        }
        catch (Exception cause) when (cause is not OutOfMemoryException)
        {
            throw UserCodeFailure.At(Origin(model), cause);
        }
    }
}
