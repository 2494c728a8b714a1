using QepGen.Analysis.Searching;

namespace QepGen;

public sealed partial class Solver
{
    /// <summary>
    /// The distinct equilibria reached from scattered starts, unstable ones included. Each has passed <see cref="Verify"/>.
    /// There may be others: no number of starts proves that all were found.
    /// </summary>
    /// <param name="starts">How many starts to solve from.</param>
    /// <param name="seed">Chooses the starts. The same seed gives the same bits.</param>
    /// <param name="options">Where the starts lie.</param>
    /// <param name="cancellationToken">Ends the search with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The number of starts is negative, an option does not fit the model, or the bounds admit no point.</exception>
    /// <exception cref="InvalidOperationException">The solver is already in use, a count has changed, or the model's own code threw.</exception>
    public Equilibria FindAll(
        int starts,
        int seed = 0,
        FindAllOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(starts);
        using Use use = Enter();
        Refresh();
        options ??= new();
        RequireVector(options.Center, System.Variables, "variables", nameof(options.Center));
        if (options.Radius is not (null or (> 0 and < double.PositiveInfinity)))
            throw new ArgumentException(
                FormattableString.Invariant($"Radius is {options.Radius}, and must be positive and finite."),
                nameof(options)
            );
        return new Search(this, options, seed, cancellationToken).Run(starts);
    }
}
