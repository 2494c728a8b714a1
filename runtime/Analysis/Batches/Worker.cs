namespace QepGen.Analysis.Batches;

/// <summary>One thread's model and solver. What it gives for a scenario does not depend on those that it had before.</summary>
internal sealed class Worker<TScenario, TModel, TResult>
    where TModel : class
{
    readonly Func<TModel> createModel;
    readonly Func<TModel, Solver> createSolver;
    readonly Action<TModel, TScenario> load;
    readonly Func<TModel, Solver, TScenario, TResult> solve;
    readonly Owners owners;
    TModel? model;
    Solver? solver;

    public Worker(
        Func<TModel> createModel,
        Func<TModel, Solver> createSolver,
        Action<TModel, TScenario> load,
        Func<TModel, Solver, TScenario, TResult> solve,
        Owners owners
    )
    {
        (this.createModel, this.createSolver, this.load, this.solve, this.owners) = (
            createModel,
            createSolver,
            load,
            solve,
            owners
        );
        model = NewModel();
    }

    /// <summary>Throws only for a fault of the whole batch.</summary>
    public Outcome<TResult> Run(TScenario scenario)
    {
        TModel current = model ??= NewModel();
        bool isClaiming = false;
        try
        {
            load(current, scenario);
            if (solver is not null)
            {
                try
                {
                    return Outcome<TResult>.Gave(solve(current, solver, scenario));
                }
                catch (InvalidOperationException)
                {
                    if (StillFits(solver))
                        throw;
                }
            }
            solver = createSolver(current);
            isClaiming = true;
            owners.ClaimSolver(solver, current, this);
            isClaiming = false;
            return Outcome<TResult>.Gave(solve(current, solver, scenario));
        }
        catch (Exception error) when (!isClaiming)
        {
            // The scenario may be half loaded.
            (model, solver) = (null, null);
            return Outcome<TResult>.Threw(error);
        }
    }

    static bool StillFits(Solver solver)
    {
        try
        {
            solver.Refresh();
            return true;
        }
        catch (InvalidOperationException)
        {
            return false;
        }
    }

    TModel NewModel()
    {
        TModel created = createModel();
        owners.ClaimModel(created, this);
        return created;
    }
}
