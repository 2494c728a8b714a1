namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>Tells the threads of a factorisation that it must stop.</summary>
internal sealed class Interruption
{
    volatile bool isStopped;

    public Func<bool>? Interrupted { get; set; }

    public bool IsStopped
    {
        get => isStopped;
        set => isStopped = value;
    }

    /// <summary>Only the thread that started the factorisation may ask. If the question throws, the others stop too.</summary>
    public void Ask()
    {
        if (isStopped || Interrupted is null)
            return;
        bool mustStop = true;
        try
        {
            mustStop = Interrupted();
        }
        finally
        {
            if (mustStop)
                isStopped = true;
        }
    }
}
