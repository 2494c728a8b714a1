using QepGen.Derivatives.Assembly;
using QepGen.Derivatives.Reading;
using QepGen.Generated;
using QepGen.Problems;

namespace QepGen.Derivatives;

/// <summary>A generated model as the solver sees it. Its arrays are for reading: what is constant in them is written only once.</summary>
internal sealed class ModelSystem : KktSystem
{
    const double FarFromBinding = -1e30;

    readonly Code code;
    readonly Motion motion;
    Formulas formulas = null!;
    ModelNames names = null!;
    DerivativeTracer tracer = null!;
    bool isNew;

    // The outputs that are neither rows nor an operator's.
    (int First, int End) costs;

    public ModelSystem(Model model, Motion motion = Motion.Together)
    {
        (Model, this.motion, code) = (model, motion, motion == Motion.Parameter ? model.ByParameters! : model.Code);
        Reader = new(model, code);
        HasBranches = model.Code.HasBranches;
    }

    public override object Identity => Model.Type;

    public override ProblemNames Names => Alias ?? names;

    /// <summary>Names to use instead, for a model that was derived from the user's.</summary>
    public ProblemNames? Alias { get; init; }

    public Model Model { get; }

    public Reader Reader { get; }

    /// <summary>Replaced whenever the structure changes.</summary>
    public Layout Layout { get; private set; } = null!;

    public KernelRunner Kernels { get; private set; } = null!;

    /// <summary>An output of the <see cref="Layout"/>, as of the last evaluation.</summary>
    public double Output(int output) => formulas.Values[formulas.OutputSlots[output]];

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">A count is negative, or the players do not choose each variable once.</exception>
    /// <exception cref="InsufficientMemoryException">The model is too large.</exception>
    public override bool Refresh()
    {
        if (code.ReadsData || Reader.Recording.Changed)
        {
            Reader.Read();
            if (Reader.Recording.Changed || !formulas.SetConstants(Reader.Recording.Constants))
                Build();
        }
        if (isNew || Model.Bounds is not null)
            ReadBounds();
        (bool wasNew, isNew) = (isNew, false);
        return wasNew;
    }

    public override bool Evaluate(ReadOnlySpan<double> x)
    {
        x[..Variables].CopyTo(Kernels.Evaluation.X);
        Kernels.RunAll();
        double[] values = formulas.Values,
            rows = RowValues;
        int[] outputs = formulas.OutputSlots;
        bool isFinite = true;
        for (int row = 0; row < rows.Length; row++)
        {
            if (double.IsFinite(rows[row] = values[outputs[row]]))
                continue;

            // An infinite limit is the usual way to switch an inequality off.
            if (rows[row] == double.NegativeInfinity && !IsEquality[row])
                rows[row] = FarFromBinding;
            else
                isFinite = false;
        }

        // An operator's values go into F, which has checked them.
        (int first, int end) = formulas.StoreField(Field) ? costs : (rows.Length, outputs.Length);
        for (; first < end; first++)
        {
            if (!double.IsFinite(Objective = values[outputs[first]]))
                isFinite = false;
        }
        return isFinite;
    }

    public override void CombineGradients(ReadOnlySpan<double> multipliers, Span<double> sum) =>
        formulas.StoreGradients(multipliers, sum[..Variables]);

    public override void Differentiate(double goalWeight, ReadOnlySpan<double> multipliers) =>
        HasFiniteEntries = formulas.StoreMatrix(goalWeight, multipliers, Entries);

    public override bool[] FindLastingZeros() => formulas.FindLastingZeros(Entries);

    public override int FirstNotFinite()
    {
        for (int output = 0; output < Layout.Outputs; output++)
        {
            if (!double.IsFinite(output < Rows ? RowValues[output] : Output(output)))
                return output;
        }
        int slope = tracer.FirstBad(curvatures: false);
        return slope >= 0 ? slope : tracer.FirstBad(curvatures: true);
    }

    void Build()
    {
        var layout = new Layout(Reader);
        Formulas assembled;
        try
        {
            assembled = Assembler.Assemble(layout, Reader.Recording, motion);
        }
        catch (InsufficientMemoryException cause)
        {
            string largest = Model.Methods[LargestMethod()].Name;
            throw new InsufficientMemoryException(
                $"{ModelNames.Of(Model.Type)} is too large, above all its method {largest}. {cause.Message}",
                cause
            );
        }
        assembled.SetConstants(Reader.Recording.Constants);
        (Entries, Kernels) = (
            new double[assembled.Pattern.Columns.Length],
            new(layout, code, assembled.Values, Reader.Scratch)
        );
        (Layout, names, formulas, Pattern, IsEquality) = (
            layout,
            new(layout),
            assembled,
            assembled.Pattern,
            assembled.IsEquality
        );
        (HasFixedSet, IsAffine, tracer) = (
            assembled.HasFixedSet,
            assembled.IsAffine,
            new(layout, Reader.Recording, assembled)
        );
        IsMinimization =
            HasFixedSet
            && layout.Outputs == layout.Rows + 1
            && !layout.Has(Role.Operator)
            && !layout.Has(Role.Bifunction);
        SetSizes(layout);
        (isNew, Reader.Recording.Changed) = (true, false);
    }

    void SetSizes(Layout layout)
    {
        (Variables, Rows, costs) = (layout.Variables, layout.Rows, (layout.Rows, layout.Rows + layout.Players));
        (Lower, Upper, Field, RowValues, IsKept) = (
            new double[Variables],
            new double[Variables],
            new double[Variables],
            new double[Rows],
            new bool[Rows]
        );
        for (int method = 0; method < layout.Methods.Length; method++)
        {
            if (layout.Methods[method].Kept)
                IsKept.AsSpan(layout[method].FirstOutput, layout[method].Outputs).Fill(true);
            if (layout.Methods[method].Role is Role.Objective or Role.Bifunction)
                costs = (layout[method].FirstOutput, layout[method].FirstOutput + 1);
        }
    }

    int LargestMethod()
    {
        int[] sizes = new int[Model.Methods.Length];
        int method = 0;
        foreach (Token token in Reader.Recording.Tokens)
            sizes[token.Kind == TokenKind.Begin ? method = token.Value : method]++;
        return Array.IndexOf(sizes, sizes.Max());
    }

    void ReadBounds()
    {
        (double[] lower, double[] upper, double least, double most) = (Lower, Upper, Model.Lower, Model.Upper);
        for (int i = 0; i < lower.Length; i++)
            (lower[i], upper[i]) = (least, most);
        if (Model.Bounds is not { } bounds)
            return;
        try
        {
            bounds(lower, upper);
        }
        catch (Exception cause) when (cause is not OutOfMemoryException)
        {
            throw ModelNames.Failure($"The [Bounds] method {names.Model}.{bounds.Method.Name}", cause);
        }
    }
}
