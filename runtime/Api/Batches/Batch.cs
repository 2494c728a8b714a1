using System.Diagnostics.CodeAnalysis;
using QepGen.Api.Batches;

namespace QepGen;

/// <summary>Solves many scenarios of one model on all cores.</summary>
/// <remarks>
/// Each thread has a model and a solver of its own, and loads one scenario after another into them. The results have the same
/// bits however many threads there are, provided that loading a scenario sets all the data that any other scenario sets.
/// </remarks>
[SuppressMessage(
    "ApiDesign",
    "RS0026",
    Justification = "The overloads differ in a required argument, the kind of solver."
)]
public static class Batch
{
    /// <summary>Solves each scenario from the default start.</summary>
    /// <typeparam name="TScenario">Whatever describes a scenario.</typeparam>
    /// <typeparam name="TModel">The class marked <see cref="QepAttribute"/>.</typeparam>
    /// <param name="scenarios">They are listed before the first is solved.</param>
    /// <param name="createModel">Gives a new model: once for each thread, and again after a scenario has thrown.</param>
    /// <param name="createSolver">Calls that model's <c>CreateSolver</c>: after its first scenario is loaded, and again if a count changes.</param>
    /// <param name="load">Writes a scenario into a model's data.</param>
    /// <param name="options">The number of threads, and a callback for progress.</param>
    /// <param name="cancellationToken">
    /// Ends the batch without an exception. What is finished is kept, solves under way end as <see cref="SolveStatus.Cancelled"/>,
    /// and the other scenarios get an <see cref="OperationCanceledException"/> as their <see cref="Outcome{T}.Error"/>.
    /// </param>
    /// <returns>An outcome for each scenario, in their order. An exception that one of them throws is its outcome.</returns>
    /// <exception cref="ArgumentException">Threads would share a model, a solver is not that of its model, or an option is out of range.</exception>
    public static IReadOnlyList<Outcome<Solution>> Solve<TScenario, TModel>(
        IEnumerable<TScenario> scenarios,
        Func<TModel> createModel,
        Func<TModel, Solver> createSolver,
        Action<TModel, TScenario> load,
        BatchOptions? options = null,
        CancellationToken cancellationToken = default
    )
        where TModel : class =>
        Run(
            scenarios,
            createModel,
            createSolver,
            load,
            (_, solver, _) => solver.Solve(cancellationToken: cancellationToken),
            options,
            cancellationToken
        );

    /// <summary>Runs your own code on each scenario: to give it a start, to question its answer, or to keep only a part of that.</summary>
    /// <typeparam name="TScenario">Whatever describes a scenario.</typeparam>
    /// <typeparam name="TModel">The class marked <see cref="QepAttribute"/>.</typeparam>
    /// <typeparam name="TResult">What is kept of a scenario.</typeparam>
    /// <param name="scenarios">They are listed before the first is solved.</param>
    /// <param name="createModel">Gives a new model: once for each thread, and again after a scenario has thrown.</param>
    /// <param name="createSolver">Calls that model's <c>CreateSolver</c>: after its first scenario is loaded, and again if a count changes.</param>
    /// <param name="load">Writes a scenario into a model's data.</param>
    /// <param name="solve">Gets the loaded model, its solver and the scenario. If a count has changed, it runs again with a new solver.</param>
    /// <param name="options">The number of threads, and a callback for progress.</param>
    /// <param name="cancellationToken">
    /// Ends the batch without an exception: scenarios not yet begun get an <see cref="OperationCanceledException"/> as their
    /// <see cref="Outcome{T}.Error"/>. Pass it to the solver too, to end the solves under way.
    /// </param>
    /// <returns>An outcome for each scenario, in their order. An exception that one of them throws is its outcome.</returns>
    /// <exception cref="ArgumentException">Threads would share a model, a solver is not that of its model, or an option is out of range.</exception>
    public static IReadOnlyList<Outcome<TResult>> Run<TScenario, TModel, TResult>(
        IEnumerable<TScenario> scenarios,
        Func<TModel> createModel,
        Func<TModel, Solver> createSolver,
        Action<TModel, TScenario> load,
        Func<TModel, Solver, TScenario, TResult> solve,
        BatchOptions? options = null,
        CancellationToken cancellationToken = default
    )
        where TModel : class
    {
        ArgumentNullException.ThrowIfNull(scenarios);
        ArgumentNullException.ThrowIfNull(createModel);
        ArgumentNullException.ThrowIfNull(createSolver);
        ArgumentNullException.ThrowIfNull(load);
        ArgumentNullException.ThrowIfNull(solve);
        if (options?.Threads < 1)
            throw new ArgumentException(
                FormattableString.Invariant($"BatchOptions.Threads is {options.Threads}, and must be 1 or more."),
                nameof(options)
            );

        TScenario[] all = [.. scenarios];
        var outcomes = new Outcome<TResult>[all.Length];
        var ownership = new OwnershipCheck();
        new Schedule(all.Length, options ?? new(), cancellationToken).Run(() =>
        {
            var worker = new Worker<TScenario, TModel, TResult>(createModel, createSolver, load, solve, ownership);
            worker.EnsureModel();
            return index => outcomes[index] = worker.Run(all[index]);
        });
        if (cancellationToken.IsCancellationRequested)
            MarkSkipped(outcomes, cancellationToken);
        return outcomes;
    }

    /// <summary>Solves each scenario of a model with named variables, from the start that <c>[Variables]</c> gives for it.</summary>
    /// <inheritdoc cref="Solve{TScenario, TModel}"/>
    public static IReadOnlyList<Outcome<Solution<TPoint>>> Solve<TScenario, TModel, TPoint>(
        IEnumerable<TScenario> scenarios,
        Func<TModel> createModel,
        Func<TModel, Solver<TPoint>> createSolver,
        Action<TModel, TScenario> load,
        BatchOptions? options = null,
        CancellationToken cancellationToken = default
    )
        where TModel : class =>
        Run(
            scenarios,
            createModel,
            createSolver,
            load,
            (_, solver, _) => solver.Solve(cancellationToken: cancellationToken),
            options,
            cancellationToken
        );

    /// <summary>Runs your own code on each scenario of a model with named variables.</summary>
    /// <inheritdoc cref="Run{TScenario, TModel, TResult}"/>
    public static IReadOnlyList<Outcome<TResult>> Run<TScenario, TModel, TPoint, TResult>(
        IEnumerable<TScenario> scenarios,
        Func<TModel> createModel,
        Func<TModel, Solver<TPoint>> createSolver,
        Action<TModel, TScenario> load,
        Func<TModel, Solver<TPoint>, TScenario, TResult> solve,
        BatchOptions? options = null,
        CancellationToken cancellationToken = default
    )
        where TModel : class
    {
        ArgumentNullException.ThrowIfNull(solve);
        return Run<TScenario, TModel, TResult>(
            scenarios,
            createModel,
            createSolver,
            load,
            (model, solver, scenario) => solve(model, (Solver<TPoint>)solver, scenario),
            options,
            cancellationToken
        );
    }

    static void MarkSkipped<TResult>(Outcome<TResult>[] outcomes, CancellationToken cancellationToken)
    {
        var cancelled = new OperationCanceledException(
            "The batch was cancelled before this scenario began.",
            cancellationToken
        );
        foreach (ref Outcome<TResult> outcome in outcomes.AsSpan())
        {
            if (outcome is { HasValue: false, Error: null })
                outcome = Outcome<TResult>.FromError(cancelled);
        }
    }
}
