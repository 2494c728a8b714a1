using QepGen.Derivatives.Assembly;
using QepGen.Generated;

namespace QepGen.Derivatives.Slicing;

/// <summary>Evaluates a model with x and y apart: once as a whole at y = x, and then a slice at a time.</summary>
internal sealed class SliceRunner
{
    readonly TapeIndex tapeIndex;
    readonly KernelRunner kernels;
    readonly Evaluation evaluation;
    readonly double[] valuesAtX;

    public SliceRunner(ModelSystem system, TapeIndex tapeIndex)
    {
        this.tapeIndex = tapeIndex;
        valuesAtX = new double[tapeIndex.Results.Length];
        double[] written = new double[Slots.FirstWritten + tapeIndex.Layout.Written];
        kernels = new(tapeIndex.Layout, system.Model, system.Model.Code, written, system.Recorder.Scratch);
        evaluation = kernels.Evaluation;
        evaluation.Y = new double[tapeIndex.Layout.Variables];
    }

    /// <summary>Each result's value at y = x.</summary>
    public ReadOnlySpan<double> ValuesAtX => valuesAtX;

    /// <summary>A result's latest value.</summary>
    public ref double this[int result]
    {
        get
        {
            TapeResult found = tapeIndex.Results[result];
            bool isOutput = result < tapeIndex.Layout.Outputs;
            double[] values = isOutput ? evaluation.Values : evaluation.Aggregates[found.Method];
            return ref values[found.Place];
        }
    }

    /// <summary>Evaluates the whole model at y = x.</summary>
    public void EvaluateAt(ReadOnlySpan<double> x)
    {
        x.CopyTo(evaluation.X);
        x.CopyTo(evaluation.Y);
        kernels.RunAll();
        for (int result = 0; result < valuesAtX.Length; result++)
            valuesAtX[result] = this[result];
    }

    /// <summary>Changes one of the player's variables, for the next <see cref="Run"/>.</summary>
    public void Move(int variable, double y) => evaluation.Y[variable] = y;

    public void Run(Slice slice)
    {
        ReadOnlySpan<Part> parts = slice.Parts.Span;
        while (!parts.IsEmpty)
        {
            // No update leads away from ∞ or NaN, though a move may.
            Part part = parts[0];
            if (part.IsUpdate && double.IsFinite(valuesAtX[part.Result]))
            {
                Update(part.Result, slice.TermsOf(part));
                parts = parts[1..];
                continue;
            }

            Unit first = tapeIndex.Units[part.Unit];
            int count = CountConsecutiveUnits(parts);
            evaluation.Position = Slots.FirstWritten + first.Start.Written;
            kernels.Run(first.Kernel, first.Instance, first.Instance + count);
            parts = parts[count..];
        }
    }

    /// <summary>Copies some of what the kernels wrote to another model's values, and returns the position after them.</summary>
    public int Write(ReadOnlySpan<int> slots, double[] values, int position)
    {
        double[] written = evaluation.Values;
        foreach (int slot in slots)
            values[position++] = written[slot];
        return position;
    }

    /// <summary>Takes the player's move back, with all that it changed.</summary>
    public void Undo(Slice slice)
    {
        foreach (int variable in tapeIndex.VariablesOf(slice.Player))
            evaluation.Y[variable] = evaluation.X[variable];
        Run(slice);
    }

    /// <summary>How many of the first parts one call of a kernel can run.</summary>
    int CountConsecutiveUnits(ReadOnlySpan<Part> parts)
    {
        int firstUnit = parts[0].Unit;
        int kernel = tapeIndex.Units[firstUnit].Kernel;
        int count = 1;
        for (; count < parts.Length; count++)
        {
            Part next = parts[count];
            bool follows = next.Unit == firstUnit + count && tapeIndex.Units[next.Unit].Kernel == kernel;
            if (next.IsUpdate || !follows)
                break;
        }
        return count;
    }

    void Update(int result, ReadOnlySpan<Dependency> terms)
    {
        double change = 0;
        foreach (Dependency term in terms)
            change += term.Partial * ChangeOf(term);
        this[result] = valuesAtX[result] + change;
    }

    double ChangeOf(Dependency term) =>
        term.IsOnVariable
            ? evaluation.Y[term.Variable] - evaluation.X[term.Variable]
            : this[term.Aggregate] - valuesAtX[term.Aggregate];
}
