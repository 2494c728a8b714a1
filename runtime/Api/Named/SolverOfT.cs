using System.Diagnostics.CodeAnalysis;
using QepGen.Api;
using QepGen.Derivatives;
using QepGen.Derivatives.Layouts;
using QepGen.Generated;
using static System.FormattableString;

namespace QepGen;

/// <summary>A solver whose members take and give points as the user's own type. The flat forms remain.</summary>
/// <typeparam name="T">The type of the point.</typeparam>
[SuppressMessage(
    "ApiDesign",
    "RS0026",
    Justification = "The overloads differ in a required argument, the typed point."
)]
public sealed class Solver<T> : Solver
{
    readonly NamedPoint<T> variables;

    // Numbers on their way from a T to a solve. Only the holder of the lease may use them.
    double[]? scratch;

    internal Solver(ModelSystem system, SolverOptions? options)
        : base(system, options, needsData: true)
    {
        variables = (NamedPoint<T>)system.Model.Point!;
        DefaultStart = variables.Start;
    }

    double[] Scratch => scratch ??= new double[variables.Count];

    /// <inheritdoc cref="Solver.Solve"/>
    public Solution<T> Solve(
        ReadOnlySpan<double> start = default,
        ReadOnlySpan<double> multipliers = default,
        Solution<T>? into = null,
        CancellationToken cancellationToken = default
    ) => (Solution<T>)base.Solve(start, multipliers, into, cancellationToken);

    /// <summary>Solves the model with its data as it is now. A solve that fails does not throw: see <see cref="Solution.Status"/>.</summary>
    /// <param name="start">
    /// The first point, matched by index and key, so it may be the answer of a smaller or a shifted model. What it lacks comes from
    /// <c>[Variables]</c>.
    /// </param>
    /// <param name="multipliers">The first multipliers; empty for 0.</param>
    /// <param name="into">An earlier solution of this model to overwrite, so that nothing is allocated.</param>
    /// <param name="cancellationToken">Ends the solve with <see cref="SolveStatus.Cancelled"/>.</param>
    /// <exception cref="ArgumentException">An argument does not fit the model or is not finite, or the bounds admit no point.</exception>
    /// <exception cref="InvalidOperationException">The solver is already in use, a count has changed, or the model's own code threw.</exception>
    public Solution<T> Solve(
        T start,
        ReadOnlySpan<double> multipliers = default,
        Solution<T>? into = null,
        CancellationToken cancellationToken = default
    )
    {
        using Lease lease = Acquire();
        variables.ReadStart(start, Scratch, nameof(start));
        return (Solution<T>)SolveUnderLease(Scratch, multipliers, into, cancellationToken);
    }

    /// <inheritdoc cref="Solver.Evaluate"/>
    public new Solution<T> Evaluate(ReadOnlySpan<double> point, ReadOnlySpan<double> multipliers = default) =>
        (Solution<T>)base.Evaluate(point, multipliers);

    /// <inheritdoc cref="Solver.Evaluate"/>
    public Solution<T> Evaluate(T point, ReadOnlySpan<double> multipliers = default) =>
        (Solution<T>)base.Evaluate(ReadWhole(point, nameof(point)), multipliers);

    /// <inheritdoc cref="Solver.Verify"/>
    public new Verification<T> Verify(
        Solution solution,
        VerifyOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        Verification flat = base.Verify(solution, options, cancellationToken);
        return new Verification<T>(flat, variables.Make(flat.BestResponse));
    }

    /// <summary>Looks for a better response to the point that a solution holds, and also starts from some points of yours.</summary>
    /// <param name="solution">A solution of this model.</param>
    /// <param name="candidates">Added to <see cref="VerifyOptions.Candidates"/>. Each is matched by index and key, like a start.</param>
    /// <param name="options">The tolerance and the extent of the search.</param>
    /// <param name="cancellationToken">Ends the search with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">An argument does not fit the model or is not finite, or an option is out of range.</exception>
    /// <exception cref="InvalidOperationException">The solver is already in use, a count has changed, or the model's own code threw.</exception>
    public Verification<T> Verify(
        Solution solution,
        IEnumerable<T> candidates,
        VerifyOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(candidates);
        options ??= new VerifyOptions();
        IEnumerable<double[]> flat = candidates.Select(candidate => ReadAsStart(candidate, nameof(candidates)));
        return Verify(
            solution,
            options with
            {
                Candidates = [.. options.Candidates ?? [], .. flat],
            },
            cancellationToken
        );
    }

    /// <inheritdoc cref="Solver.Sensitivity"/>
    public new Sensitivity<T> Sensitivity(Solution solution, string parameter, int index = 0)
    {
        Sensitivity flat = base.Sensitivity(solution, parameter, index);
        return new Sensitivity<T>(flat, variables.Make(flat.X));
    }

    /// <inheritdoc cref="Solver.Gradient"/>
    public double[] Gradient(Solution solution, T weights, string parameter) =>
        base.Gradient(solution, ReadWhole(weights, nameof(weights)), parameter);

    /// <inheritdoc cref="Solver.FindAll"/>
    public new Equilibria<T> FindAll(
        int starts,
        int seed = 0,
        FindAllOptions? options = null,
        CancellationToken cancellationToken = default
    ) => new(base.FindAll(starts, seed, options, cancellationToken), Typed);

    /// <summary>The distinct equilibria reached from starts that are scattered around a point of yours.</summary>
    /// <param name="center">Takes the place of <see cref="FindAllOptions.Center"/>. It is matched by index and key, like a start.</param>
    /// <param name="starts">How many starts to solve from.</param>
    /// <param name="seed">Chooses the starts. The same seed gives the same bits.</param>
    /// <param name="options">How far the starts lie from the center.</param>
    /// <param name="cancellationToken">Ends the search with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The number of starts is negative, an argument does not fit the model, or the bounds admit no point.</exception>
    /// <exception cref="InvalidOperationException">The solver is already in use, a count has changed, or the model's own code threw.</exception>
    public Equilibria<T> FindAll(
        T center,
        int starts,
        int seed = 0,
        FindAllOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new FindAllOptions();
        return FindAll(starts, seed, options with { Center = ReadAsStart(center, nameof(center)) }, cancellationToken);
    }

    internal override void RereadVariables() => DefaultStart = variables.RequireSameShape();

    // Asking for the shape allocates, so it is done only beside a new solution. A change that alters the tape is always seen.
    private protected override Solution NewSolution()
    {
        variables.RequireSameShape();
        return new Solution<T>(System);
    }

    private protected override void RequireSameVariables(Solution solution)
    {
        var theirs = (NamedPoint<T>)((ModelNames)solution.Names).Point!;
        if (theirs == variables)
            return;

        // Each double of a twin holds its own position.
        bool hasSameKeys = variables.TryRead(theirs.Twin, Scratch) is null;
        for (int j = 0; j < Scratch.Length; j++)
        {
            bool agrees = hasSameKeys ? Scratch[j] == j : theirs.NameOf(j) == variables.NameOf(j);
            if (!agrees)
            {
                string fault = Invariant(
                    $"its X[{j}] is {theirs.NameOf(j)}, and this model's is {variables.NameOf(j)}"
                );
                throw new ArgumentException(
                    $"The solution has other variables: {fault}. Pass its Value to Solve or Evaluate, which go by index and key.",
                    nameof(solution)
                );
            }
        }
    }

    Solution<T> Typed(Solution flat)
    {
        var typed = new Solution<T>(System);
        typed.CopyFrom(flat);
        return typed;
    }

    double[] ReadWhole(T value, string parameter)
    {
        double[] x = new double[variables.Count];
        variables.Read(value, x, parameter);
        return x;
    }

    double[] ReadAsStart(T value, string parameter)
    {
        double[] x = new double[variables.Count];
        variables.ReadStart(value, x, parameter);
        Arguments.RequirePoint(System, x, parameter);
        return x;
    }
}
