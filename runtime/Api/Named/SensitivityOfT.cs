namespace QepGen;

/// <summary>How an answer changes with a parameter, for a model whose point is the user's own type.</summary>
/// <typeparam name="T">The type of the point.</typeparam>
public sealed class Sensitivity<T> : Sensitivity
{
    internal Sensitivity(Sensitivity flat, T value)
        : base(flat) => Value = value;

    /// <summary>A point in which each variable holds its derivative.</summary>
    public T Value { get; }
}
