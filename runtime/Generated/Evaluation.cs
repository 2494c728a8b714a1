using System.ComponentModel;

namespace QepGen.Generated;

/// <summary>What a kernel reads and writes.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Evaluation
{
    internal Evaluation(double[] x, double[] y, double[] values, double[][] aggregates, Scratch scratch) =>
        (X, Y, Values, Aggregates, Scratch) = (x, y, values, aggregates, scratch);

    /// <summary>The first point, with exactly one element a variable.</summary>
    public double[] X { get; internal set; }

    /// <summary>The second point; in a plain solve, the same array.</summary>
    public double[] Y { get; internal set; }

    /// <summary>Takes the slopes, curvatures and outputs that vary, one after another, in the order of the <see cref="Pattern"/>.</summary>
    public double[] Values { get; internal set; }

    /// <summary>The next place in <see cref="Values"/>. A kernel leaves it after the last that it wrote.</summary>
    public int Position { get; set; }

    /// <summary>By method, then by instance.</summary>
    public double[][] Aggregates { get; }

    /// <summary>The one that served the <see cref="Pattern"/>, so that it is large enough already.</summary>
    public Scratch Scratch { get; }

    /// <summary>The element of a parameter that is moved a hair's breadth, and to which side.</summary>
    internal (int Parameter, int Index, int Side) Nudge { get; set; }

    /// <summary>The value to use for an element of <see cref="Model.Parameters"/>, given the model's.</summary>
    public double Parameter(int parameter, int index, double value) =>
        Nudge.Side == 0 || Nudge.Parameter != parameter || Nudge.Index != index
            ? value
            : value + Nudge.Side * (value == 0 ? 1e-14 : 1e-11 * Math.Abs(value));
}
