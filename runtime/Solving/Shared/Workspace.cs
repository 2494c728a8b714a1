using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>The services that all stages of a solve use. Each stage owns its vectors and its state.</summary>
internal sealed class Workspace
{
    public readonly KktSystem System;
    public readonly SolverOptions Options;

    /// <summary>The point from which the attempts begin.</summary>
    public readonly KktPoint Start;

    public readonly Jacobian Jacobian;
    public readonly NewtonMatrix Matrix;
    public readonly ResidualScales Scales;
    public readonly DiagonalScaling Scaling;
    public readonly Progress Progress;
    public readonly FlatPlaces FlatPlaces;
    public readonly ConvergenceTest Convergence;
    public readonly DivergenceTest Divergence;

    public Workspace(KktSystem system, SolverOptions options)
    {
        System = system;
        Options = options;
        Start = new KktPoint(system);
        Jacobian = new Jacobian(system);
        Progress = new Progress(Start.NewPoint(), options);
        Matrix = NewtonMatrix.For(
            Jacobian,
            options.Algebra,
            Progress.IsInterrupted,
            options.Threads ?? Environment.ProcessorCount
        );
        Scales = new ResidualScales(Jacobian);
        Scaling = new DiagonalScaling(Jacobian, Scales);
        FlatPlaces = new FlatPlaces(Start, Jacobian);
        Divergence = new DivergenceTest(Start, Jacobian, Scales);
        Convergence = new ConvergenceTest(this);
    }

    public int Variables => System.Variables;

    /// <summary>The variables and the rows together.</summary>
    public int Size => Jacobian.Size;

    public double[] NewVector() => Start.NewVector();

    /// <summary>One Newton step with the matrix of the point, which solves for the vector in place. False if there is none.</summary>
    public bool SolveOnce(KktPoint point, double[] diagonal, bool[] free, double[] vector)
    {
        Jacobian.Update(point);
        Progress.CountNewtonStep();
        if (!Matrix.Factor(diagonal, free))
            return false;

        Matrix.Solve(vector);
        return Vectors.AreFinite(vector);
    }
}
