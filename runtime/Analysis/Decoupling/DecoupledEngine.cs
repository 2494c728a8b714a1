using QepGen.Analysis.Shared;
using QepGen.Derivatives;
using QepGen.Problems;
using QepGen.Results;
using QepGen.Solving;

namespace QepGen.Analysis.Decoupling;

/// <summary>Solves with x and y apart, and reports the result as a point of the model itself.</summary>
internal sealed class DecoupledEngine : IEngine
{
    readonly SolverOptions options;
    readonly SolverCore decoupled;
    readonly Engine plain;
    readonly KktPoint point;

    // These two hold y, then x.
    readonly double[] pairStart;
    readonly Solution pair;

    DecoupledEngine(ModelSystem system, SolverOptions options)
    {
        this.options = options;
        var names = new DecoupledNames(system.Names, system.Variables, system.Rows);
        var pairSystem = new ModelSystem(new DecoupledModel(system).Model) { Alias = names };
        decoupled = new SolverCore(pairSystem, options with { Decoupled = false });
        decoupled.Refresh();

        plain = new Engine(system, options with { Log = null, OnIteration = null });
        point = new KktPoint(system);
        pairStart = new double[pairSystem.Variables];
        pair = new Solution(pairSystem);
    }

    public static IEngine Create(SolverCore core) => new DecoupledEngine(core.ModelSystem, core.Options);

    public void Solve(
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> multipliers,
        Solution into,
        Aim aim,
        CancellationToken cancellationToken
    )
    {
        point.Begin(start, multipliers);
        point.X.CopyTo(pairStart);
        point.X.CopyTo(pairStart.AsSpan(point.Variables));
        decoupled.Refresh();
        decoupled.Solve(pairStart, multipliers, pair, aim, cancellationToken);

        point.Begin(pair.X.AsSpan(0, point.Variables), pair.Multipliers);
        bool isFinite = point.Evaluate();
        bool meetsPapersTest = options.Method == SolverMethod.Paper && point.Residual <= options.Tolerance;
        if (pair.Status != SolveStatus.Solved || meetsPapersTest)
        {
            CopyEnding(into, isFinite);
        }
        else
        {
            // Solved has to be true at y = x. The plain method judges that, and closes what gap is left.
            plain.Solve(point.X, point.Multipliers, into, aim, cancellationToken);
            into.Iterations += pair.Iterations;
            into.NewtonSteps += pair.NewtonSteps;
        }
        options.Log?.WriteLine($"At y = x: {into.Message}");
    }

    void CopyEnding(Solution into, bool isFinite)
    {
        point.X.CopyTo(into.X);
        point.Multipliers.CopyTo(into.Multipliers);
        into.Status = pair.Status;
        into.Residual = point.Residual;
        into.Names = point.System.Names;
        into.Findings = FindingsAtPoint(isFinite);
        into.Iterations = pair.Iterations;
        into.NewtonSteps = pair.NewtonSteps;
    }

    /// <summary>The findings of the decoupled solve, in the model's own numbering.</summary>
    Findings FindingsAtPoint(bool isFinite)
    {
        Findings findings = pair.Findings;
        findings.NotFinite = isFinite ? -1 : point.System.FirstNotFinite();
        if (pair.Status == SolveStatus.Diverged)
        {
            findings.Worst %= point.Variables;
        }
        else if (pair.Status != SolveStatus.Infeasible)
        {
            findings.Worst = -1;
            findings.WorstValue = 0;
            for (int i = 0; isFinite && i < point.Size; i++)
                findings.Note(i, point.ResidualOf(i));
        }
        return findings;
    }
}
