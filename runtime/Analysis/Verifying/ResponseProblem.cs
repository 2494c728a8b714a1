using System.Runtime.InteropServices;
using QepGen.Derivatives.Slicing;
using QepGen.Generated;

namespace QepGen.Analysis.Verifying;

/// <summary>
/// One chooser's problem at the standpoint, min f(x, y) over y in K(x), as a model of its own. Choosers of one size share
/// a solver, to which the next chooser is no more than a change of data.
/// </summary>
internal sealed class ResponseProblem
{
    const int Cost = 0,
        Constraints = 1;

    // The solver's own restarts are of little use beside the scattered starts.
    const int MaxIterations = 60;

    readonly Standpoint at;
    readonly Catalog catalog;
    readonly Excerpt excerpt;
    readonly ExcerptRunner runner;
    readonly ExcerptDescriber describer;
    readonly Model model;
    readonly Dictionary<(int, int), (Solver Solver, Solution? Solution)> solvers = [];
    readonly int firstOperator;
    int cost;

    public ResponseProblem(Standpoint at)
    {
        (this.at, catalog) = (at, new(at.System.Layout, at.System.Reader.Recording));
        (excerpt, runner, describer) = (new(catalog), new(at.System, catalog), new(catalog, firstX: null));
        (Lower, Upper, firstOperator) = (
            new double[at.X.Length],
            new double[at.X.Length],
            catalog.FirstOutput(Role.Operator)
        );
        Method[] methods = [new("f", Role.Objective), new("K", Role.Constraint) { FillsSpan = true }];
        model = new(at.System.Model.Type, methods, new(Describe, [Compute], readsData: true)) { Bounds = SetBounds };
        runner.StandAt(at.X);
    }

    public ReadOnlySpan<int> Variables => catalog.VariablesOf(excerpt.Chooser);

    public ReadOnlySpan<int> Rows => excerpt.Rows.Span;

    /// <summary>The bounds of the next solve, by position among the <see cref="Variables"/>.</summary>
    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>What a gain is measured from: the cost at x, or 0 for a bifunction.</summary>
    public double Baseline { get; private set; }

    /// <summary>Whether the cost and the rows have constant slopes.</summary>
    public bool IsLinear
    {
        get
        {
            Ready().Solver.Refresh();
            return describer.Slots.Count == 0;
        }
    }

    public void Choose(int chooser)
    {
        if (excerpt.Parts.Count > 0)
            runner.Undo(excerpt);
        excerpt.Select(chooser, withSharedRows: true);
        cost = catalog.CostOf(chooser);
        Baseline = cost < 0 || cost == catalog.FirstOutput(Role.Bifunction) ? 0 : runner.Given[cost];
    }

    /// <summary>Returns the cost of y. An operator adds ⟨F(x), y − x⟩.</summary>
    public double Evaluate(ReadOnlySpan<double> y)
    {
        ReadOnlySpan<int> variables = Variables;
        for (int k = 0; k < y.Length; k++)
            runner.Move(variables[k], y[k]);
        runner.Run(excerpt);
        double sum = 0;
        for (int i = 0; firstOperator >= 0 && i < y.Length; i++)
            sum += runner.Given[firstOperator + i] * (y[i] - at.X[i]);
        return cost < 0 ? sum : sum + runner[cost];
    }

    /// <summary>One of the model's rows, at the last y evaluated.</summary>
    public double Row(int row) => runner[row] - at.Shift(row);

    /// <summary>The result is overwritten by the next solve.</summary>
    public Solution Solve(
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> multipliers,
        CancellationToken cancellationToken
    )
    {
        ref (Solver Solver, Solution? Solution) ready = ref Ready();
        ready.Solution = ready.Solver.Solve(start, multipliers, ready.Solution, cancellationToken);
        cancellationToken.ThrowIfCancellationRequested();
        return ready.Solution;
    }

    ref (Solver Solver, Solution? Solution) Ready()
    {
        ref var ready = ref CollectionsMarshal.GetValueRefOrAddDefault(solvers, (Variables.Length, Rows.Length), out _);
        ready.Solver ??= model.CreateSolver(
            new() { Tolerance = Math.Min(1e-8, at.Tolerance / 10), MaxIterations = MaxIterations }
        );
        return ref ready;
    }

    void SetBounds(Span<double> lower, Span<double> upper)
    {
        Lower.AsSpan(0, lower.Length).CopyTo(lower);
        Upper.AsSpan(0, upper.Length).CopyTo(upper);
    }

    void Describe(Pattern pattern)
    {
        pattern.Variables(Variables.Length, nameof(Variables));
        pattern.Kernel();
        pattern.Count(Constraints, Rows.Length, nameof(Rows));
        pattern.Begin(Cost);
        describer.Slots.Count = 0;
        describer.Describe(pattern, excerpt);
        pattern.Term(cost < 0 ? Pattern.None : describer[cost]);
        for (int i = 0; firstOperator >= 0 && i < pattern.Size; i++)
            pattern.Slope(pattern.Y(i), runner.Given[firstOperator + i]);
        pattern.Output(pattern.Node());
        pattern.Begin(Constraints);
        foreach (int row in Rows)
            pattern.Output(describer[row], at.System.IsEquality[row]);
    }

    void Compute(Evaluation evaluation, int first, int end)
    {
        double value = Evaluate(evaluation.Y);
        double[] values = evaluation.Values;
        int position = runner.Write(describer.Slots.Span, values, evaluation.Position);
        values[position++] = value;

        // The solver can do nothing about a row that has no slope in y, so that is left to whoever judges the result.
        foreach (int row in Rows)
            values[position++] = describer[row] == Pattern.None ? 0 : Row(row);
        evaluation.Position = position;
    }
}
