using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <param name="Negative">The negative pivots. A 2×2 pivot has one negative eigenvalue.</param>
/// <param name="Replaced">The pivots that were negligible, with all of their column.</param>
/// <param name="Exchanges">The pivots of LU that were taken off the diagonal, each by one exchange of rows.</param>
internal record struct PivotCounts(int Negative, int Replaced, int Exchanges);

/// <summary>The pivots that one thread has taken, and the work that it has done since it last asked whether to stop.</summary>
internal sealed class PivotLog(Interruption interruption, bool mayAsk)
{
    /// <summary>About the root of the precision, which balances the change to the matrix against the growth that it allows.</summary>
    public const double Replacement = 1e-8;

    const long WorkBetweenQuestions = 1 << 22;

    public PivotCounts Counts;
    long work;

    public bool IsStopped => interruption.IsStopped;

    public void Reset()
    {
        work = 0;
        Counts = default;
    }

    /// <summary>Counts work, in multiply-adds. False if the factorisation must stop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Continue(long operations)
    {
        work += operations;
        if (work >= WorkBetweenQuestions && mayAsk)
        {
            work = 0;
            interruption.Ask();
        }
        return !IsStopped;
    }

    /// <summary>Records a pivot and returns its reciprocal. One that is not finite stops the factorisation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Invert(double pivot)
    {
        if (!double.IsFinite(pivot))
            interruption.IsStopped = true;
        Counts.Negative += pivot < 0 ? 1 : 0;
        return 1 / pivot;
    }
}
