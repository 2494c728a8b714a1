using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Algorithm 1 at its most patient: a moderate ρ, a proximal term that grows until the subproblems can be solved, and a
/// barrier μ that falls with ε_k. Newton's method is tried whenever the residual has fallen.
/// </summary>
internal sealed class SafeguardedIteration : IStage, ISubproblemSolver
{
    const double FirstMu = 0.1;
    const double LeastMu = 1e-30;
    const double FirstProximalWeight = 1e-5;

    /// <summary>σ and μ fall by this factor after a subproblem that was solved.</summary>
    const double Decay = 0.1;

    /// <summary>The scaled residual at which Newton's method is first tried.</summary>
    const double FirstFinish = 0.01;

    // A run begins again with a larger μ at most so often, and tightens the rows of h at most so often in an iteration.
    const int MostJams = 3;
    const int MostKeptRounds = 8;

    // A run ends after so many iterations in all, without a new least residual, or held up by a violation that stays.
    const int MostIterations = 200;
    const int MostIdle = 15;
    const int MostBlocked = 3;
    const double Decrease = 0.9;

    readonly Workspace work;
    readonly DiagonalScaling scaling;
    readonly Subproblem subproblem;
    readonly InteriorNewton interior;
    readonly NewtonFinish finish;
    readonly AugmentedLagrangian lagrangian;

    bool descends;
    double mu;
    double proximalWeight;
    double leastError;
    double nextFinish;
    double farthest;
    double lastViolation;
    int jams;
    int keptRounds;
    int iterations;
    int idleIterations;
    int blockedIterations;

    public SafeguardedIteration(Workspace work, Subproblem subproblem, InteriorNewton interior, NewtonFinish finish)
    {
        this.work = work;
        this.subproblem = subproblem;
        this.interior = interior;
        this.finish = finish;
        scaling = work.Scaling;
        lagrangian = new AugmentedLagrangian(work, subproblem, this);
    }

    public string Name => "lagrangian";

    // A small ρ only guards against curvature, which an affine model does not have.
    public PenaltyRule Defaults =>
        new(work.System.IsAffine ? 1e8 : 1e4, Gamma: 10, Tau: 0.25, UMax: 1e12, RhoMax: 1e12);

    KktPoint Point => subproblem.Point;

    /// <summary>ε_k.</summary>
    double Tolerance =>
        work.Options.SubproblemTolerance ?? Min(10 * BarrierMerit.ResidualOfProducts(mu), 3 * Math.Sqrt(mu));

    bool HasStalled => idleIterations >= MostIdle || blockedIterations >= MostBlocked || iterations >= MostIterations;

    public Outcome Begin(KktPoint point, bool goesDownhill)
    {
        descends = goesDownhill;
        proximalWeight = FirstProximalWeight;
        leastError = double.MaxValue;
        nextFinish = FirstFinish;
        farthest = 0;
        lastViolation = double.MaxValue;
        jams = 0;
        iterations = 0;
        idleIterations = 0;
        blockedIterations = 0;
        finish.Reset();
        subproblem.Begin(point);
        mu = Max(FirstMu, Decay * interior.Begin(FirstMu, descends));
        lagrangian.Begin();
        return Outcome.Running;
    }

    Outcome IStage.Step() => finish.IsRunning ? finish.Step(Point, HasStalled) : lagrangian.Step();

    public void Pose(double rho)
    {
        keptRounds = 0;
        subproblem.SetProximalTerm(proximalWeight);
        PoseToInteriorMethod();
    }

    SubproblemState ISubproblemSolver.Step()
    {
        SubproblemState state = interior.Step();
        if (state == SubproblemState.Open)
            return state;

        bool breaksKeptRows = state == SubproblemState.Solved && subproblem.KeptError() > Max(Tolerance, Math.Sqrt(mu));
        if (breaksKeptRows && keptRounds++ < MostKeptRounds)
        {
            subproblem.TightenKept(growth: 10);
            PoseToInteriorMethod();
            return SubproblemState.Open;
        }

        if (interior.IsJammed && jams++ < MostJams)
            BeginDeeperInside();
        else
            UpdateWeights(state == SubproblemState.Solved);
        return state;
    }

    public Outcome Judge(double rho, bool hasPenaltyGrown)
    {
        Trend trend = idleIterations > 0 ? Trend.Settled : Trend.Falling;
        if (work.Convergence.Judge(Point, trend) == Accuracy.WellMet)
            return Outcome.Solved;
        if (Point.Residual == 0)
            return Outcome.Stalled;
        if (work.Divergence.HasRunOff(Point))
            return Outcome.RanOff;

        if (idleIterations > 0)
            Rescale();
        double error = scaling.Mean(scaling.Merit(Point));
        Record(error, rho);
        if (!(error < nextFinish))
            return HasStalled ? Outcome.Stalled : Outcome.Running;

        // An interior point is on no bound, and the model may not be finite there.
        nextFinish = Decay * error;
        if (scaling.PutOnBounds(Point, finish.Candidate))
            work.Progress.Consider(finish.Candidate);
        else
            finish.Candidate.CopyFrom(Point);
        return finish.Begin(Point, descends);
    }

    // Among many bounds some always cut a step short. That passes, and to give up and raise σ would only put it off.
    void PoseToInteriorMethod() => interior.Pose(mu, Tolerance, mostSteps: descends || !finish.Pivots ? 50 : 15);

    // The solution may be far larger than the scales foretold, or a few rows of many may be stuck.
    void BeginDeeperInside()
    {
        const double Growth = 100;
        mu *= Growth;
        interior.Begin(mu, descends);
    }

    void UpdateWeights(bool isSolved)
    {
        // The next subproblem differs from this one by about its displacement. A smaller μ would jam at the bounds.
        const double DriftShare = 0.3;
        double drift = DriftShare * subproblem.Displacement() / (scaling.GoalScale * Point.Size);
        mu = Max(Clamp(drift, isSolved ? Decay * mu : mu, mu / Decay), LeastMu);

        // After a failure σ is at least large enough to matter beside the residual.
        double matters = Min(0.1, 100 * scaling.Mean(scaling.Merit(Point)));
        proximalWeight = isSolved ? Decay * proximalWeight : Max(proximalWeight / Decay, matters);
    }

    void Rescale()
    {
        double before = scaling.Merit(Point);
        scaling.Update(Point);
        double factor = Math.Sqrt(scaling.Merit(Point) / before);
        leastError *= factor;
        nextFinish *= factor;
    }

    void Record(double error, double rho)
    {
        const double LargePenalty = 1e6;
        double violation = Point.Violation();
        bool isMostlyViolation = scaling.Merit(Point, first: Point.Variables) > scaling.Merit(Point) / 2;
        bool isBlocked = rho >= LargePenalty && violation > Decrease * lastViolation && isMostlyViolation;
        blockedIterations = isBlocked ? blockedIterations + 1 : 0;
        lastViolation = violation;

        // A point that keeps moving outwards may be on its way to a far solution, or to the evidence that there is none.
        double distance = work.Divergence.Distance(Point);
        bool hasProgressed = error < Decrease * leastError || distance > 2 * farthest;
        idleIterations = hasProgressed ? 0 : idleIterations + 1;
        leastError = Min(leastError, error);
        farthest = Max(farthest, distance);
        iterations++;
    }
}
