using static QepGen.LinearAlgebra.Vectors;

namespace QepGen.Solving;

/// <summary>The stages of <see cref="SolverMethod.Automatic"/>, from the quickest to the most patient.</summary>
internal sealed class AutomaticMethod
{
    readonly Workspace work;
    readonly Iterate iterate;
    readonly ActiveSetNewton newton;
    readonly ProximalIteration lagrangian;
    readonly Feasibility feasibility;
    readonly Curvature curvature;
    readonly double[] start, candidate;

    public AutomaticMethod(Workspace work)
    {
        (this.work, iterate) = (work, work.Iterate);
        var subproblem = new Subproblem(work);
        var interior = new InteriorNewton(work, subproblem);
        newton = new ActiveSetNewton(work);
        lagrangian = new ProximalIteration(work, subproblem, interior, newton);
        feasibility = new Feasibility(work, subproblem, interior);
        curvature = new Curvature(work);
        (start, candidate) = (work.NewVector(), work.NewVector());
    }

    /// <summary>Whether the last solve ended on a saddle or a maximum from which no minimum was reached.</summary>
    public bool EndedOnSaddle { get; private set; }

    /// <summary>Leaves the iterate at the evidence for Solved, Infeasible or Diverged.</summary>
    public SolveStatus Run()
    {
        EndedOnSaddle = false;
        iterate.Z.AsSpan().CopyTo(start);
        work.Scaling.Measure();
        SolveStatus status = newton.Run(5) ? SolveStatus.Solved : Persist();
        return status == SolveStatus.Solved && work.Descends && !newton.EndedConvex ? LeaveSaddles() : status;
    }

    SolveStatus Persist()
    {
        SolveStatus ending = SolveStatus.Stalled;
        double leastViolation = double.PositiveInfinity;
        bool wasFeasible = false;
        for (int attempt = 0; attempt < 9 && work.Progress.Limit is null; attempt++)
        {
            if (!Restart(attempt)) continue;
            if (attempt >= 3 && newton.Run(5)) return SolveStatus.Solved;
            if (attempt >= 3) Restart(attempt);
            SolveStatus status = Iterate(0.1);
            if (status is not (SolveStatus.Stalled or SolveStatus.Diverged) || work.Aim == Aim.NearestKktPoint) return status;
            if (status == SolveStatus.Diverged && ending == SolveStatus.Stalled)
            {
                ending = status;
                iterate.Z.CopyTo(candidate, 0);
            }
            if (wasFeasible) continue;
            if (status == SolveStatus.Diverged) Restart(attempt);
            if (!feasibility.IsBlocked()) wasFeasible = iterate.Violation() <= 1e-6;
            else if (iterate.Violation() < 0.999 * leastViolation)
            {
                (ending, leastViolation) = (SolveStatus.Infeasible, iterate.Violation());
                iterate.Z.CopyTo(candidate, 0);
            }
        }
        if (wasFeasible && ending == SolveStatus.Infeasible) ending = SolveStatus.Stalled;
        if (ending != SolveStatus.Stalled) iterate.MoveTo(candidate);
        return work.Progress.Limit ?? ending;
    }

    SolveStatus Iterate(double barrier)
    {
        (lagrangian.Descends, lagrangian.FirstBarrier) = (work.Descends, barrier);
        return lagrangian.Run();
    }

    bool Restart(int attempt)
    {
        if (!(attempt < 3 ? iterate.MoveTo(start) : Starts.Scatter(iterate, start, attempt))) return false;
        work.Scaling.Measure();
        int kind = (attempt + 0) % 3;
        if (kind == 1) work.Scaling.Equilibrate(10);
        if (kind == 2) work.Scaling.Level(Math.Max(1e-100, LargestMagnitude(work.Scaling.Stiffness.AsSpan(0, iterate.Variables)) * 1));
        return true;
    }

    SolveStatus LeaveSaddles()
    {
        for (int round = 0; round < 10; round++)
        {
            double objective = iterate.System.Objective;
            iterate.Z.AsSpan().CopyTo(candidate);
            if (!curvature.Escape()) break;
            work.Scaling.Measure();
            SolveStatus status = Iterate(1e-4);
            if (status == SolveStatus.Solved && iterate.System.Objective < objective) continue;
            if (status is not (SolveStatus.Solved or SolveStatus.Stalled)) return status;
            iterate.MoveTo(candidate);
            EndedOnSaddle = true;
            break;
        }
        return SolveStatus.Solved;
    }
}
