using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// Algorithm 1 at its quickest: a large ρ, a proximal weight of 1/ρ, and one <see cref="PredictorCorrector"/> step for each
/// subproblem. On a convex model that is the interior proximal method of multipliers of Pougkakiotis and Gondzio.
/// </summary>
internal sealed class AdaptiveIteration : IStage, ISubproblemSolver
{
    // An affine run that jams begins again this many times deeper inside the bounds, up to the second factor in all.
    const double Deeper = 100;
    const double Deepest = 1e6;

    /// <summary>Below this relative error, a candidate's residual may be all rounding.</summary>
    const double SettledError = 1e-12;

    // Newton's method is first tried at the first relative error where it pivots, and otherwise at the second.
    const double FirstFinishByPivoting = 1e-3;
    const double FirstFinish = 1e-5;

    // It is tried again when the error has fallen by this factor. With pivoting, so many failures end the run.
    const double FinishSpacing = 100;
    const int MostFinishesByPivoting = 4;

    readonly Workspace work;
    readonly InteriorTools tools;
    readonly NewtonFinish finish;
    readonly MehrotraStart mehrotra;
    readonly PredictorCorrector steps;
    readonly RaySearch rays;
    readonly AugmentedLagrangian lagrangian;

    AdaptiveHistory history;
    Confirmation confirmation;
    bool descends;
    bool hasStart;
    bool isSolved;
    double depth;
    double length;
    double candidateError;
    double nextFinish;
    int finishes;

    public AdaptiveIteration(Workspace work, InteriorTools tools, NewtonFinish finish)
    {
        this.work = work;
        this.tools = tools;
        this.finish = finish;
        mehrotra = new MehrotraStart(work, tools.Barrier, tools.Start);
        steps = new PredictorCorrector(work, tools);
        rays = new RaySearch(work);
        lagrangian = new AugmentedLagrangian(work, tools.Subproblem, this);
    }

    public string Name => "interior";

    public PenaltyRule Defaults => new(Rho: 1e12, Gamma: 10, Tau: 0.5, UMax: 1e30, RhoMax: LargestPenalty);

    // Rounding in dependent rows, times ρ, makes their multipliers drift. That defeats a line search on the residual.
    double LargestPenalty => work.System.IsAffine || work.System.IsMinimization ? 1e16 : 1e12;

    /// <summary>Whether the last matrix showed that the point is near a minimum.</summary>
    public bool EndedConvex => steps.IsConvex;

    KktPoint Point => tools.Subproblem.Point;

    bool HasStalled => history.HasStalled || (finish.Pivots && finishes >= MostFinishesByPivoting);

    public Outcome Begin(KktPoint point, bool goesDownhill)
    {
        tools.Subproblem.Begin(point);
        finish.Reset();
        descends = goesDownhill;
        hasStart = false;
        confirmation = default;
        isSolved = false;
        depth = 1;
        nextFinish = finish.Pivots ? FirstFinishByPivoting : FirstFinish;
        finishes = 0;
        return Outcome.Running;
    }

    Outcome IStage.Step()
    {
        if (!hasStart)
            return ChooseStart();
        return finish.IsRunning ? finish.Step(Point, HasStalled) : lagrangian.Step();
    }

    public void Pose(double rho) => tools.Subproblem.SetProximalTerm(1 / rho);

    SubproblemState ISubproblemSolver.Step()
    {
        length = 0;
        candidateError = double.PositiveInfinity;
        if (!steps.Predict())
            return work.Progress.Limit is null ? SubproblemState.Failed : SubproblemState.Open;

        bool hasRay = work.System.IsAffine && rays.Find(Point, steps.Predictor, history.IsIdle, finish.Candidate);
        isSolved = !hasRay && steps.Purify(finish.Candidate) && JudgeCandidate();
        if (hasRay || isSolved)
        {
            Point.CopyFrom(finish.Candidate);
            return SubproblemState.Solved;
        }

        // The factors go with the Jacobian of the point, which the candidate's may have replaced.
        work.Jacobian.Update(Point);
        length = steps.Advance();
        return length > 0 ? SubproblemState.Solved : SubproblemState.Failed;
    }

    public Outcome Judge(double rho, bool hasPenaltyGrown)
    {
        if (isSolved)
            return Outcome.Solved;
        if (work.Divergence.HasRunOff(Point))
            return Outcome.RanOff;

        if (work.Scaling.FollowGrowth(Point))
        {
            steps.Rescale();
            history.Rescale();
        }

        history.Record(steps.Error(), tools.Barrier.Infeasibilities().Primal, length);
        if (work.System.IsAffine && history.IsJammed && depth < Deepest)
            return BeginDeeperInside();
        if (!IsReadyToFinish())
            return HasStalled ? Outcome.Stalled : Outcome.Running;

        finishes++;
        nextFinish = candidateError / FinishSpacing;
        return finish.Begin(Point, descends && work.System.IsMinimization && !work.System.IsAffine);
    }

    Outcome ChooseStart()
    {
        hasStart = work.System.IsAffine ? mehrotra.Choose(depth) : tools.Start.StayNear();
        if (!hasStart)
            return Outcome.Running;
        if (!double.IsFinite(Point.Residual))
            return Outcome.Stalled;

        lagrangian.Begin();
        steps.Begin(descends);
        history = new AdaptiveHistory(work.System.IsAffine, steps.Error());
        return Outcome.Running;
    }

    // A jam shows that the answer is far larger than the start foretold.
    Outcome BeginDeeperInside()
    {
        depth *= Deeper;
        hasStart = false;
        Point.Multipliers.Clear();
        Point.Evaluate();
        return Outcome.Running;
    }

    bool JudgeCandidate()
    {
        KktPoint candidate = finish.Candidate;
        work.Progress.Consider(candidate);
        candidateError = Math.Sqrt(work.Scaling.Merit(candidate) / Magnitude());
        Trend trend = candidateError < SettledError ? Trend.Settled : Trend.Falling;
        return confirmation.IsSufficient(work.Convergence.Judge(candidate, trend));
    }

    // Without pivoting, Newton's method pays only where the active set is clear and the interior steps have slowed down, as
    // they do at a degenerate answer.
    bool IsReadyToFinish()
    {
        const double SmallGap = 1e-7;
        const double SmallResidual = 1e-2;
        if (!(candidateError < nextFinish) || finish.Pivots)
            return candidateError < nextFinish;

        bool hasSmallGap = tools.Barrier.MeanProduct() * Point.Size < SmallGap * Magnitude();
        bool isNear = hasSmallGap && work.Scaling.Mean(work.Scaling.Merit(finish.Candidate)) < SmallResidual;
        return isNear && (history.IsSlow || HasStalled);
    }

    // The point's squared length, in the units of the goal.
    double Magnitude() => work.Scaling.Length(Point.Z) + work.Scaling.MeanEffect;
}
