namespace QepGen;

/// <summary>What became of one scenario of a <see cref="Batch"/>: a value, or the exception that prevented it.</summary>
/// <typeparam name="T">What is kept of a scenario.</typeparam>
public readonly struct Outcome<T>
{
    readonly T? value;

    Outcome(T? value, Exception? error)
    {
        this.value = value;
        Error = error;
        HasValue = error is null;
    }

    /// <summary>Whether the scenario ran to its end. A solve that fails does so too: see <see cref="Solution.Status"/>.</summary>
    public bool HasValue { get; }

    /// <summary>The scenario's result.</summary>
    /// <exception cref="InvalidOperationException">There is none. The inner exception is the <see cref="Error"/>.</exception>
    public T Value =>
        HasValue ? value! : throw new InvalidOperationException($"This scenario has no value. {Error?.Message}", Error);

    /// <summary>What the scenario threw, or an <see cref="OperationCanceledException"/> if it never began; otherwise null.</summary>
    public Exception? Error { get; }

    /// <summary>The value, or the error's message.</summary>
    public override string ToString() => HasValue ? value?.ToString() ?? "" : $"No value: {Error?.Message}";

    internal static Outcome<T> FromValue(T value) => new(value, null);

    internal static Outcome<T> FromError(Exception error) => new(default, error);
}
