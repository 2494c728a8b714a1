using QepGen.Derivatives;
using QepGen.Problems;
using QepGen.Solving;

namespace QepGen.Analysis.Shared;

/// <summary>A system with its options and the engine that fits its present structure. It checks no argument.</summary>
/// <param name="system">The problem.</param>
/// <param name="options">Valid options.</param>
/// <param name="createVariant">Makes the engine that solves in place of the plain one; null for the plain one.</param>
internal sealed class SolverCore(
    KktSystem system,
    SolverOptions options,
    Func<SolverCore, IEngine>? createVariant = null
)
{
    /// <summary>An analysis allows this many times the error that a solve may leave.</summary>
    public const double ToleranceMargin = 10;

    const double LeastAnalysisTolerance = 1e-7;

    Engine? engine;
    IEngine? variant;

    public KktSystem System => system;

    /// <summary>The system of a generated model, which every analysis needs.</summary>
    public ModelSystem ModelSystem => (ModelSystem)system;

    public SolverOptions Options => options;

    /// <summary>The plain engine, as of the last <see cref="Refresh"/>.</summary>
    public Engine Engine => engine!;

    /// <summary>The analysis whose factors the engine's matrix holds; null after a solve.</summary>
    public object? FactorsOwner { get; set; }

    /// <summary>The tolerance of Verify, Diagnose and FindAll. It is looser than the solver's, so that its answers pass.</summary>
    public double AnalysisTolerance => Math.Max(LeastAnalysisTolerance, ToleranceMargin * options.Tolerance);

    /// <summary>Reads the model's data, and gives an engine that fits it. Call this, never the system's own Refresh.</summary>
    public Engine Refresh()
    {
        bool hasNewPattern = system.Refresh();
        if (hasNewPattern)
        {
            engine = null;
            variant = null;
            FactorsOwner = null;
        }
        return engine ??= new Engine(system, options);
    }

    /// <summary>Solves with the data of the last <see cref="Refresh"/>.</summary>
    public void Solve(
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> multipliers,
        Solution into,
        Aim aim,
        CancellationToken cancellationToken
    )
    {
        FactorsOwner = null;
        if (createVariant is null)
        {
            Engine.Solve(start, multipliers, into, aim, cancellationToken);
            return;
        }

        variant ??= createVariant(this);
        variant.Solve(start, multipliers, into, aim, cancellationToken);
    }
}
