using QepGen.Analysis.Decoupling;
using QepGen.Analysis.Diagnosing;
using QepGen.Analysis.Searching;
using QepGen.Analysis.Sensitivities;
using QepGen.Analysis.Shared;
using QepGen.Analysis.Verifying;
using QepGen.Api;
using QepGen.Api.Batches;
using QepGen.Problems;
using QepGen.Solving;

namespace QepGen;

/// <summary>Solves one model, again and again, in a workspace of its own. It serves one thread at a time.</summary>
public class Solver
{
    readonly SolverCore core;
    SensitivityAnalysis? sensitivities;
    Continuation? continuation;
    int busy;

    /// <param name="system">The problem.</param>
    /// <param name="options">The user's options.</param>
    /// <param name="needsData">Whether an exception of the model's own code ends the creation.</param>
    internal Solver(KktSystem system, SolverOptions? options, bool needsData = false)
    {
        options?.Validate();
        options ??= SolverOptions.Default;
        if (options.Threads is null && Schedule.IsSharingCores)
            options = options with { Threads = 1 };
        core = new SolverCore(system, options, options.Decoupled ? DecoupledEngine.Create : null);
        try
        {
            core.Refresh();
        }
        catch (InvalidOperationException error) when (!needsData && MayBeUnreadyData(error))
        {
            // The model's data may not be ready yet. The first solve reads it again, and throws if it still is not.
        }
    }

    internal KktSystem System => core.System;

    internal SolverOptions Options => core.Options;

    /// <summary>What an empty start stands for; empty for 0.</summary>
    private protected double[] DefaultStart { get; set; } = [];

    SensitivityAnalysis Sensitivities => sensitivities ??= new SensitivityAnalysis(core);

    /// <summary>Solves the model with its data as it is now. A solve that fails does not throw: see <see cref="Solution.Status"/>.</summary>
    /// <param name="start">The first point, which is moved inside the bounds; empty for 0, or for the numbers of <c>[Variables]</c>. It may be <c>into.X</c>.</param>
    /// <param name="multipliers">The first multipliers; empty for 0.</param>
    /// <param name="into">An earlier solution of this model to overwrite, so that nothing is allocated.</param>
    /// <param name="cancellationToken">Ends the solve with <see cref="SolveStatus.Cancelled"/>.</param>
    /// <exception cref="ArgumentException">An argument does not fit the model or is not finite, or the bounds admit no point.</exception>
    /// <exception cref="InvalidOperationException">The solver is already in use, a count has changed, or the model's own code threw.</exception>
    public Solution Solve(
        ReadOnlySpan<double> start = default,
        ReadOnlySpan<double> multipliers = default,
        Solution? into = null,
        CancellationToken cancellationToken = default
    )
    {
        using Lease lease = Acquire();
        return SolveUnderLease(start, multipliers, into, cancellationToken);
    }

    /// <summary>Solves again from a solution's point and multipliers, in place: the quick way after a small change of data.</summary>
    /// <param name="solution">An earlier solution of this model.</param>
    /// <param name="cancellationToken">Ends the solve with <see cref="SolveStatus.Cancelled"/>.</param>
    /// <exception cref="ArgumentException">The solution belongs to another model or is not finite, or the bounds admit no point.</exception>
    /// <exception cref="InvalidOperationException">The solver is already in use, a count has changed, or the model's own code threw.</exception>
    public void Resolve(Solution solution, CancellationToken cancellationToken = default)
    {
        using Lease lease = Acquire();
        core.Refresh();
        RequireUsable(solution);
        core.Solve(solution.X, solution.Multipliers, solution, Aim.Equilibrium, cancellationToken);
    }

    /// <summary>
    /// Continuation: follows a solution, in place, while the data moves from share 0 to share 1 in strides that adapt. If it cannot
    /// reach 1, the solution and the data are left at the last share solved, the status is not <see cref="SolveStatus.Solved"/>,
    /// and the message says how far it came. The solver's limits are for the whole call.
    /// </summary>
    /// <param name="solution">A solution at share 0. Unless its status is <see cref="SolveStatus.Solved"/>, it is solved there first.</param>
    /// <param name="setShare">Sets the model's data to a share from 0 to 1, which may be less than the one before.</param>
    /// <param name="cancellationToken">Ends the call with <see cref="SolveStatus.Cancelled"/>.</param>
    /// <exception cref="ArgumentException">The solution belongs to another model or is not finite, or the bounds admit no point.</exception>
    /// <exception cref="InvalidOperationException">The solver is already in use, a count has changed, or the model's own code threw.</exception>
    public void Follow(Solution solution, Action<double> setShare, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(setShare);
        using Lease lease = Acquire();
        core.Refresh();
        RequireUsable(solution);
        continuation ??= new Continuation(core);
        continuation.Follow(solution, setShare, cancellationToken);
    }

    /// <summary>
    /// A point as a solution, with no step taken. Its status is <see cref="SolveStatus.Solved"/> if it is one,
    /// <see cref="SolveStatus.NotFinite"/> if the model is not finite there, and else <see cref="SolveStatus.IterationLimit"/>.
    /// </summary>
    /// <param name="point">A number for each variable.</param>
    /// <param name="multipliers">One for each row; empty for 0. A negative one of an inequality counts as 0.</param>
    /// <exception cref="ArgumentException">An argument does not fit the model or is not finite, or the bounds admit no point.</exception>
    /// <exception cref="InvalidOperationException">The solver is already in use, a count has changed, or the model's own code threw.</exception>
    public Solution Evaluate(ReadOnlySpan<double> point, ReadOnlySpan<double> multipliers = default)
    {
        using Lease lease = Acquire();
        core.Refresh();
        Arguments.RequirePoint(System, point, nameof(point));
        if (!multipliers.IsEmpty)
            Arguments.RequireMultipliers(System, multipliers, nameof(multipliers));

        Solution solution = NewSolution();
        PointVerdict.Judge(core, point, multipliers, solution);
        return solution;
    }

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
        using Lease lease = Acquire();
        core.Refresh();
        Arguments.RequireOwn(System, solution, nameof(solution));
        RequireSameVariables(solution);
        Arguments.RequireFinitePoint(System, solution.X, "solution.X", nameof(solution));
        options ??= new VerifyOptions();
        options.Validate(System, nameof(options));
        return Verifier.Run(core, solution, options, cancellationToken);
    }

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
        using Lease lease = Acquire();
        core.Refresh();
        RequireUsable(solution);
        return Diagnoser.Run(core, solution, cancellationToken);
    }

    /// <summary>The exact derivatives of a solution by a parameter, from the KKT conditions of its active bounds and constraints.</summary>
    /// <param name="solution">A solution with the status <see cref="SolveStatus.Solved"/>, for the model's data as it is now.</param>
    /// <param name="parameter">The name of a member marked <see cref="ParameterAttribute"/>, as <c>nameof</c> gives it.</param>
    /// <param name="index">The element, where the parameter is an array.</param>
    /// <exception cref="ArgumentException">The solution belongs to another model or is not solved, or there is no such parameter or element.</exception>
    /// <exception cref="InvalidOperationException">
    /// The data has changed since the solve; the parameter reaches code that is not differentiated; or the solver is already in use.
    /// </exception>
    public Sensitivity Sensitivity(Solution solution, string parameter, int index = 0)
    {
        using Lease lease = Acquire();
        core.Refresh();
        RequireUsable(solution);
        return Sensitivities.Forward(solution, parameter, index);
    }

    /// <summary>
    /// The derivative of Σ weightsᵢ Xᵢ by every element of a parameter, from one transposed solve. It is NaN for an element by which
    /// that sum has no single derivative, and <see cref="Sensitivity"/> then says why.
    /// </summary>
    /// <param name="solution">A solution with the status <see cref="SolveStatus.Solved"/>, for the model's data as it is now.</param>
    /// <param name="weights">One for each variable, such as the gradient of a function of X.</param>
    /// <param name="parameter">The name of a member marked <see cref="ParameterAttribute"/>, as <c>nameof</c> gives it.</param>
    /// <exception cref="ArgumentException">The solution belongs to another model or is not solved, the weights do not fit, or there is no such parameter.</exception>
    /// <exception cref="InvalidOperationException">
    /// The data has changed since the solve; the parameter reaches code that is not differentiated; or the solver is already in use.
    /// </exception>
    public double[] Gradient(Solution solution, ReadOnlySpan<double> weights, string parameter)
    {
        using Lease lease = Acquire();
        core.Refresh();
        RequireUsable(solution);
        Arguments.RequirePoint(System, weights, nameof(weights));
        return Sensitivities.Gradient(solution, weights, parameter);
    }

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
        using Lease lease = Acquire();
        core.Refresh();
        options ??= new FindAllOptions();
        if (options.Center is { Length: > 0 })
            Arguments.RequirePoint(System, options.Center, nameof(options.Center));
        else
            options = options with { Center = DefaultStart };
        options.Validate(nameof(options));
        return new Multistart(core, options, seed, cancellationToken).Run(starts);
    }

    /// <inheritdoc cref="SolverCore.Refresh"/>
    internal Engine Refresh() => core.Refresh();

    /// <summary>Reads again what a solver reads only once, as a batch must for each scenario.</summary>
    /// <exception cref="InvalidOperationException">The variables have changed.</exception>
    internal virtual void RereadVariables() { }

    /// <summary>A solution to solve into, for the model as of the last refresh.</summary>
    private protected virtual Solution NewSolution() => new(System);

    /// <summary>The solution, which has the model's sizes, must also have its variables in the model's order.</summary>
    private protected virtual void RequireSameVariables(Solution solution) { }

    private protected Solution SolveUnderLease(
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> multipliers,
        Solution? into,
        CancellationToken cancellationToken
    )
    {
        core.Refresh();
        if (start.IsEmpty)
            start = DefaultStart;
        if (!start.IsEmpty)
            Arguments.RequirePoint(System, start, nameof(start));
        if (!multipliers.IsEmpty)
            Arguments.RequireMultipliers(System, multipliers, nameof(multipliers));
        if (into is not null)
            Arguments.RequireOwn(System, into, nameof(into));

        into ??= NewSolution();
        core.Solve(start, multipliers, into, Aim.Equilibrium, cancellationToken);
        return into;
    }

    // Generated code throws a MissingMethodException for an implementation that it never saw, which no later data mends.
    static bool MayBeUnreadyData(InvalidOperationException error) =>
        error.InnerException is not (null or MissingMethodException);

    void RequireUsable(Solution solution)
    {
        Arguments.RequireOwnAndFinite(System, solution);
        RequireSameVariables(solution);
    }

    private protected Lease Acquire()
    {
        if (Interlocked.Exchange(ref busy, 1) == 0)
            return new Lease(this);
        throw new InvalidOperationException(
            "This solver is already in use, by another thread or by the call that led here. Create a solver for each thread."
        );
    }

    /// <summary>The sole use of a solver, until it is disposed.</summary>
    private protected readonly ref struct Lease(Solver solver)
    {
        public void Dispose() => Volatile.Write(ref solver.busy, 0);
    }
}
