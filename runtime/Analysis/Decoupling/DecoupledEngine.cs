using QepGen.Analysis.Shared;
using QepGen.Derivatives;
using QepGen.Problems;
using QepGen.Results;
using QepGen.Solving;

namespace QepGen.Analysis.Decoupling;

/// <summary>Solves with x and y apart, and reports the result as a point of the model itself.</summary>
internal sealed class DecoupledEngine : IEngine
{
    readonly SolverOptions options;
    readonly SolverCore decoupled;
    readonly Engine plain;
    readonly KktPoint point;

    // This holds y, then x.
    readonly Solution pair;

    // The phase that a limit cut short in the last call.
    Phase suspended;

    DecoupledEngine(ModelSystem system, SolverOptions options)
    {
        this.options = options;
        var names = new DecoupledNames(system.Names, system.Variables, system.Rows);
        var pairSystem = new ModelSystem(new DecoupledModel(system).Model) { Alias = names };
        decoupled = new SolverCore(pairSystem, options with { Decoupled = false });
        decoupled.Refresh();

        plain = new Engine(system, options with { Log = null, OnIteration = null });
        point = new KktPoint(system);
        pair = new Solution(pairSystem);
    }

    enum Phase
    {
        None,
        Apart,
        Together,
    }

    public static IEngine Create(SolverCore core) => new DecoupledEngine(core.ModelSystem, core.Options);

    public void Solve(
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> multipliers,
        Solution into,
        Aim aim,
        CancellationToken cancellationToken
    )
    {
        bool resumes = IsLastReturned(start, multipliers, into);
        Phase phase = resumes ? suspended : Phase.None;
        suspended = Phase.None;
        if (phase == Phase.Together)
        {
            plain.Solve(start, multipliers, into, aim, cancellationToken);
        }
        else
        {
            if (phase == Phase.None)
                PlacePair(start, multipliers);
            decoupled.Refresh();
            decoupled.Solve(pair.X, pair.Multipliers, pair, aim, cancellationToken);
            phase = Finish(into, aim, cancellationToken);
        }

        point.Begin(into.X, into.Multipliers);
        suspended = IsLimit(into.Status) ? phase : Phase.None;
        options.Log?.WriteLine($"At y = x: {into.Message}");
    }

    static bool IsLimit(SolveStatus status) =>
        status is SolveStatus.IterationLimit or SolveStatus.TimeLimit or SolveStatus.Cancelled;

    bool IsLastReturned(ReadOnlySpan<double> start, ReadOnlySpan<double> multipliers, Solution into) =>
        start == into.X && start.SequenceEqual(point.X) && multipliers.SequenceEqual(point.Multipliers);

    void PlacePair(ReadOnlySpan<double> start, ReadOnlySpan<double> multipliers)
    {
        point.Begin(start, multipliers);
        point.X.CopyTo(pair.X);
        point.X.CopyTo(pair.X.AsSpan(point.Variables));
        point.Multipliers.CopyTo(pair.Multipliers);
    }

    /// <summary>
    /// An ending has to be true at y = x. With the points apart a minimisation has lost its objective, and a run can go off
    /// where the model itself is solvable. So the plain method goes on from there and decides. Returns the phase that ended the call.
    /// </summary>
    Phase Finish(Solution into, Aim aim, CancellationToken cancellationToken)
    {
        point.Begin(pair.X.AsSpan(0, point.Variables), pair.Multipliers);
        bool isFinite = point.Evaluate();

        // The paper's method is one run of Algorithm 1, whose failure stands.
        bool hasGapToClose = pair.Status == SolveStatus.Solved && !(point.Residual <= options.Tolerance);
        bool endsAsInPaper = options.Method == SolverMethod.Paper && !hasGapToClose;
        if (endsAsInPaper || IsLimit(pair.Status))
        {
            CopyEnding(into, isFinite);
            return Phase.Apart;
        }

        plain.Solve(point.X, point.Multipliers, into, aim, cancellationToken);
        into.Iterations += pair.Iterations;
        into.NewtonSteps += pair.NewtonSteps;
        return Phase.Together;
    }

    void CopyEnding(Solution into, bool isFinite)
    {
        into.Take(point);
        into.Status = pair.Status;
        into.Findings = FindingsAtPoint(isFinite);
        into.Iterations = pair.Iterations;
        into.NewtonSteps = pair.NewtonSteps;
    }

    /// <summary>The findings of the decoupled solve, in the model's own numbering.</summary>
    Findings FindingsAtPoint(bool isFinite)
    {
        Findings findings = pair.Findings;
        findings.NotFinite = isFinite ? -1 : point.System.FirstNotFinite();
        if (pair.Status == SolveStatus.Diverged)
        {
            findings.Worst %= point.Variables;
        }
        else if (pair.Status != SolveStatus.Infeasible)
        {
            findings.Worst = -1;
            findings.WorstValue = 0;
            for (int i = 0; isFinite && i < point.Size; i++)
                findings.Note(i, point.ResidualOf(i));
        }
        return findings;
    }
}
