using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>What the stages of a solve share. Only one of them takes a step at a time, so they share its vectors too.</summary>
internal sealed class Workspace
{
    public readonly SolverOptions Options;
    public readonly Iterate Iterate;
    public readonly Scaling Scaling;
    public readonly Accuracy Accuracy;
    public readonly Underflow Underflow;
    public readonly Progress Progress;
    public readonly NewtonMatrix Matrix;
    public readonly double[] Start,
        Origin,
        Step,
        Diagonal,
        Scratch;
    public readonly bool[] Free;

    public Workspace(KktSystem system, SolverOptions options)
    {
        Options = options;
        Iterate = new Iterate(system);
        Scaling = new Scaling(Iterate);
        Underflow = new Underflow(Iterate, Start = NewVector());
        Accuracy = new Accuracy(Iterate, Scaling, Underflow, Start, options.Tolerance);
        Progress = new Progress(Iterate, options);
        Matrix = NewtonMatrix.For(Iterate.Jacobian, options.Algebra, Progress.IsInterrupted);
        (Origin, Step, Diagonal, Scratch, Free) = (
            NewVector(),
            NewVector(),
            NewVector(),
            NewVector(),
            new bool[Iterate.Size]
        );
    }

    public bool IsLarge => Iterate.Size >= 2000;

    public Aim Aim { get; set; }

    /// <summary>Whether steps should go downhill on a value, where the residue alone would be drawn to saddles and maxima.</summary>
    public bool Descends { get; set; }

    /// <summary>Factorises with <see cref="Diagonal"/> and <see cref="Free"/>. For descent, a matrix that is known not to be convex is refused.</summary>
    public bool Factor()
    {
        return Descends ? Matrix.FactorConvex(Diagonal, Free) : Matrix.Factor(Diagonal, Free);
    }

    public double[] NewVector() => Iterate.NewVector();
}
