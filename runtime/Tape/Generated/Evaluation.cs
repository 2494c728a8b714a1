using System.ComponentModel;
using QepGen.Numerics;

namespace QepGen.Generated;

/// <summary>What a kernel reads and writes.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Evaluation
{
    // A parameter is moved by this share of its size, or by this amount from 0: past a tie, and too little to matter otherwise.
    /// <summary>In place of the index of the element that is nudged.</summary>
    internal const int AllElements = -1;

    const double RelativeNudge = 1e-11;
    const double NudgeFromZero = 1e-14;

    internal Evaluation(double[] point, double[] values, double[][] aggregates, Scratch scratch)
    {
        X = point;
        Y = point;
        Values = values;
        Aggregates = aggregates;
        Scratch = scratch;
    }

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

    /// <summary>The element of a parameter that is moved slightly for a one-sided derivative, and to which side.</summary>
    internal (int Parameter, int Index, int Side) Nudge { get; set; }

    /// <summary>The value to use for an element of <see cref="Model.Parameters"/>, given the model's.</summary>
    public double Parameter(int parameter, int index, double value)
    {
        bool isNudged =
            Nudge.Side != 0 && Nudge.Parameter == parameter && (Nudge.Index == index || Nudge.Index == AllElements);
        if (!isNudged)
            return value;
        double distance = value == 0 ? NudgeFromZero : RelativeNudge * Math.Abs(value);

        // Elements move by different amounts, so that a tie between two of them is broken.
        return value + Nudge.Side * distance * (1 + Vectors.Scatter(0, index) / 2);
    }
}
