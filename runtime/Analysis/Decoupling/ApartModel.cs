using QepGen.Derivatives;
using QepGen.Derivatives.Reading;
using QepGen.Derivatives.Slicing;
using QepGen.Generated;

namespace QepGen.Analysis.Decoupling;

/// <summary>
/// A model over (y, x), with the same rows, whose KKT residue is ∇y f(x, y) + Σ λᵢ ∇y gᵢ(x, y), then x − y, then that of
/// g(x, y). In a game each player sees its own y and the others' x, and a shared row sees y alone.
/// </summary>
internal sealed class ApartModel
{
    const int Goal = 0,
        Operator = 1,
        FirstConstraint = 2;

    readonly ModelSystem system;
    readonly Layout layout;
    readonly Catalog catalog;
    readonly Excerpt excerpt;
    readonly ExcerptRunner runner;
    readonly ExcerptDescriber describer;
    readonly int[] constraints,
        choosers;
    readonly int firstOperator;

    // Where the describer's slots end: for y = x, and then for each chooser.
    readonly int[] slotEnds;

    // By the user's outputs, each as its own chooser sees it.
    readonly int[] inputs;
    readonly double[] rows;

    public ApartModel(ModelSystem system)
    {
        (this.system, layout, catalog) = (system, system.Layout, new(system.Layout, system.Reader.Recording));
        (excerpt, runner, describer) = (new(catalog), new(system, catalog), new(catalog, firstX: layout.Variables));
        constraints =
        [
            .. Enumerable
                .Range(0, layout.Methods.Length)
                .Where(method => layout.Methods[method].Role == Role.Constraint),
        ];
        (choosers, firstOperator) = (
            [.. Enumerable.Range(0, layout.Players), Layout.Everyone],
            catalog.FirstOutput(Role.Operator)
        );
        (slotEnds, inputs, rows) = (new int[choosers.Length + 1], new int[layout.Outputs], new double[layout.Rows]);
        Method[] methods =
        [
            new("f, with x and y apart", Role.Bifunction),
            new("x = y", Role.Operator) { FillsSpan = true },
            .. constraints.Select(method => new Method(layout.Methods[method].Name, Role.Constraint)
            {
                FillsSpan = true,
                Kept = layout.Methods[method].Kept,
            }),
        ];
        Model = new(layout.Type, methods, new(Describe, [Compute], system.Model.Code.ReadsData)) { Bounds = SetBounds };
    }

    /// <summary>It follows the system, which has to be refreshed first and to keep its structure.</summary>
    public Model Model { get; }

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
        int n = layout.Variables;
        pattern.Variables(2 * n, "x and y");
        pattern.Kernel();
        pattern.Begin(Goal);
        DescribeChoosers(pattern);
        foreach (int chooser in choosers)
            pattern.Term(catalog.CostOf(chooser) is >= 0 and int cost ? inputs[cost] : Pattern.None);
        pattern.Output(pattern.Node());

        pattern.Begin(Operator);
        for (int i = 0; i < n; i++)
            pattern.Output(firstOperator < 0 ? Pattern.None : describer[firstOperator + i]);
        for (int i = 0; i < n; i++)
        {
            pattern.Term(pattern.X(n + i));
            pattern.Slope(pattern.X(i), -1.0);
            pattern.Output(pattern.Node());
        }
        for (int k = 0; k < constraints.Length; k++)
        {
            pattern.Begin(FirstConstraint + k);
            for (
                int row = layout[constraints[k]].FirstOutput, end = row + layout[constraints[k]].Outputs;
                row < end;
                row++
            )
                pattern.Output(inputs[row], system.IsEquality[row]);
        }
    }

    void DescribeChoosers(Pattern pattern)
    {
        excerpt.ReadSlopes();
        describer.Slots.Count = 0;
        describer.DescribeGiven(pattern);
        slotEnds[0] = describer.Slots.Count;
        for (int k = 0; k < choosers.Length; k++)
        {
            excerpt.Select(choosers[k], withSharedRows: false);
            describer.Describe(pattern, excerpt);
            slotEnds[k + 1] = describer.Slots.Count;
            foreach (int row in excerpt.Rows.Span)
                inputs[row] = describer[row];
            if (catalog.CostOf(choosers[k]) is >= 0 and int cost)
                inputs[cost] = describer[cost];
        }
    }

    void Compute(Evaluation evaluation, int first, int end)
    {
        ReadOnlySpan<double> y = evaluation.X.AsSpan(0, layout.Variables),
            x = evaluation.X.AsSpan(layout.Variables);
        double[] values = evaluation.Values;
        runner.StandAt(x);
        int position = runner.Write(describer.Slots.Span[..slotEnds[0]], values, evaluation.Position);
        double goal = 0;
        for (int k = 0; k < choosers.Length; k++)
        {
            excerpt.Select(choosers[k], withSharedRows: false);
            foreach (int variable in catalog.VariablesOf(choosers[k]))
                runner.Move(variable, y[variable]);
            runner.Run(excerpt);
            position = runner.Write(describer.Slots.Span[slotEnds[k]..slotEnds[k + 1]], values, position);
            foreach (int row in excerpt.Rows.Span)
                rows[row] = runner[row];
            if (catalog.CostOf(choosers[k]) is >= 0 and int cost)
                goal += runner[cost];
            if (k + 1 < choosers.Length)
                runner.Undo(excerpt);
        }

        values[position++] = goal;
        for (int i = 0; i < x.Length; i++)
            values[position++] = firstOperator < 0 ? 0 : runner.Given[firstOperator + i];
        for (int i = 0; i < x.Length; i++)
            values[position++] = x[i] - y[i];
        rows.CopyTo(values, position);
        evaluation.Position = position + rows.Length;
    }
}
