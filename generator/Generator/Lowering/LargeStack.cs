using System.Runtime.ExceptionServices;

namespace QepGen.Generator.Lowering;

/// <summary>Runs work on a stack of a known size, since the compiler's threads have small ones.</summary>
internal static class LargeStack
{
    /// <summary>Enough for <see cref="Limits.NestedOperations"/>. Only the pages that are touched cost memory.</summary>
    const int StackBytes = 256 << 20;

    public static T Run<T>(Func<T> work)
    {
        T result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(RunAndCatch, StackBytes);
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;

        void RunAndCatch()
        {
            try
            {
                result = work();
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        }
    }
}
