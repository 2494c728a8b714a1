using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// The paper's feasibility problem QEP(Ψ, K_h), which the limit points of Algorithm 1 solve (Theorem 5). It is the subproblem
/// with no f, u = 0 and ρ = 1, so that λ is the weighted violation. It ends at a point that meets the rows, or at one whose
/// multipliers prove that none nearby does.
/// </summary>
internal sealed class Feasibility(Workspace work, Subproblem subproblem, InteriorNewton interior) : IStage
{
    /// <summary>A row of h weighs this much more than one of g, so it is violated only where h cannot be met by itself.</summary>
    const double KeptWeight = 1e8;

    // μ and σ begin here, and fall by this factor after each round that was solved.
    const double FirstMu = 0.01;
    const double FirstProximalWeight = 0.1;
    const double Decay = 0.1;
    const double LeastProximalWeight = 1e-14;
    const double ProximalWeightAfterFailure = 1e-3;
    const double LeastTolerance = 1e-13;

    const int MostRounds = 60;
    const int MostFailures = 8;
    const int StepsInRound = 20;

    /// <summary>The violation is the least once it changes by less than this share in a round.</summary>
    const double Steady = 1e-6;

    readonly InfeasibilityTest test = new(work);
    double mu;
    double proximalWeight;
    double keptWeight;
    double lastViolation;
    int rounds;
    int failures;

    /// <summary>The point of the feasibility problem.</summary>
    public KktPoint Point { get; } = work.Start.NewPoint(goalWeight: 0);

    bool IsFeasible => work.Convergence.RelativeViolation(Point) <= work.Convergence.RelativeTolerance;

    public Outcome Begin(ReadOnlySpan<double> x)
    {
        Point.Place(x, multipliers: default);
        if (!Point.Evaluate())
            return Outcome.Stalled;
        if (IsFeasible)
            return Outcome.Feasible;

        ReadOnlySpan<bool> isKept = work.System.IsKept;
        keptWeight = isKept.Contains(true) && isKept.Contains(false) ? 1 : KeptWeight;
        mu = FirstMu;
        proximalWeight = FirstProximalWeight;
        lastViolation = 0;
        rounds = 0;
        failures = 0;
        work.Scaling.Begin(Point);
        subproblem.Begin(Point);
        subproblem.Penalize(1);
        subproblem.Estimate(0);
        interior.Begin(mu, goesDownhill: work.System.HasFixedSet);
        Pose();
        return Outcome.Running;
    }

    public Outcome Step()
    {
        SubproblemState state = interior.Step();
        if (state == SubproblemState.Open)
            return Outcome.Running;
        if (IsFeasible)
            return Outcome.Feasible;

        double violation = WeightedViolation();
        bool isLeast = Math.Abs(violation - lastViolation) <= Steady * violation && keptWeight >= KeptWeight;
        if (isLeast && test.IsProof(Point))
            return Outcome.Infeasible;

        lastViolation = violation;
        rounds++;
        if (state == SubproblemState.Solved)
            Tighten();
        else
            Relax();
        if (rounds == MostRounds || failures == MostFailures)
            return test.IsProof(Point) ? Outcome.Infeasible : Outcome.Stalled;

        Pose();
        return Outcome.Running;
    }

    void Pose()
    {
        subproblem.SetProximalTerm(proximalWeight);
        interior.Pose(mu, Max(BarrierMerit.ResidualOfProducts(mu), LeastTolerance), StepsInRound);
    }

    void Tighten()
    {
        mu *= Decay;
        proximalWeight = Max(Decay * proximalWeight, LeastProximalWeight);
        if (keptWeight >= KeptWeight)
            return;

        keptWeight /= Decay;
        for (int i = Point.Variables; i < Point.Size; i++)
        {
            if (!work.System.IsKept[i - Point.Variables])
                subproblem.Weight[i] /= Decay;
        }
    }

    void Relax()
    {
        failures++;
        proximalWeight = Max(proximalWeight / Decay, ProximalWeightAfterFailure);
    }

    double WeightedViolation()
    {
        double sum = 0;
        for (int i = Point.Variables; i < Point.Size; i++)
            sum += Point.Violation(i) * Point.Violation(i) / subproblem.Weight[i];
        return Math.Sqrt(sum);
    }
}
