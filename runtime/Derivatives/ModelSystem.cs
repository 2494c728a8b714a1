using System.Runtime.CompilerServices;
using QepGen.Derivatives.Assembly;
using QepGen.Derivatives.Layouts;
using QepGen.Generated;
using QepGen.Problems;
using QepGen.Tape;

namespace QepGen.Derivatives;

/// <summary>A generated model as the solver sees it.</summary>
/// <remarks>
/// Its arrays are for reading. What is constant in them is written only once, and those that describe the structure are shared
/// with other systems.
/// </remarks>
internal sealed class ModelSystem : KktSystem
{
    readonly Code code;
    readonly Independents independents;

    // These are set by the first Refresh that succeeds.
    CompiledModel compiled = null!;
    Evaluator evaluator = null!;
    ModelNames names = null!;
    DerivativeTracer tracer = null!;

    // The user's [Bounds] method on flat spans.
    readonly BoundsSetter? setBounds;

    // It stays set until a Refresh has succeeded and said so.
    bool hasNewPattern;

    public ModelSystem(Model model, Independents independents = Independents.Together)
    {
        Model = model;
        this.independents = independents;
        code = independents == Independents.Parameter ? model.ByParameters! : model.Code;
        Recorder = new(model, code);
        HasBranches = model.Code.HasBranches;
        setBounds = model.Bounds ?? model.Point?.FlatBounds();
    }

    public override object Identity => Model.Type;

    public override ProblemNames Names => Alias ?? names;

    public override int Goals => Layout.Goals;

    public override bool HasConstantBounds => setBounds is null;

    /// <summary>Names to use instead, for a model that was derived from the user's.</summary>
    public ProblemNames? Alias { get; init; }

    public Model Model { get; }

    public Recorder Recorder { get; }

    /// <summary>Replaced whenever the structure changes.</summary>
    public Layout Layout { get; private set; } = null!;

    public KernelRunner Kernels { get; private set; } = null!;

    /// <summary>An output of the <see cref="Layout"/>, as of the last evaluation.</summary>
    public double Output(int output) => evaluator.Values[compiled.OutputSlots[output]];

    /// <inheritdoc/>
    /// <exception cref="ArgumentException">A count is negative, or the players do not choose each variable once.</exception>
    /// <exception cref="InsufficientMemoryException">The model is too large.</exception>
    public override bool Refresh()
    {
        Recording recording = Recorder.Recording;
        if (code.ReadsData || recording.Changed)
        {
            Record();
            if (recording.Changed || !evaluator.TrySetConstants(recording.Constants))
                Compile();
            else if (!names.HasKeysOf(Model))
                names = new(Layout, Model);
        }
        if (hasNewPattern || setBounds is not null)
            ReadBounds();

        bool isNew = hasNewPattern;
        hasNewPattern = false;
        return isNew;
    }

    public override bool Evaluate(ReadOnlySpan<double> x)
    {
        x[..Variables].CopyTo(Kernels.Evaluation.X);
        Kernels.RunAll();
        bool areRowsFinite = StoreRows();
        bool isFieldFinite = evaluator.StoreField(Field);

        // An operator's values go into F, so they need a check of their own only if F is not finite.
        bool areGoalsFinite = isFieldFinite
            ? ReadGoals(compiled.FirstCost, compiled.EndCost)
            : ReadGoals(Rows, Layout.Outputs);
        return areRowsFinite && areGoalsFinite;
    }

    public override void StoreGoals(Span<double> goals)
    {
        int next = 0;
        foreach (int method in Layout.GoalMethods)
        {
            double sign = Layout.Methods[method].Maximize ? -1 : 1;
            for (int output = Layout[method].FirstOutput; output < Layout[method].EndOutput; output++)
                goals[next++] = sign * Output(output);
        }
    }

    public override void CombineGradients(ReadOnlySpan<double> multipliers, Span<double> sum) =>
        evaluator.StoreGradients(multipliers, sum[..Variables]);

    public override void Differentiate(double goalWeight, ReadOnlySpan<double> multipliers) =>
        HasFiniteEntries = evaluator.StoreMatrix(goalWeight, multipliers, Entries);

    public override bool[] FindLastingZeros() => evaluator.FindStrongZeros(Entries);

    public override int FirstNotFinite()
    {
        for (int output = 0; output < Layout.Outputs; output++)
        {
            double value = output < Rows ? RowValues[output] : Output(output);
            if (!double.IsFinite(value))
                return output;
        }
        return tracer.FirstNotFinite();
    }

    /// <summary>Returns whether all of them are finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    bool StoreRows()
    {
        double[] values = evaluator.Values;
        double[] rows = RowValues;
        int[] slots = compiled.OutputSlots;
        bool areFinite = true;
        for (int row = 0; row < rows.Length; row++)
        {
            double value = values[slots[row]];
            rows[row] = value;
            if (double.IsFinite(value))
                continue;
            if (value == double.NegativeInfinity && !IsEquality[row])
                rows[row] = FarFromBinding;
            else
                areFinite = false;
        }
        return areFinite;
    }

    /// <summary>Takes the last of some outputs as the objective, and returns whether all of them are finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    bool ReadGoals(int first, int end)
    {
        double[] values = evaluator.Values;
        int[] slots = compiled.OutputSlots;
        double goal = 0;
        bool areFinite = true;
        for (int output = first; output < end; output++)
        {
            goal = values[slots[output]];
            if (!double.IsFinite(goal))
                areFinite = false;
        }
        Objective = goal;
        return areFinite;
    }

    /// <summary>If the variables have changed, that is the likely cause of a failure or of a new tape, and is reported instead.</summary>
    void Record()
    {
        NamedPoint? known = compiled is null ? null : Model.Point;
        try
        {
            Recorder.Record();
        }
        catch (InvalidOperationException failure) when (known is not null && UserCodeFailure.Is(failure))
        {
            known.RequireSameShape();
            throw;
        }
        if (Recorder.Recording.Changed)
            known?.RequireSameShape();
    }

    void Compile()
    {
        // Only the first structure may come from the cache, so that a change of structure always gives a new layout.
        CompiledModel model = compiled is null
            ? CompiledModelCache.GetOrCompile(Recorder, independents)
            : ModelCompiler.Compile(Recorder, independents);

        Recording recording = Recorder.Recording;
        evaluator = new Evaluator(model, recording.Constants);
        compiled = model;
        Layout = model.Layout;
        names = new(Layout, Model);
        Kernels = new(Layout, Model, code, evaluator.Values, Recorder.Scratch);
        tracer = new(Layout, recording, model.Slots, evaluator.Values);
        TakeStructure(model);
        hasNewPattern = true;
        recording.Changed = false;
    }

    void TakeStructure(CompiledModel model)
    {
        Variables = Layout.Variables;
        Rows = Layout.Rows;
        Pattern = model.Pattern;
        IsEquality = model.IsEquality;
        IsKept = model.IsKept;
        HasFixedSet = model.HasFixedSet;
        IsAffine = model.Matrix.IsEmpty;
        IsMinimization = model.IsMinimization;
        ObjectiveSign = IsMinimization && Layout.Methods[Layout.MethodOf(Rows)].Maximize ? -1 : 1;

        Entries = new double[Pattern.Columns.Length];
        Lower = new double[Variables];
        Upper = new double[Variables];
        Field = new double[Variables];
        RowValues = new double[Rows];
    }

    void ReadBounds()
    {
        Model.WriteDeclaredBounds(Lower, Upper);
        if (setBounds is null)
            return;
        try
        {
            setBounds(Lower, Upper);
        }
        catch (Exception cause) when (cause is not OutOfMemoryException)
        {
            throw UserCodeFailure.At($"The [Bounds] method {names.Model}.{Model.BoundsMethod!.Method.Name}", cause);
        }
    }
}
