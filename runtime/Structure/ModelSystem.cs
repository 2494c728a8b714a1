using QepGen.Generated;
using QepGen.Solving;
using QepGen.Structure.Assembling;
using QepGen.Structure.Reading;

namespace QepGen.Structure;

/// <summary>A generated model as the solver sees it. Its arrays are for reading: what is constant in them is written only once.</summary>
internal sealed class ModelSystem : KktSystem
{
    readonly Code code;
    readonly Motion motion;
    Formulas formulas = null!;
    ModelNames names = null!;
    bool isNew;

    public ModelSystem(Model model, Motion motion = Motion.Together)
    {
        (Model, this.motion, code) = (model, motion, motion == Motion.Parameter ? model.ByParameters! : model.Code);
        Reader = new(model, code);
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
            if (Reader.Recording.Changed) Build();
            else formulas.SetConstants(Reader.Recording.Constants);
        }
        ReadBounds();
        (bool wasNew, isNew) = (isNew, false);
        return wasNew;
    }

    public override bool Evaluate(ReadOnlySpan<double> x)
    {
        x[..Variables].CopyTo(Kernels.Evaluation.X);
        Kernels.RunAll();

        // A value that is not finite turns its product with 0 into NaN.
        double[] values = formulas.Values, rows = RowValues;
        int[] outputs = formulas.OutputSlots;
        double check = 0, value = 0;
        for (int row = 0; row < rows.Length; row++) check += 0 * (rows[row] = values[outputs[row]]);
        for (int goal = rows.Length; goal < outputs.Length; goal++) check += 0 * (value = values[outputs[goal]]);
        Objective = value;
        formulas.StoreField(Field);
        return check == 0;
    }

    public override void CombineGradients(ReadOnlySpan<double> multipliers, Span<double> sum) => formulas.StoreGradients(multipliers, sum[..Variables]);

    public override void Differentiate(double goalWeight, ReadOnlySpan<double> multipliers) => formulas.StoreMatrix(goalWeight, multipliers, Entries);

    public override int FirstNotFinite()
    {
        for (int output = 0; output < Layout.Outputs; output++)
        {
            if (!double.IsFinite(Output(output))) return output;
        }
        int slope = FirstWithBadDerivative(curvatures: false);
        return slope >= 0 ? slope : FirstWithBadDerivative(curvatures: true);
    }

    // A derivative belongs to the next output that the kernel writes.
    int FirstWithBadDerivative(bool curvatures)
    {
        int written = Slots.FirstWritten, constant = formulas.Slots.FirstConstant, method = -1, output = 0;
        bool bad = false;
        foreach (Token token in Reader.Recording.Tokens)
        {
            int slot = token.IsWritten ? written++ : token.IsConstant ? constant++ : Slots.One;
            if (token.Kind == TokenKind.Begin && token.Value != method) output = Layout[method = token.Value].FirstOutput;
            if (token.Kind < TokenKind.Output) bad |= token.IsEdge != curvatures && token.Value >= 0 && !double.IsFinite(formulas.Values[slot]);
            else if (bad) return output;
            else output++;
        }
        return -1;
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
            throw new InsufficientMemoryException($"{ModelNames.Of(Model.Type)} is too large, above all its method {largest}. {cause.Message}", cause);
        }
        assembled.SetConstants(Reader.Recording.Constants);
        (Entries, Kernels) = (new double[assembled.Pattern.Columns.Length], new(layout, code, assembled.Values, Reader.Scratch));
        (Layout, names, formulas, Pattern, IsEquality) = (layout, new(layout), assembled, assembled.Pattern, assembled.IsEquality);
        (HasFixedSet, IsAffine) = (assembled.HasFixedSet, assembled.IsAffine);
        IsMinimization = HasFixedSet && layout.Outputs == layout.Rows + 1 && !layout.Has(Role.Operator) && !layout.Has(Role.Bifunction);
        SetSizes(layout);
        (isNew, Reader.Recording.Changed) = (true, false);
    }

    void SetSizes(Layout layout)
    {
        (Variables, Rows) = (layout.Variables, layout.Rows);
        (Lower, Upper, Field, RowValues, IsKept) = (new double[Variables], new double[Variables], new double[Variables], new double[Rows], new bool[Rows]);
        for (int method = 0; method < layout.Methods.Length; method++)
        {
            if (layout.Methods[method].Kept) IsKept.AsSpan(layout[method].FirstOutput, layout[method].Outputs).Fill(true);
        }
    }

    int LargestMethod()
    {
        int[] sizes = new int[Model.Methods.Length];
        int method = 0;
        foreach (Token token in Reader.Recording.Tokens) sizes[token.Kind == TokenKind.Begin ? method = token.Value : method]++;
        return Array.IndexOf(sizes, sizes.Max());
    }

    void ReadBounds()
    {
        Lower.AsSpan().Fill(Model.Lower);
        Upper.AsSpan().Fill(Model.Upper);
        if (Model.Bounds is not { } bounds) return;
        try
        {
            bounds(Lower, Upper);
        }
        catch (Exception cause) when (cause is not OutOfMemoryException)
        {
            throw ModelNames.Failure($"The [Bounds] method {names.Model}.{bounds.Method.Name}", cause);
        }
    }
}
