namespace QepGen.Api.Batches;

/// <summary>One thread's model and solver. What it gives for a scenario does not depend on those that it had before.</summary>
internal sealed class Worker<TScenario, TModel, TResult>(
    Func<TModel> createModel,
    Func<TModel, Solver> createSolver,
    Action<TModel, TScenario> load,
    Func<TModel, Solver, TScenario, TResult> solve,
    OwnershipCheck ownership
)
    where TModel : class
{
    TModel? model;
    Solver? solver;

    /// <summary>Creates the model, unless there is one.</summary>
    public TModel EnsureModel()
    {
        if (model is not null)
            return model;

        TModel created = createModel();
        ownership.ClaimModel(created, this);
        model = created;
        return created;
    }

    /// <summary>Throws only for a fault of the whole batch.</summary>
    public Outcome<TResult> Run(TScenario scenario)
    {
        TModel current = EnsureModel();
        bool isCheckingOwnership = false;
        try
        {
            load(current, scenario);
            if (solver is not null && HasSameVariables(solver))
            {
                try
                {
                    return Outcome<TResult>.FromValue(solve(current, solver, scenario));
                }
                catch (InvalidOperationException)
                {
                    // A scenario that changed a count gets a new solver below.
                    if (StillFits(solver))
                        throw;
                }
            }

            solver = createSolver(current);
            isCheckingOwnership = true;
            ownership.ClaimSolver(solver, current, this);
            isCheckingOwnership = false;
            return Outcome<TResult>.FromValue(solve(current, solver, scenario));
        }
        catch (Exception error) when (!isCheckingOwnership)
        {
            // The scenario may be half loaded.
            model = null;
            solver = null;
            return Outcome<TResult>.FromError(error);
        }
    }

    static bool HasSameVariables(Solver solver) => Succeeds(solver, static solver => solver.RereadVariables());

    static bool StillFits(Solver solver) => Succeeds(solver, static solver => solver.Refresh());

    static bool Succeeds(Solver solver, Action<Solver> check)
    {
        try
        {
            check(solver);
            return true;
        }
        catch (InvalidOperationException)
        {
            return false;
        }
    }
}
