using QepGen.Derivatives.Assembly;
using QepGen.Generated;

namespace QepGen.Derivatives.Slicing;

/// <summary>Evaluates a model with x and y apart: once as a whole at y = x, and then an excerpt at a time.</summary>
internal sealed class ExcerptRunner
{
    readonly Catalog catalog;
    readonly KernelRunner kernels;
    readonly Evaluation evaluation;
    readonly double[] given;

    public ExcerptRunner(ModelSystem system, Catalog catalog)
    {
        (this.catalog, given) = (catalog, new double[catalog.Items.Length]);
        kernels = new(
            catalog.Layout,
            system.Model.Code,
            new double[Slots.FirstWritten + catalog.Layout.Written],
            system.Reader.Scratch
        );
        evaluation = kernels.Evaluation;
        evaluation.Y = new double[catalog.Layout.Variables];
    }

    /// <summary>Each item's value at y = x.</summary>
    public ReadOnlySpan<double> Given => given;

    /// <summary>An item's latest value.</summary>
    public ref double this[int item]
    {
        get
        {
            Item found = catalog.Items[item];
            return ref (item < catalog.Layout.Outputs ? evaluation.Values : evaluation.Aggregates[found.Method])[
                found.Place
            ];
        }
    }

    public void StandAt(ReadOnlySpan<double> x)
    {
        x.CopyTo(evaluation.X);
        x.CopyTo(evaluation.Y);
        kernels.RunAll();
        for (int item = 0; item < given.Length; item++)
            given[item] = this[item];
    }

    /// <summary>Changes one of the chooser's variables, for the next <see cref="Run"/>.</summary>
    public void Move(int variable, double y) => evaluation.Y[variable] = y;

    public void Run(Excerpt excerpt)
    {
        ReadOnlySpan<Part> parts = excerpt.Parts.Span;
        for (int k = 0; k < parts.Length; k++)
        {
            // No update leads away from ∞ or NaN, though a move may.
            if (parts[k].Item >= 0 && double.IsFinite(given[parts[k].Item]))
            {
                Update(parts[k].Item, excerpt.Terms.Span[parts[k].FirstTerm..parts[k].EndTerm]);
                continue;
            }
            Unit first = catalog.Units[parts[k].Unit];
            int end = first.Instance + 1;
            for (
                ;
                k + 1 < parts.Length
                    && parts[k + 1] == new Part(parts[k].Unit + 1)
                    && catalog.Units[parts[k + 1].Unit].Kernel == first.Kernel;
                k++
            )
                end++;
            evaluation.Position = first.FirstSlot;
            kernels.Run(first.Kernel, first.Instance, end);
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

    /// <summary>Takes the chooser's move back, with all that it changed.</summary>
    public void Undo(Excerpt excerpt)
    {
        foreach (int variable in catalog.VariablesOf(excerpt.Chooser))
            evaluation.Y[variable] = evaluation.X[variable];
        Run(excerpt);
    }

    void Update(int item, ReadOnlySpan<Dependency> terms)
    {
        double change = 0;
        foreach ((int source, double slope) in terms)
            change +=
                slope * (source >= 0 ? evaluation.Y[source] - evaluation.X[source] : this[~source] - given[~source]);
        this[item] = given[item] + change;
    }
}
