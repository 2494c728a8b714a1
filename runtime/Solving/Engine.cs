using QepGen.Numerics;
using QepGen.Problems;
using QepGen.Results;

namespace QepGen.Solving;

/// <summary>One solve from start to finish, for one pattern of the matrix. Only the constructor allocates.</summary>
internal sealed class Engine : IEngine
{
    /// <summary>About how many vectors over the unknowns the workspace and the stages hold.</summary>
    const int VectorCount = 90;

    readonly Workspace work;
    readonly Strategy strategy;
    readonly Explanation explanation;

    // Whether the last call ended at a limit, so that the strategy can go on.
    bool isSuspended;

    public Engine(KktSystem system, SolverOptions options)
    {
        double numbers = VectorCount * (double)(system.Variables + system.Rows) + system.Entries.Length;
        MemoryBudget.Require(sizeof(double) * numbers, "The solver's workspace", "Use fewer variables or rows.");
        work = new Workspace(system, options);
        Limits = Limits.Of(options);
        strategy = new Strategy(work);
        explanation = new Explanation(work);
    }

    /// <summary>The limits of each call, which are at first those of the options.</summary>
    public Limits Limits { get; set; }

    /// <summary>The operator and its factorisation, which others may use between solves.</summary>
    public Jacobian Jacobian => work.Jacobian;

    public NewtonMatrix Matrix => work.Matrix;

    /// <summary>
    /// Solves from arguments that have been checked. From the very point and multipliers that it last returned at a limit, it
    /// goes on where it stopped. If the user's code throws, the solution is left as it was.
    /// </summary>
    public void Solve(
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> multipliers,
        Solution into,
        Aim aim,
        CancellationToken cancellationToken
    )
    {
        bool resumes = isSuspended && IsLastReturned(start, multipliers, into);
        isSuspended = false;
        bool boundsHaveChanged = work.Start.Domain.Refresh();
        work.Progress.BeginCall(Limits, cancellationToken);
        try
        {
            bool isUnderWay = (resumes && Resume(boundsHaveChanged, aim)) || Begin(start, multipliers, aim);
            SolveStatus status = isUnderWay ? strategy.Run() : work.Progress.Limit ?? SolveStatus.NotFinite;
            Finish(status, into);
            isSuspended = isUnderWay && status == work.Progress.Limit;
        }
        finally
        {
            work.Progress.EndCall();
        }

        work.Options.Log?.WriteLine(into.Message);
    }

    /// <summary>Puts a point within the bounds and tests it, with no step. The solution's counts are left alone.</summary>
    public void Judge(ReadOnlySpan<double> x, ReadOnlySpan<double> multipliers, Solution into)
    {
        isSuspended = false;
        KktPoint point = work.Start;
        point.Begin(x, multipliers);
        if (point.Evaluate())
        {
            bool isSolved = IsStartSolved();
            into.Status = isSolved ? SolveStatus.Solved : SolveStatus.IterationLimit;
            into.Findings = isSolved ? Findings.None : explanation.OfBestPoint(point);
        }
        else
        {
            into.Status = SolveStatus.NotFinite;
            into.Findings = explanation.OfNotFinite(point);
        }

        into.Take(point);
    }

    bool IsStartSolved()
    {
        work.Progress.BeginAt(work.Start);
        work.Scaling.Begin(work.Start);
        work.Divergence.Begin(work.Scaling);
        return work.Options.Method == SolverMethod.Paper
            ? work.Start.Residual <= work.Options.Tolerance
            : work.Convergence.Judge(work.Start, Trend.Settled) >= Accuracy.Met;
    }

    bool IsLastReturned(ReadOnlySpan<double> start, ReadOnlySpan<double> multipliers, Solution into)
    {
        KktPoint returned = work.Progress.Best;
        return start == into.X && start.SequenceEqual(returned.X) && multipliers.SequenceEqual(returned.Multipliers);
    }

    // False if the model is not finite at the start, or anywhere near it.
    bool Begin(ReadOnlySpan<double> x, ReadOnlySpan<double> multipliers, Aim aim)
    {
        KktPoint start = work.Start;
        start.Place(x, multipliers);
        // The paper's method takes its start as it is, unless only the inside of a branch makes a slope infinite.
        bool mayMove = Limits.NewtonSteps > 0 && (work.Options.Method != SolverMethod.Paper || work.System.HasBranches);
        if (!start.Evaluate() && mayMove)
        {
            KktPoint trial = strategy.Point;
            trial.CopyFrom(start);
            if (Starts.FindFinite(trial, start, work.Progress))
                start.CopyFrom(trial);
        }

        work.Progress.BeginAt(start);
        if (!double.IsFinite(start.Residual))
            return false;

        strategy.Begin(aim);
        return true;
    }

    // The data may have changed since the last call. The attempt under way goes on all the same, unless its bounds have moved.
    bool Resume(bool boundsHaveChanged, Aim aim)
    {
        KktPoint point = strategy.Point;
        if (boundsHaveChanged)
            return Begin(point.X, point.Multipliers, aim);

        bool hasSameValues = Reevaluate(work.Start) & Reevaluate(work.Progress.Best) & Reevaluate(point);
        if (hasSameValues)
            return true;
        if (!double.IsFinite(point.Residual) || !double.IsFinite(work.Start.Residual))
            return Begin(work.Progress.Best.X, work.Progress.Best.Multipliers, aim);

        work.Progress.BeginAt(point);
        strategy.ForgetEarlierPoints();
        return true;
    }

    // True if the residual and the objective are what they were.
    static bool Reevaluate(KktPoint point)
    {
        double residual = point.Residual;
        double objective = point.Objective;
        point.Evaluate();
        return point.Residual == residual && point.Objective == objective;
    }

    void Finish(SolveStatus status, Solution into)
    {
        KktPoint point = status == SolveStatus.Solved ? strategy.Point : work.Progress.Best;
        into.Findings = status switch
        {
            SolveStatus.Solved => Findings.None with { IsSaddle = strategy.EndedOnSaddle },
            SolveStatus.Infeasible => explanation.OfProof(strategy.Evidence.Proof),
            SolveStatus.Diverged => explanation.OfRunaway(strategy.Evidence.Runaway),
            _ when double.IsFinite(point.Residual) => explanation.OfBestPoint(point),
            _ => explanation.OfNotFinite(point),
        };
        if (status == SolveStatus.Infeasible)
        {
            point = strategy.Point;
            point.Place(strategy.Evidence.Proof.X, multipliers: default);
            point.Evaluate();
        }

        into.Take(point);
        into.Status = status;
        into.Iterations = work.Progress.Iterations;
        into.NewtonSteps = work.Progress.NewtonSteps;
    }
}
