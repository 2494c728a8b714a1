using QepGen.Numerics;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Minimises the norm of a subproblem's residual over x within the bounds, with λ = max(0, u + ρc) at every trial point.
/// It takes Newton's step where that pays, and otherwise a least-squares step in a trust region.
/// </summary>
internal sealed class GaussNewton(Workspace work, Subproblem subproblem)
{
    const int MostSteps = 200;

    // The run ends after so many steps running that gain less than this share.
    const int MostIdle = 2;
    const double LeastGain = 1e-6;

    const double Armijo = 1e-4;
    const double ShortestStep = 1e-3;
    const int MostRadii = 25;

    readonly double[] origin = work.NewVector();
    readonly double[] step = work.NewVector();
    readonly double[] right = work.NewVector();
    readonly double[] residual = work.NewVector();
    readonly bool[] free = new bool[work.Size];
    readonly LeastSquaresStep leastSquares = new(work, subproblem);

    double tolerance;
    int steps;
    int idleSteps;

    /// <summary>The norm of the residual at the point.</summary>
    public double Error { get; private set; }

    KktPoint Point => subproblem.Point;

    bool MayGoOn => steps < MostSteps && idleSteps < MostIdle && Error > tolerance && double.IsFinite(Error);

    public void Begin(double wanted)
    {
        tolerance = wanted;
        steps = 0;
        idleSteps = 0;
        Point.Z.CopyInto(origin);
        Array.Clear(step);
        Error = Try(0);
        if (!double.IsFinite(Error))
            Point.MoveTo(origin);
    }

    /// <summary>Takes a step if one is due. False when the run is over.</summary>
    public bool Step()
    {
        if (!MayGoOn)
            return false;

        Linearize();
        double next = TakeNewtonStep();
        if (work.Progress.Limit is not null)
            return true;
        if (!(next < Error))
            next = TakeLeastSquaresStep();
        if (!(next < Error))
        {
            Point.MoveTo(origin);
            idleSteps = MostIdle;
            return false;
        }

        steps++;
        idleSteps = next < (1 - LeastGain) * Error ? 0 : idleSteps + 1;
        Error = next;
        return MayGoOn;
    }

    // The residual of a variable is its value where it is free, and otherwise its distance from the bound that it presses on.
    void Linearize()
    {
        work.Jacobian.Update(Point);
        Point.Z.CopyInto(origin);
        for (int j = 0; j < Point.Variables; j++)
        {
            residual[j] = ResidualOf(j);
            free[j] = residual[j] == subproblem.Value(j) && Point.Lower[j] < Point.Upper[j];
        }

        for (int i = Point.Variables; i < Point.Size; i++)
            free[i] = Point.Z[i] > Point.Lower[i];
    }

    double TakeNewtonStep()
    {
        work.Progress.CountNewtonStep();
        if (!work.Matrix.Factor(subproblem.Weight, free))
            return Error;

        for (int i = 0; i < Point.Size; i++)
            step[i] = free[i] ? 0 : -residual[i];
        work.Jacobian.Multiply(step, right);
        for (int i = 0; i < Point.Size; i++)
            right[i] = -residual[i] - right[i];
        work.Matrix.Solve(right);
        AddMultiple(step, 1, right);
        for (double length = 1; length > ShortestStep; length /= 2)
        {
            double trial = Try(length);
            if (trial <= (1 - Armijo * length) * Error)
                return trial;
        }

        return Error;
    }

    double TakeLeastSquaresStep()
    {
        double radius = Math.Max(1, LargestMagnitude(origin.AsSpan(0, Point.Variables)));
        for (int tries = 0; tries < MostRadii; tries++)
        {
            double length = leastSquares.Find(residual, free, radius, step);
            if (!(length > 0))
                break;

            double trial = Try(1);
            if (trial < Error)
                return trial;

            radius = length / 4;
        }

        return Error;
    }

    double Try(double length)
    {
        for (int i = 0; i < Point.Size; i++)
            Point.Z[i] =
                i < Point.Variables ? Clamp(origin[i] + length * step[i], Point.Lower[i], Point.Upper[i]) : origin[i];
        if (!Point.Evaluate())
            return double.PositiveInfinity;

        for (int i = Point.Variables; i < Point.Size; i++)
            Point.Z[i] = subproblem.Multiplier(i);
        if (!Point.EvaluateMultipliers())
            return double.PositiveInfinity;

        double sum = 0;
        for (int j = 0; j < Point.Variables; j++)
            sum += ResidualOf(j) * ResidualOf(j);
        return Math.Sqrt(sum);
    }

    double ResidualOf(int j) => Clamp(subproblem.Value(j), Point.Z[j] - Point.Upper[j], Point.Z[j] - Point.Lower[j]);
}
