using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>Holds every stage, and runs one <see cref="Attempt"/> at a time on its point.</summary>
internal sealed class Stages
{
    // How many steps running Newton's method may fail to improve, where its steps are cheap and where they are dear.
    const int PatienceByPivoting = 5;
    const int Patience = 2;

    /// <summary>The same for damped steps, which gain little each.</summary>
    const int DampedPatience = 15;

    /// <summary>The most unknowns of a model that is <see cref="For.Moderate"/>.</summary>
    const int ModerateSize = 2000;

    /// <summary>A point is no start for the next attempt beyond this multiple of the sizes at the start.</summary>
    const double NearStart = 1e3;

    readonly Workspace work;
    readonly Potential potential;
    readonly ActiveSetNewton newton;
    readonly AdaptiveIteration adaptive;
    readonly SafeguardedIteration safeguarded;
    readonly Feasibility feasibility;
    readonly SignSteps signSteps;
    readonly PaperIteration? paper;

    IStage current;
    int scattered;

    public Stages(Workspace work)
    {
        this.work = work;
        Point = work.Start.NewPoint();
        var tools = new InteriorTools(work);
        var interior = new InteriorNewton(work, tools);
        potential = tools.Potential;
        newton = new ActiveSetNewton(work);
        var finish = new NewtonFinish(work, newton);
        adaptive = new AdaptiveIteration(work, tools, finish);
        safeguarded = new SafeguardedIteration(work, tools.Subproblem, interior, finish);
        feasibility = new Feasibility(work, tools.Subproblem, interior);
        signSteps = new SignSteps(work);
        paper = work.Options.Method == SolverMethod.Paper ? new PaperIteration(work, tools.Subproblem) : null;
        current = newton;
    }

    /// <summary>The point that the attempts move.</summary>
    public KktPoint Point { get; }

    /// <summary>The point of the last attempt on the feasibility problem.</summary>
    public KktPoint FeasibilityPoint => feasibility.Point;

    /// <summary>Whether the last attempt showed that its answer is a strict local minimum.</summary>
    public bool EndedConvex =>
        (current == newton ? newton.EndedConvex : current == adaptive && adaptive.EndedConvex)
        && !work.Scaling.MayHideCurvature();

    public void Reset() => scattered = 0;

    public bool Suits(For models) =>
        models switch
        {
            For.Affine => work.System.IsAffine,
            For.Nonlinear => !work.System.IsAffine,
            For.Equilibria => !work.System.IsMinimization,
            For.Small => newton.Pivots,
            For.Moderate => work.Size < ModerateSize || newton.Pivots,
            _ => true,
        };

    /// <summary>Begins the first attempt from the workspace's start, whose scales then stand for the model's.</summary>
    public Outcome BeginFirst(Attempt attempt)
    {
        Point.CopyFrom(work.Start);
        double merit = work.Scaling.Begin(Point);
        work.Divergence.Begin(work.Scaling);
        return Begin(attempt.Stage, merit);
    }

    public Outcome Begin(Attempt attempt) =>
        MoveTo(attempt.From) ? Begin(attempt.Stage, work.Scaling.Begin(Point)) : Outcome.Stalled;

    public Outcome Step() => current.Step();

    Outcome Begin(Stage stage, double merit)
    {
        switch (stage)
        {
            case Stage.Newton or Stage.RegularizedNewton or Stage.DampedNewton:
                current = newton;
                return newton.Begin(Point, merit, NewtonSettingsFor(stage));

            case Stage.PredictorCorrector:
                current = adaptive;
                return adaptive.Begin(Point, potential.Exists(Point));

            case Stage.Safeguarded
            or Stage.SafeguardedOnResidual:
                current = safeguarded;
                return safeguarded.Begin(Point, stage == Stage.Safeguarded && potential.Exists(Point));

            case Stage.Feasibility:
                current = feasibility;
                return feasibility.Begin(Point.X);

            default:
                current = paper!;
                return paper!.Begin(Point);
        }
    }

    NewtonSettings NewtonSettingsFor(Stage stage)
    {
        bool isRegularized = stage == Stage.RegularizedNewton;
        bool descends = work.System.IsMinimization && !isRegularized;
        int patience = newton.Pivots ? PatienceByPivoting : Patience;
        var settings = new NewtonSettings(descends, patience, isRegularized, Rescales: true, Accuracy.Met);
        return stage == Stage.DampedNewton ? settings with { IsDamped = true, Patience = DampedPatience } : settings;
    }

    bool MoveTo(From from)
    {
        switch (from)
        {
            case From.Start:
                Point.CopyFrom(work.Start);
                return true;

            case From.LastPoint when double.IsFinite(Point.Residual) && work.Divergence.Growth(Point) < NearStart:
                return true;

            case From.Origin:
                Point.Place(default, default);
                return Point.Evaluate();

            case From.Scattered:
                scattered++;
                return Starts.Scatter(Point, work.Start, work.Divergence.StartSizes, scattered);

            case From.SignSteps:
            case From.OrientedSignSteps:
                if (!MoveTo(From.StartAlone))
                    return false;

                work.Scaling.Begin(Point);
                return signSteps.Run(Point, orients: from == From.OrientedSignSteps);

            default:
                Point.Place(work.Start.X, default);
                return Point.Evaluate();
        }
    }
}
