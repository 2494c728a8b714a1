using QepGen.Analysis.Shared;
using QepGen.Derivatives;
using QepGen.Derivatives.Slicing;
using QepGen.Generated;
using QepGen.Solving;

namespace QepGen.Analysis.Verifying;

/// <summary>
/// One player's problem at the point, min f(x, y) over y in K(x), as a model of its own. Outside a game the one player chooses
/// everything. Players of one size share a solver, to which the next player is no more than a change of data.
/// </summary>
internal sealed class ResponseProblem
{
    // The positions of the model's methods.
    const int CostMethod = 0;
    const int ConstraintMethod = 1;

    // The solver's own restarts are of little use beside the scattered starts.
    const int MaxIterations = 60;

    readonly VerifiedPoint point;
    readonly TapeIndex tapeIndex;
    readonly Slice slice;
    readonly SliceRunner runner;
    readonly SliceDescriber describer;
    readonly Model model;
    readonly SolverOptions options;
    readonly Dictionary<(int Variables, int Rows), (SolverCore Core, Solution Solution)> solvers = [];
    readonly int firstOperatorOutput;
    int costOutput;

    public ResponseProblem(VerifiedPoint point)
    {
        this.point = point;
        tapeIndex = new TapeIndex(point.System.Layout, point.System.Recorder.Recording);
        slice = new Slice(tapeIndex);
        runner = new SliceRunner(point.System, tapeIndex);
        describer = new SliceDescriber(tapeIndex, firstX: null);
        firstOperatorOutput = tapeIndex.FirstOutput(Role.Operator);
        Lower = new double[point.X.Length];
        Upper = new double[point.X.Length];

        Method[] methods = [new("f", Role.Objective), new("K", Role.Constraint) { FillsSpan = true }];
        model = new Model(point.System.Model.Type, methods, new Code(Describe, [Compute], readsData: true))
        {
            Bounds = SetBounds,
        };
        options = new SolverOptions
        {
            Tolerance = Math.Min(SolverOptions.Default.Tolerance, point.Scales.Tolerance / SolverCore.ToleranceMargin),
            MaxIterations = MaxIterations,
        };
        runner.EvaluateAt(point.X);
    }

    public ReadOnlySpan<int> Variables => tapeIndex.VariablesOf(slice.Player);

    public ReadOnlySpan<int> Rows => slice.Rows.Span;

    /// <summary>The bounds of the next solve, by position among the <see cref="Variables"/>.</summary>
    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>What a gain is measured from: the cost at x, or 0 for a bifunction.</summary>
    public double Baseline { get; private set; }

    bool HasOperator => firstOperatorOutput >= 0;

    public void SelectPlayer(int player)
    {
        if (slice.Parts.Count > 0)
            runner.Undo(slice);

        // Constraints bind the players alone. The market sets a conditioned variable whatever that does to them.
        slice.Select(player, withSharedRows: !point.IsMarket(player));
        costOutput = tapeIndex.CostOf(player);
        bool vanishesAtX = costOutput < 0 || costOutput == tapeIndex.FirstOutput(Role.Bifunction);
        Baseline = vanishesAtX ? 0 : runner.ValuesAtX[costOutput];
    }

    /// <summary>Whether the cost and the rows have constant slopes.</summary>
    public bool IsLinear()
    {
        Refresh();
        return describer.Slots.Count == 0;
    }

    /// <summary>Null unless most of the player's variables are states.</summary>
    public RollOut? CreateRollOut(ReadOnlySpan<double> center, CancellationToken cancellationToken) =>
        RollOut.For(
            Refresh().Core.System,
            center,
            k => (point.System.Lower[Variables[k]], point.System.Upper[Variables[k]]),
            cancellationToken
        );

    /// <summary>Returns the cost of y. An operator adds ⟨F(x), y − x⟩.</summary>
    public double Evaluate(ReadOnlySpan<double> y)
    {
        ReadOnlySpan<int> variables = Variables;
        for (int k = 0; k < y.Length; k++)
            runner.Move(variables[k], y[k]);
        runner.Run(slice);

        double linearTerm = 0;
        for (int j = 0; HasOperator && j < y.Length; j++)
            linearTerm += runner.ValuesAtX[firstOperatorOutput + j] * (y[j] - point.X[j]);
        return costOutput < 0 ? linearTerm : linearTerm + runner[costOutput];
    }

    /// <summary>One of the model's rows, at the last y evaluated.</summary>
    public double Row(int row) => runner[row] - point.RowShift(row);

    /// <summary>The result is overwritten by the next solve.</summary>
    public Solution Solve(
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> multipliers,
        CancellationToken cancellationToken
    )
    {
        (SolverCore core, Solution solution) = Refresh();
        core.Solve(start, multipliers, solution, Aim.Equilibrium, cancellationToken);
        cancellationToken.ThrowIfCancellationRequested();
        return solution;
    }

    /// <summary>The solver for the present player, with that player's data and bounds read.</summary>
    (SolverCore Core, Solution Solution) Refresh()
    {
        (int, int) size = (Variables.Length, Rows.Length);
        if (solvers.TryGetValue(size, out (SolverCore Core, Solution Solution) known))
        {
            known.Core.Refresh();
            return known;
        }

        var core = new SolverCore(new ModelSystem(model), options);
        core.Refresh();
        solvers[size] = (core, new Solution(core.System));
        return solvers[size];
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
        pattern.Count(ConstraintMethod, Rows.Length, nameof(Rows));

        pattern.Begin(CostMethod);
        describer.Slots.Count = 0;
        describer.Describe(pattern, slice);
        pattern.Term(costOutput < 0 ? Pattern.None : describer[costOutput]);
        for (int j = 0; HasOperator && j < pattern.Size; j++)
            pattern.Slope(pattern.Y(j), runner.ValuesAtX[firstOperatorOutput + j]);
        pattern.Output(pattern.Node());

        pattern.Begin(ConstraintMethod);
        foreach (int row in Rows)
            pattern.Output(describer[row], point.System.IsEquality[row]);
    }

    void Compute(Evaluation evaluation, int first, int end)
    {
        double cost = Evaluate(evaluation.Y);
        double[] values = evaluation.Values;
        int position = runner.Write(describer.Slots.Span, values, evaluation.Position);
        values[position++] = cost;

        // The solver can do nothing about a row that has no slope in y, so that is left to whoever judges the result.
        foreach (int row in Rows)
            values[position++] = describer[row] == Pattern.None ? 0 : Row(row);
        evaluation.Position = position;
    }
}
