using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>What a factorisation has met so far, and whether it must stop.</summary>
internal sealed class Progress
{
    /// <summary>An entry of the equilibrated matrix that is no larger cannot be told from rounding errors.</summary>
    public const double Negligible = 3e-14;

    /// <summary>About the square root of the precision, which balances the change to the matrix against the growth that it allows.</summary>
    public const double Replacement = 1e-8;

    const long WorkBetweenQuestions = 1 << 22;

    long work;

    public Func<bool>? Interrupted { get; set; }

    /// <summary>A pivot on the diagonal is good enough with this share of the largest entry in its column.</summary>
    public double DiagonalQuality { get; set; }

    public bool Stopped { get; private set; }

    public int ReplacedPivots { get; private set; }

    public int NegativePivots { get; private set; }

    /// <summary>How many pivots were taken off the diagonal, each by one exchange of rows.</summary>
    public int Exchanges { get; set; }

    public void Reset() => (work, Stopped, ReplacedPivots, NegativePivots, Exchanges) = (0, false, 0, 0, 0);

    /// <summary>Counts work, in multiply-adds. False if the factorisation must stop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Continue(long operations)
    {
        if ((work += operations) >= WorkBetweenQuestions)
            Ask();
        return !Stopped;
    }

    /// <summary>Records a pivot, or its replacement if it is negligible, and returns the reciprocal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Invert(double pivot)
    {
        if (Math.Abs(pivot) <= Negligible)
        {
            pivot = Replacement;
            ReplacedPivots++;
        }
        if (!double.IsFinite(pivot))
            Stopped = true;
        NegativePivots += pivot < 0 ? 1 : 0;
        return 1 / pivot;
    }

    void Ask()
    {
        work = 0;
        Stopped = Stopped || (Interrupted?.Invoke() ?? false);
    }
}
