namespace QepGen;

/// <summary>The settings of a <see cref="Batch"/>.</summary>
public sealed record BatchOptions
{
    /// <summary>How many threads solve, the caller's among them. By default one for each core.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// Told now and then how many scenarios are finished, and once more at the end. It runs on the threads that solve, but never
    /// twice at once, and the number only rises. If it throws, so does the batch.
    /// </summary>
    public Action<int>? OnProgress { get; init; }
}
