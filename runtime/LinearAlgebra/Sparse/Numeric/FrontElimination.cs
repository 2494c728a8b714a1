using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// Takes the pivots of one front by threshold pivoting. The quality of a pivot is the reciprocal of the largest
/// multiplier that it would put into L.
/// </summary>
/// <param name="log">Counts the pivots and the work.</param>
/// <param name="wantedQuality">The quality below which a pivot would rather wait for the parent.</param>
internal abstract unsafe class FrontElimination(PivotLog log, double wantedQuality)
{
    /// <summary>A pivot of this quality is taken without looking for a better one.</summary>
    public const double GoodQuality = 0.01;

    /// <summary>When poor pivots must be taken, all within this factor of the best are taken in one sweep.</summary>
    protected const double Relaxation = 8;

    protected PivotLog Log { get; } = log;

    /// <summary>Eliminates the fully summed unknowns, but for those that had better wait for the parent and have room there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ref Front front, int parent, DelayBudget budget)
    {
        int border = front.Size - front.Summed;
        double threshold = GoodQuality;
        while (front.Done < front.Summed && !Log.IsStopped)
        {
            int before = front.Done;
            double best = Sweep(ref front, threshold);

            // A pivot changes the columns that were passed over, so they get another turn.
            if (front.Done > before)
                continue;

            int waiting = front.Summed - front.Done;
            if (border > 0 && best < budget.Threshold(wantedQuality, parent, waiting, border))
            {
                budget.Delay(parent, waiting, border);
                return;
            }
            threshold = RelaxedThreshold(best);
        }
    }

    /// <summary>The doubles that <see cref="WriteFactor"/> writes.</summary>
    public abstract int FactorLength(in Front front);

    /// <summary>Writes the numbers of the front's unknowns and its part of the factors. What is left of it is then final.</summary>
    public abstract void WriteFactor(in Front front, double* target);

    /// <summary>Takes each pivot whose quality reaches the threshold. If there is none, it returns the best quality.</summary>
    protected abstract double Sweep(ref Front front, double threshold);

    /// <summary>A threshold at which a sweep takes a pivot of this quality.</summary>
    protected abstract double RelaxedThreshold(double best);
}
