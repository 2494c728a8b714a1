namespace QepGen.Solving;

/// <summary>The stage that an attempt runs.</summary>
internal enum Stage
{
    Newton,
    RegularizedNewton,
    DampedNewton,
    PredictorCorrector,
    Safeguarded,
    SafeguardedOnResidual,
    Feasibility,
    Paper,
}

/// <summary>Where an attempt begins.</summary>
internal enum From
{
    /// <summary>The user's start, with the user's multipliers.</summary>
    Start,

    /// <summary>The user's start, without multipliers. Those that did not help may be huge, and would spoil every scale.</summary>
    StartAlone,

    /// <summary>Where the attempt before it ended, or the start if that is far out.</summary>
    LastPoint,

    /// <summary>Where <see cref="SignSteps"/> come to rest.</summary>
    SignSteps,

    /// <summary>The same, with each equation's sign chosen so that it rises in its own variable.</summary>
    OrientedSignSteps,

    /// <summary>0 on the bounds, from which pivoting is Lemke's method proper.</summary>
    Origin,

    /// <summary>Another point around the start each time.</summary>
    Scattered,
}

/// <summary>The models for which an attempt is worth its cost.</summary>
internal enum For
{
    All,
    Affine,
    Nonlinear,

    /// <summary>Games, equations and variational inequalities.</summary>
    Equilibria,

    /// <summary>Models whose steps are found by pivoting, and cost microseconds.</summary>
    Small,

    /// <summary>Models of up to a few thousand unknowns.</summary>
    Moderate,
}

internal readonly record struct Attempt(Stage Stage, From From, For For = For.All);

/// <summary>The attempts of a solve, from the quickest to the most patient. The first that succeeds ends it.</summary>
internal static class Attempts
{
    const int Restarts = 6;
    const int GuessesInRestart = 24;

    /// <summary>The attempts that stay with the user's start.</summary>
    public static readonly Attempt[] Local =
    [
        new(Stage.Newton, From.Start),
        new(Stage.PredictorCorrector, From.Start),
        new(Stage.Feasibility, From.StartAlone, For.Affine),
        new(Stage.DampedNewton, From.Start, For.Equilibria),
        new(Stage.Newton, From.SignSteps, For.Nonlinear),
        new(Stage.Newton, From.OrientedSignSteps, For.Equilibria),
        new(Stage.Safeguarded, From.StartAlone),
        new(Stage.Feasibility, From.LastPoint),
        // A potential may lack a minimum though the model has a solution.
        new(Stage.SafeguardedOnResidual, From.StartAlone, For.Equilibria),
    ];

    static readonly Attempt[] Restart =
    [
        .. Enumerable.Repeat(new Attempt(Stage.Newton, From.Scattered, For.Small), GuessesInRestart),
        new(Stage.Safeguarded, From.Scattered, For.Moderate),
        new(Stage.Feasibility, From.LastPoint, For.Moderate),
        new(Stage.Feasibility, From.Scattered, For.Moderate),
    ];

    public static readonly Attempt[] Automatic =
    [
        .. Local,
        new(Stage.Newton, From.Origin, For.Small),
        .. Enumerable.Repeat(Restart, Restarts).SelectMany(attempts => attempts),
    ];

    /// <summary>From an answer with its multipliers scaled down, or without any, regularised steps find small ones that will do.</summary>
    public static readonly Attempt[] Refit =
    [
        new(Stage.RegularizedNewton, From.Start),
        new(Stage.Newton, From.Start, For.Small),
        new(Stage.RegularizedNewton, From.StartAlone),
    ];

    /// <summary>For <see cref="Aim.NearestKktPoint"/>.</summary>
    public static readonly Attempt[] Nearest =
    [
        new(Stage.RegularizedNewton, From.Start),
        new(Stage.SafeguardedOnResidual, From.StartAlone),
    ];

    /// <summary>One run of Algorithm 1. If it fails, the feasibility problem only names the ending.</summary>
    public static readonly Attempt[] Paper = [new(Stage.Paper, From.Start), new(Stage.Feasibility, From.LastPoint)];
}
