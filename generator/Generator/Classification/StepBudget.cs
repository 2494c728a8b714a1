namespace QepGen.Generator.Classification;

/// <summary>Bounds an analysis by a count of steps, so that its result does not depend on the machine.</summary>
internal sealed class StepBudget(long steps, CancellationToken cancellation)
{
    /// <summary>Well within the stack that a model is read on.</summary>
    const int DeepestExpression = 60_000;

    const int StepsBetweenCancellations = 4096;

    long spent;

    /// <summary>Whether three quarters are left, so that there is room for work that seldom finds anything.</summary>
    public bool IsAmple => spent < steps / 4;

    /// <exception cref="BudgetExhaustedException">There are no steps left, or the recursion is too deep.</exception>
    public void Spend(int depth = 0)
    {
        spent++;
        if (spent > steps || depth > DeepestExpression)
            throw new BudgetExhaustedException();
        if (spent % StepsBetweenCancellations == 0)
            cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>The result of the work; null if the steps ran out, and then nothing is claimed.</summary>
    public T? Try<T>(Func<T?> work)
        where T : class
    {
        T? result = null;
        Run(() => result = work());
        return result;
    }

    /// <summary>Does as much of the work as the steps allow.</summary>
    public void Run(Action work)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            if (spent <= steps)
                work();
        }
        catch (BudgetExhaustedException)
        {
            // What was found so far stands.
        }
    }
}

internal sealed class BudgetExhaustedException : Exception;
