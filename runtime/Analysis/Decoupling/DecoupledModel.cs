using QepGen.Derivatives;
using QepGen.Derivatives.Layouts;
using QepGen.Derivatives.Slicing;
using QepGen.Generated;

namespace QepGen.Analysis.Decoupling;

/// <summary>
/// A model over (y, x), with the same rows, whose KKT residual is ∇y f(x, y) + Σ λᵢ ∇y gᵢ(x, y), then x − y, then that of
/// g(x, y). In a game each player sees its own y and the others' x, and a shared row sees y alone.
/// </summary>
internal sealed class DecoupledModel
{
    // The positions of its methods.
    const int Goal = 0;
    const int Operator = 1;
    const int FirstConstraint = 2;

    readonly ModelSystem system;
    readonly Layout layout;
    readonly TapeIndex tapeIndex;
    readonly Slice slice;
    readonly SliceRunner runner;
    readonly SliceDescriber describer;
    readonly int[] constraintMethods;
    readonly int firstOperatorOutput;

    // The players, then everyone, whose slice has the shared rows and any other goal.
    readonly int[] players;

    // Where the describer's slots end: for y = x, and then for each player.
    readonly int[] slotEnds;

    // By the user's outputs, each as its own player sees it.
    readonly int[] inputOf;
    readonly double[] rowValues;

    public DecoupledModel(ModelSystem system)
    {
        this.system = system;
        layout = system.Layout;
        tapeIndex = new TapeIndex(layout, system.Recorder.Recording);
        slice = new Slice(tapeIndex);
        runner = new SliceRunner(system, tapeIndex);
        describer = new SliceDescriber(tapeIndex, firstX: layout.Variables);
        constraintMethods =
        [
            .. Enumerable
                .Range(0, layout.Methods.Length)
                .Where(method => layout.Methods[method].Role == Role.Constraint),
        ];
        firstOperatorOutput = tapeIndex.FirstOutput(Role.Operator);
        players = [.. Enumerable.Range(0, layout.Players), Layout.Everyone];
        slotEnds = new int[players.Length + 1];
        inputOf = new int[layout.Outputs];
        rowValues = new double[layout.Rows];

        Method[] methods =
        [
            new("f, with x and y apart", Role.Bifunction),
            new("x = y", Role.Operator) { FillsSpan = true },
            .. constraintMethods.Select(method => AsSpanOfRows(layout.Methods[method])),
        ];
        var code = new Code(Describe, [Compute], system.Model.Code.ReadsData);
        Model = new Model(layout.Type, methods, code) { Bounds = SetBounds };
    }

    /// <summary>It follows the system, which has to be refreshed first and to keep its structure.</summary>
    public Model Model { get; }

    bool HasOperator => firstOperatorOutput >= 0;

    static Method AsSpanOfRows(Method method) =>
        new(method.Name, Role.Constraint) { FillsSpan = true, Kept = method.Kept };

    void SetBounds(Span<double> lower, Span<double> upper)
    {
        for (int first = 0; first < lower.Length; first += layout.Variables)
        {
            system.Lower.CopyTo(lower[first..]);
            system.Upper.CopyTo(upper[first..]);
        }
    }

    void Describe(Pattern pattern)
    {
        pattern.Variables(2 * layout.Variables, "x and y");
        pattern.Kernel();
        DescribeGoal(pattern);
        DescribeOperator(pattern);
        for (int k = 0; k < constraintMethods.Length; k++)
        {
            pattern.Begin(FirstConstraint + k);
            MethodLayout rows = layout[constraintMethods[k]];
            for (int row = rows.FirstOutput; row < rows.FirstOutput + rows.Outputs; row++)
                pattern.Output(inputOf[row], system.IsEquality[row]);
        }
    }

    /// <summary>The sum of the players' costs. Their slices also define the inputs of the rows.</summary>
    void DescribeGoal(Pattern pattern)
    {
        pattern.Begin(Goal);
        slice.ReadPartials();
        describer.Slots.Count = 0;
        describer.DescribeAtX(pattern);
        slotEnds[0] = describer.Slots.Count;
        for (int k = 0; k < players.Length; k++)
        {
            slice.Select(players[k], withSharedRows: false);
            describer.Describe(pattern, slice);
            slotEnds[k + 1] = describer.Slots.Count;
            foreach (int row in slice.Rows.Span)
                inputOf[row] = describer[row];
            int cost = tapeIndex.CostOf(players[k]);
            if (cost >= 0)
                inputOf[cost] = describer[cost];
        }

        foreach (int player in players)
        {
            int cost = tapeIndex.CostOf(player);
            pattern.Term(cost >= 0 ? inputOf[cost] : Pattern.None);
        }
        pattern.Output(pattern.Node());
    }

    /// <summary>The user's operator, then x − y.</summary>
    void DescribeOperator(Pattern pattern)
    {
        int n = layout.Variables;
        pattern.Begin(Operator);
        for (int i = 0; i < n; i++)
            pattern.Output(HasOperator ? describer[firstOperatorOutput + i] : Pattern.None);
        for (int i = 0; i < n; i++)
        {
            pattern.Term(pattern.X(n + i));
            pattern.Slope(pattern.X(i), -1.0);
            pattern.Output(pattern.Node());
        }
    }

    void Compute(Evaluation evaluation, int first, int end)
    {
        ReadOnlySpan<double> y = evaluation.X.AsSpan(0, layout.Variables);
        ReadOnlySpan<double> x = evaluation.X.AsSpan(layout.Variables);
        double[] values = evaluation.Values;
        runner.EvaluateAt(x);
        int position = runner.Write(describer.Slots.Span[..slotEnds[0]], values, evaluation.Position);

        double goal = 0;
        for (int k = 0; k < players.Length; k++)
        {
            goal += RunSlice(players[k], y);
            position = runner.Write(describer.Slots.Span[slotEnds[k]..slotEnds[k + 1]], values, position);
            if (k + 1 < players.Length)
                runner.Undo(slice);
        }

        values[position++] = goal;
        for (int i = 0; i < x.Length; i++)
            values[position++] = HasOperator ? runner.ValuesAtX[firstOperatorOutput + i] : 0;
        for (int i = 0; i < x.Length; i++)
            values[position++] = x[i] - y[i];
        rowValues.CopyTo(values, position);
        evaluation.Position = position + rowValues.Length;
    }

    /// <summary>Moves one player to its y, notes its rows, and returns its cost.</summary>
    double RunSlice(int player, ReadOnlySpan<double> y)
    {
        slice.Select(player, withSharedRows: false);
        foreach (int variable in tapeIndex.VariablesOf(player))
            runner.Move(variable, y[variable]);
        runner.Run(slice);
        foreach (int row in slice.Rows.Span)
            rowValues[row] = runner[row];
        int cost = tapeIndex.CostOf(player);
        return cost >= 0 ? runner[cost] : 0;
    }
}
