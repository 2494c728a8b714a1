using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Numerics;
using QepGen.Problems;
using static System.FormattableString;

namespace QepGen.Analysis.Sensitivities;

/// <summary>
/// The KKT conditions Φ(z, p) = 0 of a solution's free unknowns, with M = ∂Φ/∂z factorised. It works on a copy of the solution,
/// which it takes to full precision. Nothing here depends on the parameter, so all derivatives of the solution share it.
/// </summary>
internal sealed class Linearization
{
    /// <summary>A derivative that changes by more than this share when the point changes by <see cref="Jitter"/> is worthless.</summary>
    public const double Agreement = 1e-5;

    /// <summary>Below this share of the largest, an entry of a derivative is rounding.</summary>
    public const double Noise = 1e-9;

    const double Jitter = 1e-10;

    // These are shares of a unit: the jitter of an unknown that is 0, and the move to another solution of a continuum.
    const double JitterAtZero = 1e-14;
    const double NullStep = 1e-3;

    // Below this share of its unit an unknown is 0: its powers underflow, so that Newton's method no longer sees it.
    const double Underflow = 1e-50;

    const int MostSteps = 8;

    readonly Jacobian jacobian;
    readonly KktPoint point;
    readonly double[] given;
    readonly double[] modelAtPoint;
    int[] weakAtFirst = [];

    /// <exception cref="InvalidOperationException">The solution does not fit the model's data.</exception>
    public Linearization(SolverCore core, Solution solution)
    {
        jacobian = core.Engine.Jacobian;
        given = [.. solution.X, .. solution.Multipliers];
        point = new KktPoint(core.System);
        point.Begin(solution.X, solution.Multipliers);
        var local = new LocalScales(core, point.X.ToArray(), solution.Multipliers, core.AnalysisTolerance);
        Scales = new UnknownScales(local, jacobian);
        RequireCurrent(solution, core.Options.Tolerance);

        Active = new ActiveSet(point, Scales);
        Matrix = new ReducedKktMatrix(core, Active.Free, Scales);
        Fault = Polish() ?? ResolveWeakActivity();
        Z = [.. point.Z];
        modelAtPoint = DescribeModel();
    }

    public KktSystem System => point.System;

    public int Size => point.Size;

    /// <summary>The polished point, padded as in a <see cref="KktPoint"/>.</summary>
    public double[] Z { get; }

    public UnknownScales Scales { get; }

    public ActiveSet Active { get; }

    public ReducedKktMatrix Matrix { get; }

    /// <summary>Why there is no derivative at all; null otherwise.</summary>
    public string? Fault { get; }

    /// <summary>The unknowns that have neither slack nor a dual at any solution nearby. They count as free.</summary>
    public int[] Weak { get; private set; } = [];

    /// <summary>The first unknown that this solution has with neither slack nor a dual; −1 if there is none.</summary>
    public int FirstWeak => weakAtFirst.Length == 0 ? -1 : (Weak.Length > 0 ? Weak : weakAtFirst)[0];

    /// <summary>The first variable that the matrix leaves undetermined, or else the first such multiplier; −1 if it is regular.</summary>
    public int FirstUndetermined => Matrix.NullVector is { } vector ? Array.FindIndex(vector, entry => entry != 0) : -1;

    /// <summary>Whether this is still the linearisation of that solution, with the model's data as it is now.</summary>
    public bool TryReuse(Solution solution)
    {
        bool isSameSolution =
            given.AsSpan(0, point.Variables).SequenceEqual(solution.X)
            && given.AsSpan(point.Variables).SequenceEqual(solution.Multipliers);
        return isSameSolution && Matrix.HasFactors && DescribeModel().AsSpan().SequenceEqual(modelAtPoint);
    }

    /// <summary>The variables that move with a bound, or may do so.</summary>
    public int[] VariablesOnBounds() =>
        [.. Dense.Indices(point.Variables, j => !Active.Free[j]).Union(Weak.Where(i => i < point.Variables)).Order()];

    /// <summary>The point a hair's breadth to one side, in an arbitrary direction.</summary>
    public double[] Beside(int side)
    {
        double[] step = Dense.Create(Size, i =>
            Active.Free[i] ? (Jitter * Math.Abs(Z[i]) + JitterAtZero * Scales.Units[i]) * Vectors.Scatter(0, i) : 0
        );
        return Shifted(side, step);
    }

    /// <summary>Another solution, to first order, where the matrix is singular.</summary>
    public double[] OtherSolution() => Shifted(NullStep / RelativeNorm(Matrix.NullVector!), Matrix.NullVector!);

    /// <summary>Z + length × step, within the bounds.</summary>
    public double[] Shifted(double length, double[] step) =>
        Dense.Create(Z.Length, i => i < Size ? Math.Clamp(Z[i] + length * step[i], point.Lower[i], point.Upper[i]) : 0);

    /// <summary>Computes something with the Jacobian of another point, and returns to this one.</summary>
    public T At<T>(double[] z, Func<T> compute)
    {
        DifferentiateAt(z);
        T result = compute();
        DifferentiateAt(Z);
        return result;
    }

    /// <summary>The largest entry of a change of z, in the unknowns' units.</summary>
    public double RelativeNorm(double[] change)
    {
        double norm = 0;
        for (int i = 0; i < Size; i++)
            norm = Math.Max(norm, Math.Abs(change[i]) / Scales.Units[i]);
        return norm;
    }

    /// <summary>A copy, with 0 for each entry that the matrix does not determine.</summary>
    public double[] Determined(double[] change) => Dense.Create(Size, i => Matrix.Determines(i) ? change[i] : 0);

    public string NameOf(int unknown) =>
        unknown < point.Variables ? System.Names.Variable(unknown) : System.Names.Row(unknown - point.Variables);

    void RequireCurrent(Solution solution, double tolerance)
    {
        if (point.Evaluate() && point.Residual <= SolverCore.ToleranceMargin * Math.Max(solution.Residual, tolerance))
            return;
        throw new InvalidOperationException(
            Invariant(
                $"The solution does not solve {System.Names.Model} with its data as it is now: the residual is {point.Residual:G3}. Call Resolve first."
            )
        );
    }

    void DifferentiateAt(double[] z)
    {
        point.MoveTo(z);
        jacobian.Update(1, point.Multipliers);
    }

    /// <summary>All that the linearisation took from the model. It leaves the Jacobian at the point.</summary>
    double[] DescribeModel()
    {
        DifferentiateAt(Z);
        return [.. point.Phi, .. System.Entries, .. System.Lower, .. System.Upper];
    }

    /// <summary>Takes the point and its active set beyond the solver's tolerance. Returns the fault, if there is one.</summary>
    string? Polish()
    {
        for (int i = 0; i < Size; i++)
        {
            if (Math.Abs(point.Z[i]) < Underflow * Scales.Units[i])
                point.Z[i] = Math.Clamp(0, point.Lower[i], point.Upper[i]);
        }

        string? fault = RunNewton();
        for (int round = 0; fault is null && round < MostSteps && Active.Update(); round++)
            fault = RunNewton();
        return fault;
    }

    /// <summary>Newton's method on the active set. Close to a singular solution M is regular, but its inverse never settles.</summary>
    string? RunNewton()
    {
        for (int count = 0; count < MostSteps; count++)
        {
            if (!point.Evaluate() || !Matrix.Factor(point.Multipliers))
                return "a second derivative is not finite, or the KKT matrix is singular";

            double[] probe = Dense.Create(Size, i => Matrix.Scales[i] * Dense.Draw(count, i));
            double[] image = Matrix.Multiply(probe);
            double[] step = point.NewVector();
            Matrix.NewtonStep(point.Phi).CopyTo(step, 0);
            if (!point.MoveTo(point.Z, 1, step))
                break;
            if (System.IsAffine || HasSettled(probe, image))
                return null;
        }
        return "the KKT matrix is singular at the exact solution, so that the derivative may be infinite";
    }

    /// <summary>Whether M, a hair's breadth from the point, acts on a probe as it did where it was factorised.</summary>
    bool HasSettled(double[] probe, double[] image)
    {
        double[] here = [.. point.Z];
        double[] jittered = [.. here];
        for (int i = 0; i < Size; i++)
        {
            double moved = here[i] * (1 + Jitter * Vectors.Scatter(1, i));
            if (Active.Free[i])
                jittered[i] = Math.Clamp(moved, point.Lower[i], point.Upper[i]);
        }
        DifferentiateAt(jittered);
        double[] change = Dense.Minus(Matrix.Multiply(probe), image);
        DifferentiateAt(here);
        Matrix.SolveOnce(change);
        return Matrix.Norm(Determined(change)) <= Agreement;
    }

    /// <summary>Where the solution is one of many, it may be weakly active by chance. Those beside it then tell the active set.</summary>
    string? ResolveWeakActivity()
    {
        weakAtFirst = Active.FindWeak();
        if (weakAtFirst.Length == 0)
            return null;

        foreach (int i in weakAtFirst)
            Active.Free[i] = true;
        if (point.Evaluate() && Matrix.Factor(point.Multipliers))
        {
            Weak = new StrictComplementarity(Matrix, Active, weakAtFirst).Partition();
            if (Matrix.Factor(point.Multipliers))
                return null;
        }
        return "a second derivative is not finite, or the KKT matrix is singular";
    }
}
