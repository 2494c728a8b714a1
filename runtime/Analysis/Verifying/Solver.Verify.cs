using QepGen.Analysis;
using QepGen.Analysis.Verifying;
using QepGen.Derivatives;

namespace QepGen;

public sealed partial class Solver
{
    /// <summary>
    /// Looks for a better response to the point that a solution holds, whatever its status: it minimises f(x, ·) over K(x), player by
    /// player in a game, from x and from scattered starts. It reads the model's data as it is now.
    /// </summary>
    /// <param name="solution">A solution of this model. Its <see cref="Solution.X"/> may have been changed.</param>
    /// <param name="options">The tolerance and the extent of the search.</param>
    /// <param name="cancellationToken">Ends the search with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The solution belongs to another model or its point is not finite, or an option is out of range.</exception>
    /// <exception cref="InvalidOperationException">The solver is already in use, a count has changed, or the model's own code threw.</exception>
    public Verification Verify(
        Solution solution,
        VerifyOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        using Use use = Enter();
        Refresh();
        RequireOwn(solution, nameof(solution));
        RequireFinite(solution.X, "solution.X", nameof(solution));
        options ??= new();
        options.Validate(nameof(options));
        var standpoint = new Standpoint((ModelSystem)System, solution, options.Tolerance ?? Options.JudgingTolerance());
        return Verifier.Run(standpoint, options, cancellationToken);
    }
}
