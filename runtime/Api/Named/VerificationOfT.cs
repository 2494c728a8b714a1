namespace QepGen;

/// <summary>Whether anyone can do better than at a point, for a model whose point is the user's own type.</summary>
/// <typeparam name="T">The type of the point.</typeparam>
public sealed class Verification<T> : Verification
{
    internal Verification(Verification flat, T value)
        : base(flat) => Value = value;

    /// <summary>The <see cref="Verification.BestResponse"/> as a point.</summary>
    public T Value { get; }
}
