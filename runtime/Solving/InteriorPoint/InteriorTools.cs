namespace QepGen.Solving;

/// <summary>The parts from which the interior methods are built. One method runs at a time, and begins them afresh.</summary>
internal sealed class InteriorTools
{
    public readonly Subproblem Subproblem;
    public readonly Barrier Barrier;
    public readonly BarrierMerit Merit;
    public readonly Potential Potential;
    public readonly InteriorStart Start;

    public InteriorTools(Workspace work)
    {
        Subproblem = new Subproblem(work);
        Barrier = new Barrier(work, Subproblem);
        Merit = new BarrierMerit(work, Subproblem, Barrier);
        Potential = new Potential(work);
        Start = new InteriorStart(work, Barrier);
    }
}
