namespace QepGen.Solving;

/// <summary><see cref="SolverMethod.Paper"/>: one run of Algorithm 1. If it stalls, the feasibility problem only names the ending.</summary>
internal sealed class PaperMethod
{
    readonly Workspace work;
    readonly PaperIteration lagrangian;
    readonly Feasibility feasibility;

    public PaperMethod(Workspace work)
    {
        this.work = work;
        var subproblem = new Subproblem(work);
        lagrangian = new PaperIteration(work, subproblem);
        feasibility = new Feasibility(work, subproblem, new InteriorNewton(work, subproblem));
    }

    /// <summary>Leaves the iterate at the evidence for Solved, Infeasible or Diverged.</summary>
    public SolveStatus Run()
    {
        work.Scaling.Reset();
        SolveStatus status = lagrangian.Run();
        return status == SolveStatus.Stalled && feasibility.Seek() == false ? SolveStatus.Infeasible : status;
    }
}
