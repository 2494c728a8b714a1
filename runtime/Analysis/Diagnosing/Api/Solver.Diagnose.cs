using QepGen.Analysis.Diagnosing;
using QepGen.Derivatives;

namespace QepGen;

public sealed partial class Solver
{
    /// <summary>
    /// Examines the point that a solution holds, whatever its status: its active rows, constraint qualifications, multipliers and
    /// monotonicity, and which of the method's guarantees apply. It reads the model's data as it is now.
    /// </summary>
    /// <param name="solution">A solution of this model. Its point and multipliers may have been changed.</param>
    /// <param name="cancellationToken">Ends the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The solution belongs to another model or is not finite, or the bounds admit no point.</exception>
    /// <exception cref="InvalidOperationException">The solver is already in use, a count has changed, or the model's own code threw.</exception>
    public Diagnosis Diagnose(Solution solution, CancellationToken cancellationToken = default)
    {
        using Use use = Enter();
        Refresh();
        RequireOwnAndFinite(solution);
        cancellationToken.ThrowIfCancellationRequested();
        return Examination.Run((ModelSystem)System, solution, Options, cancellationToken);
    }
}
