using QepGen.Generated;

namespace QepGen.Tape;

/// <summary>Calls a <c>[Bounds]</c> method that takes the user's type. The two values are kept, so later calls allocate nothing.</summary>
internal sealed class NamedBounds<T>(NamedPoint<T> point, Delegate method)
{
    readonly List<object> lowerObjects = [];
    readonly List<object> upperObjects = [];
    T lowerValue = default!;
    T upperValue = default!;

    /// <summary>Lets the user's method change these bounds.</summary>
    public void Set(Span<double> lower, Span<double> upper)
    {
        lowerValue = point.Write(lower, lowerValue, lowerObjects);
        upperValue = point.Write(upper, upperValue, upperObjects);
        if (method is BoundsSetter<T> byReference)
            byReference(ref lowerValue, ref upperValue);
        else
            ((Action<T, T>)method)(lowerValue, upperValue);

        ReadBack(lowerValue, lower, nameof(lower));
        ReadBack(upperValue, upper, nameof(upper));
    }

    void ReadBack(T value, Span<double> bounds, string side)
    {
        if (point.TryRead(value, bounds) is not { } fault)
            return;
        lowerObjects.Clear();
        upperObjects.Clear();
        throw new InvalidOperationException($"It changed the shape of '{side}': {fault.Describe(side)}.");
    }
}
