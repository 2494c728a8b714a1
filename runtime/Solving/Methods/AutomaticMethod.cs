using QepGen.Numerics;

namespace QepGen.Solving;

/// <summary>The stages of <see cref="SolverMethod.Automatic"/>, from the quickest to the most patient.</summary>
internal sealed class AutomaticMethod
{
    const int Patience = 5;
    const double FirstBarrier = 0.1;

    // Runs of the Lagrangian stage: three from the start, with each scaling, and for all but large models more from elsewhere.
    const int RunsFromStart = 3;
    const int MostRuns = 9;

    // Between two runs, a small model can afford Newton's method from this many scattered points.
    const int Guesses = 24;

    readonly Workspace work;
    readonly Iterate iterate;
    readonly ActiveSetNewton newton;
    readonly ProximalIteration lagrangian;
    readonly Curvature curvature;
    readonly Failures failures;
    readonly double[] start,
        escaped;

    public AutomaticMethod(Workspace work)
    {
        (this.work, iterate, start, escaped) = (work, work.Iterate, work.Start, work.NewVector());
        var subproblem = new Subproblem(work);
        var interior = new InteriorNewton(work, subproblem);
        newton = new ActiveSetNewton(work);
        lagrangian = new ProximalIteration(work, subproblem, interior, newton);
        curvature = new Curvature(work);
        failures = new Failures(work, new Feasibility(work, subproblem, interior));
    }

    /// <summary>Whether the last solve ended on a saddle or a maximum from which no minimum was reached.</summary>
    public bool EndedOnSaddle { get; private set; }

    bool Minimizes => iterate.System.IsMinimization && work.Aim == Aim.Equilibrium;

    // Equilibration would amplify the noise of norms that are only sampled.
    ReadOnlySpan<ScalingStyle> Styles =>
        iterate.Jacobian.IsDeep
            ? [ScalingStyle.Rows, ScalingStyle.Equilibrated, ScalingStyle.Level]
            : [ScalingStyle.Equilibrated, ScalingStyle.Rows, ScalingStyle.Level];

    /// <summary>Leaves the iterate at the evidence for Solved, Infeasible or Diverged.</summary>
    public SolveStatus Run()
    {
        EndedOnSaddle = false;
        iterate.Z.CopyInto(start);
        SolveStatus status = TryNewton() ? SolveStatus.Solved : Persist();
        return status == SolveStatus.Solved && Minimizes && !newton.EndedConvex ? LeaveSaddles() : status;
    }

    bool TryNewton()
    {
        work.Descends = Minimizes;
        return newton.Run(work.Scaling.Begin(ScalingStyle.Rows), Patience, isSoft: work.Aim == Aim.NearestKktPoint);
    }

    SolveStatus Persist()
    {
        failures.Begin();

        // Multipliers that did not help Newton's method may be huge, from a degenerate answer, and would spoil every scale.
        start.AsSpan(iterate.Variables).Clear();
        int runs = work.IsLarge ? RunsFromStart : MostRuns;

        // A tiny residue that did not count means that Newton's method ran out along a tail, and the Lagrangian stage would follow it.
        int adjustment = work.Progress.BestResidual <= work.Options.Tolerance && work.Aim == Aim.Equilibrium ? 0 : 1;
        for (int run = 0; run < runs && !failures.IsFinal && work.Progress.Limit is null; run++)
        {
            if (run == adjustment && Adjust())
                return SolveStatus.Solved;
            if (run > 0 && !failures.HasDiverged && PivotingStep.Suits(work) && Guess(run))
                return SolveStatus.Solved;
            if (!(run < RunsFromStart ? iterate.MoveTo(start) : Starts.Scatter(iterate, start, run)))
                continue;
            work.Scaling.Begin(Styles[run % Styles.Length]);

            // A potential may lack a minimum though the model has a solution, so every other run does without it.
            work.Descends = Minimizes || (work.Aim == Aim.Equilibrium && run % 2 == 0 && Potential.Exists(work));
            SolveStatus status = lagrangian.Run(FirstBarrier);
            if (status is not (SolveStatus.Stalled or SolveStatus.Diverged) || work.Aim == Aim.NearestKktPoint)
                return status;
            failures.Weigh(status, start);
        }
        return failures.Conclude();
    }

    bool Adjust()
    {
        if (iterate.System.IsAffine || (Minimizes && failures.HasDiverged) || !iterate.MoveTo(start))
            return false;
        work.Underflow.HidesPull(matrixIsNear: false, work.Origin, work.Step, work.Scratch, retreats: true);
        Tatonnement.Run(work);

        // Where there is no solution the strides grow until the slopes underflow, or until rounding would explain any residue.
        work.Underflow.HidesPull(matrixIsNear: false, work.Origin, work.Step, work.Scratch);
        return !work.Underflow.SawTail && !work.Accuracy.IsFar() && TryNewton() && work.Accuracy.IsWithinTolerance();
    }

    bool Guess(int run)
    {
        for (int guess = 0; guess < Guesses && work.Progress.Limit is null; guess++)
        {
            // From 0 on the bounds, pivoting is Lemke's method proper, which solves the widest class of linear problems.
            bool isFirst = run == 1 && guess == 0;
            if (isFirst)
                iterate.Begin([], []);
            if (
                (isFirst ? iterate.Evaluate() : Starts.Scatter(iterate, start, MostRuns + Guesses * run + guess))
                && TryNewton()
            )
                return true;
        }
        return false;
    }

    SolveStatus LeaveSaddles()
    {
        const int MostSaddles = 10;
        double[] saddle = start;
        for (int round = 0; round < MostSaddles; round++)
        {
            double objective = iterate.System.Objective;
            iterate.Z.CopyInto(saddle);
            if (!curvature.Escape())
                break;
            iterate.Z.CopyInto(escaped);
            if (TryNewton() && iterate.System.Objective < objective - 1e-9 * Math.Abs(objective))
                continue;

            // Newton's method may go back to the saddle. Descent does not, as long as the barrier is too small to push it over.
            iterate.MoveTo(escaped);
            work.Scaling.Begin(ScalingStyle.Rows);
            SolveStatus status = lagrangian.Run(FirstBarrier / 1000);
            if (status == SolveStatus.Solved && iterate.System.Objective < objective)
                continue;
            if (status is not (SolveStatus.Solved or SolveStatus.Stalled))
                return status;
            iterate.MoveTo(saddle);
            EndedOnSaddle = true;
            break;
        }
        return SolveStatus.Solved;
    }
}
