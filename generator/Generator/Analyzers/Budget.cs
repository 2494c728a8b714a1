namespace QepGen.Generator.Analyzers;

/// <summary>Bounds an analysis by a count of steps, so that its result does not depend on the machine.</summary>
internal sealed class Budget(long steps, CancellationToken cancellation)
{
    /// <summary>Well within the stack that a model is read on.</summary>
    const int DeepestExpression = 60_000;

    long spent;

    /// <summary>Whether there is room for work that seldom finds anything.</summary>
    public bool IsAmple => spent < steps / 4;

    /// <exception cref="GaveUpException">There are no steps left, or the recursion is too deep.</exception>
    public void Spend(int depth = 0)
    {
        if (++spent > steps || depth > DeepestExpression)
            throw new GaveUpException();
        if (spent % 4096 == 0)
            cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>The result of the work; null if it gave up, and then nothing is claimed.</summary>
    public T? Try<T>(Func<T?> work)
        where T : class
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            return spent > steps ? null : work();
        }
        catch (GaveUpException)
        {
            return null;
        }
    }
}

internal sealed class GaveUpException : Exception;
