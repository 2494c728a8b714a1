using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// Replacing pivots picks one solution of a singular system, which now and then is enormous. The factors of A + εI pick
/// about the shortest if A is symmetric or monotone, and refinement with A itself then removes the effect of ε.
/// </summary>
internal sealed class SingularRescue(ArrowheadMatrix matrix, Multifrontal multifrontal, Refinement refinement)
{
    // How much longer than a known solution ours may be.
    const double Tolerable = 1e5;

    /// <summary>Tries the factors of a singular matrix, and looks for better if they are poor. False if it had to stop.</summary>
    public bool Run()
    {
        double length = Probe();
        if (length <= Tolerable)
            return true;
        if (!FactorRegularized())
            return false;
        return Probe() < length || multifrontal.Run();
    }

    bool FactorRegularized()
    {
        double[] diagonal = matrix.Diagonal;
        double[] saved = refinement.RightSide;
        diagonal.CopyTo(saved, 0);
        for (int k = 0; k < diagonal.Length; k++)
            diagonal[k] += diagonal[k] < 0 ? -PivotLog.Replacement : PivotLog.Replacement;
        bool finished = multifrontal.Run();
        saved.CopyTo(diagonal, 0);
        return finished;
    }

    /// <summary>The largest entry of our answer to a system that has a solution with irregular entries of at most 1.</summary>
    double Probe()
    {
        double[] known = refinement.Solution;
        for (int k = 0; k < known.Length; k++)
            known[k] = Math.Abs(Vectors.Scatter(0, k));
        bool isFinite = double.IsFinite(refinement.SolveAgain());
        return isFinite ? Vectors.LargestMagnitude(refinement.Solution) : double.PositiveInfinity;
    }
}
