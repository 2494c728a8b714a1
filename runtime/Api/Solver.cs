using QepGen.Problems;
using QepGen.Solving;
using static System.FormattableString;

namespace QepGen;

/// <summary>Solves one model, again and again, in a workspace of its own. It serves one thread at a time.</summary>
public sealed partial class Solver
{
    Engine? engine;
    int busy;

    internal Solver(KktSystem system, SolverOptions? options)
    {
        options?.Validate();
        System = system;
        Options = options ?? SolverOptions.Default;
        try
        {
            Refresh();
        }
        catch (InvalidOperationException error) when (error.InnerException is not null)
        {
            // The model's data may not be ready yet. The first solve reads it again, and throws if it still is not.
        }
    }

    internal KktSystem System { get; }

    internal SolverOptions Options { get; }

    /// <summary>Solves the model with its data as it is now. A solve that fails does not throw: see <see cref="Solution.Status"/>.</summary>
    /// <param name="start">The first point, which is moved inside the bounds; empty for 0. It may be <c>into.X</c>.</param>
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
        using Use use = Enter();
        return SolveEntered(start, multipliers, into, Aim.Equilibrium, cancellationToken);
    }

    /// <summary>Solves again from a solution's point and multipliers, in place: the quick way after a small change of data.</summary>
    /// <param name="solution">An earlier solution of this model.</param>
    /// <param name="cancellationToken">Ends the solve with <see cref="SolveStatus.Cancelled"/>.</param>
    /// <exception cref="ArgumentException">The solution belongs to another model or is not finite, or the bounds admit no point.</exception>
    /// <exception cref="InvalidOperationException">The solver is already in use, a count has changed, or the model's own code threw.</exception>
    public void Resolve(Solution solution, CancellationToken cancellationToken = default)
    {
        using Use use = Enter();
        Engine ready = Refresh();
        RequireOwnAndFinite(solution);
        if (Options.Decoupled)
            SolveDecoupled(solution.X, solution.Multipliers, solution, Aim.Equilibrium, cancellationToken);
        else
            ready.Solve(solution.X, solution.Multipliers, solution, Aim.Equilibrium, cancellationToken);
    }

    /// <summary><see cref="Solve"/>, for a caller that already holds <see cref="Enter"/>.</summary>
    internal Solution SolveEntered(
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> multipliers,
        Solution? into,
        Aim aim,
        CancellationToken cancellationToken
    )
    {
        Engine ready = Refresh();
        RequireVector(start, System.Variables, "variables", nameof(start));
        RequireVector(multipliers, System.Rows, "rows", nameof(multipliers));
        if (into is null)
            into = new Solution(System);
        else
            RequireOwn(into, nameof(into));
        if (Options.Decoupled)
            SolveDecoupled(start, multipliers, into, aim, cancellationToken);
        else
            ready.Solve(start, multipliers, into, aim, cancellationToken);
        return into;
    }

    /// <summary>Claims the solver until the result is disposed.</summary>
    internal Use Enter()
    {
        if (Interlocked.Exchange(ref busy, 1) == 0)
            return new Use(this);
        throw new InvalidOperationException(
            "This solver is already in use, by another thread or by the call that led here. Create a solver for each thread."
        );
    }

    /// <summary>Reads the model's data, and gives a workspace that fits it. Call this, never the system's own Refresh.</summary>
    internal Engine Refresh()
    {
        if (System.Refresh())
            engine = null;
        return engine ??= new Engine(System, Options);
    }

    internal void RequireOwn(Solution solution, string parameter)
    {
        ArgumentNullException.ThrowIfNull(solution, parameter);
        if (!Equals(solution.Identity, System.Identity))
            throw new ArgumentException(
                $"The solution belongs to another model, a {solution.Names.Model}, not to this {System.Names.Model}.",
                parameter
            );
        if (solution.X.Length != System.Variables || solution.Multipliers.Length != System.Rows)
            throw new ArgumentException(
                Invariant(
                    $"The solution has {solution.X.Length} variables and {solution.Multipliers.Length} rows, but this {System.Names.Model} has {System.Variables} and {System.Rows}."
                ),
                parameter
            );
    }

    void RequireOwnAndFinite(Solution solution)
    {
        RequireOwn(solution, nameof(solution));
        RequireFinite(solution.X, "solution.X", nameof(solution));
        RequireFinite(solution.Multipliers, "solution.Multipliers", nameof(solution));
    }

    internal static void RequireFinite(ReadOnlySpan<double> values, string name, string parameter)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
                throw new ArgumentException(Invariant($"{name}[{i}] is {values[i]}, and must be finite."), parameter);
        }
    }

    void RequireVector(ReadOnlySpan<double> values, int length, string unit, string parameter)
    {
        if (!values.IsEmpty && values.Length != length)
            throw new ArgumentException(
                Invariant(
                    $"The length of {parameter} is {values.Length}, but {System.Names.Model} has {length} {unit}."
                ),
                parameter
            );
        RequireFinite(values, parameter, parameter);
    }

    internal readonly ref struct Use(Solver solver)
    {
        public void Dispose() => Volatile.Write(ref solver.busy, 0);
    }
}
