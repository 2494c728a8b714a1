using QepGen.Derivatives;
using QepGen.Derivatives.Reading;
using QepGen.Results;
using QepGen.Solving;

namespace QepGen.Analysis.Decoupling;

/// <summary>Solves with x and y apart, for one structure of a model, and reports the result as a point of the model itself.</summary>
internal sealed class DecoupledEngine
{
    readonly SolverOptions options;
    readonly Solver apart;
    readonly Solution pair;
    readonly Engine together;
    readonly KktPoint point;
    readonly double[] starts;

    public DecoupledEngine(ModelSystem system, SolverOptions options)
    {
        (this.options, Layout) = (options, system.Layout);
        var names = new ApartNames(system.Names, system.Variables, system.Rows);
        apart = new(
            new ModelSystem(new ApartModel(system).Model) { Alias = names },
            options with
            {
                Decoupled = false,
            }
        );
        (pair, point, starts) = (new(apart.System), new(system), new double[2 * system.Variables]);
        together = new(system, options with { Log = null, OnIteration = null });
    }

    public Layout Layout { get; }

    public void Solve(
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> multipliers,
        Solution into,
        Aim aim,
        CancellationToken cancellationToken
    )
    {
        point.Begin(start, multipliers);
        point.X.CopyTo(starts);
        point.X.CopyTo(starts.AsSpan(point.Variables));
        apart.SolveEntered(starts, multipliers, pair, aim, cancellationToken);

        point.Begin(pair.X.AsSpan(0, point.Variables), pair.Multipliers);
        bool isFinite = point.Evaluate();
        if (
            pair.Status != SolveStatus.Solved
            || (options.Method == SolverMethod.Paper && point.Residual <= options.Tolerance)
        )
        {
            Report(into, isFinite);
        }
        else
        {
            // Solved has to be true at y = x. The plain method judges that, and closes what gap is left.
            together.Solve(point.X, point.Multipliers, into, aim, cancellationToken);
            into.Iterations += pair.Iterations;
            into.NewtonSteps += pair.NewtonSteps;
        }
        options.Log?.WriteLine($"At y = x: {into.Message}");
    }

    void Report(Solution into, bool isFinite)
    {
        Findings findings = pair.Findings;
        findings.NotFinite = isFinite ? -1 : point.System.FirstNotFinite();
        if (pair.Status == SolveStatus.Diverged)
        {
            findings.Worst %= point.Variables;
        }
        else if (pair.Status != SolveStatus.Infeasible)
        {
            (findings.Worst, findings.WorstValue) = (-1, 0);
            for (int i = 0; isFinite && i < point.Size; i++)
                findings.Note(i, point.Residue(i));
        }
        point.X.CopyTo(into.X);
        point.Multipliers.CopyTo(into.Multipliers);
        (into.Status, into.Residual, into.Names, into.Findings) = (
            pair.Status,
            point.Residual,
            point.System.Names,
            findings
        );
        (into.Iterations, into.NewtonSteps) = (pair.Iterations, pair.NewtonSteps);
    }
}
