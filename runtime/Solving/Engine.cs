using QepGen.Numerics;
using QepGen.Problems;
using QepGen.Results;

namespace QepGen.Solving;

/// <summary>One solve from start to finish, for one pattern of the matrix. Only the constructor allocates.</summary>
internal sealed class Engine : IEngine
{
    // About how many vectors over the unknowns the workspace and the stages hold.
    const int VectorCount = 40;

    readonly Workspace work;
    readonly Iterate iterate;
    readonly AutomaticMethod? automatic;
    readonly PaperMethod? paper;

    public Engine(KktSystem system, SolverOptions options)
    {
        MemoryBudget.Require(
            sizeof(double) * (VectorCount * (double)(system.Variables + system.Rows) + system.Entries.Length),
            "The solver's workspace",
            "Use fewer variables or rows."
        );
        work = new Workspace(system, options);
        iterate = work.Iterate;
        if (options.Method == SolverMethod.Paper)
            paper = new PaperMethod(work);
        else
            automatic = new AutomaticMethod(work);
    }

    /// <summary>The operator and its factorisation, which others may use between solves.</summary>
    public Jacobian Jacobian => iterate.Jacobian;

    public NewtonMatrix Matrix => work.Matrix;

    /// <summary>Solves from arguments that have been checked. If the user's code throws, the solution is left as it was.</summary>
    public void Solve(
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> multipliers,
        Solution into,
        Aim aim,
        CancellationToken cancellationToken
    )
    {
        work.Aim = aim;
        iterate.Begin(start, multipliers);
        Progress progress = work.Progress;
        progress.Begin(cancellationToken);
        try
        {
            SolveStatus? status = null;
            if (iterate.Evaluate() || (automatic is not null && Starts.FindFinite(iterate, progress)))
            {
                progress.Consider();
                status = automatic?.Run() ?? paper!.Run();
            }
            Finish(status ?? progress.Limit ?? SolveStatus.NotFinite, into);
        }
        finally
        {
            progress.End();
        }
        work.Options.Log?.WriteLine(into.Message);
    }

    void Finish(SolveStatus status, Solution into)
    {
        Findings findings = status == SolveStatus.Solved ? default : Examine(status);
        findings.IsSaddle = automatic is { EndedOnSaddle: true };
        into.Findings = findings;
        iterate.X.CopyTo(into.X);
        iterate.Multipliers.CopyTo(into.Multipliers);
        (into.Status, into.Residual, into.Names) = (status, iterate.Residual, iterate.System.Names);
        (into.Iterations, into.NewtonSteps) = (work.Progress.Iterations, work.Progress.NewtonSteps);
    }

    // Notes what the message needs, and goes to the point to return: the least violation if infeasible, else the least residue.
    Findings Examine(SolveStatus status)
    {
        var findings = new Findings
        {
            Worst = -1,
            NotFinite = -1,
            IsPaper = paper is not null,
        };
        if (status == SolveStatus.Infeasible)
        {
            findings.NoteUnmetRows(iterate, work.Scaling, work.Scratch);
            return findings;
        }
        for (int j = 0; status == SolveStatus.Diverged && j < iterate.Variables; j++)
            findings.Note(j, iterate.Z[j]);
        if (!iterate.MoveTo(work.Progress.Best))
            findings.NotFinite = iterate.System.FirstNotFinite();
        else
            for (int i = 0; status != SolveStatus.Diverged && i < iterate.Size; i++)
                findings.Note(i, iterate.Residue(i));

        // Where the whole residue underflowed, only the test of accuracy can name a variable.
        if (
            status == SolveStatus.Stalled
            && automatic is not null
            && findings.Worst < 0
            && !work.Accuracy.IsMet(isSettled: false)
        )
            findings.Worst = work.Underflow.Variable;
        findings.IsOnPlateau = iterate.Residual <= work.Options.Tolerance;
        return findings;
    }
}
