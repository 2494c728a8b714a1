using QepGen.LinearAlgebra;
using QepGen.Solving;
using static System.FormattableString;

namespace QepGen.Analysis.Sensitivities;

/// <summary>
/// The implicit function theorem on the active set, M dz/dp = −∂Φ/∂p, with a check of each of its assumptions.
/// </summary>
/// <param name="engine">Lends its matrix.</param>
/// <param name="slopes">Gives the right side.</param>
/// <param name="parameter">Its name, for messages.</param>
/// <param name="boundsMethod">The name of the [Bounds] method, if that reads the parameter.</param>
internal sealed class SensitivityAnalysis(Engine engine, ParameterSlopes slopes, string parameter, string? boundsMethod)
{
    const int MostSteps = 8;

    // A derivative that changes by more than Agreement when the point changes by Jitter is not worth returning.
    const double Jitter = 1e-10, Agreement = 1e-5;

    const string Resolving = "Solve again with the parameter moved a little either way.";

    readonly KktPoint point = new(engine.Jacobian.System);

    ProblemNames Names => point.System.Names;

    public Sensitivity Run(Solution solution, double tolerance)
    {
        point.Begin(solution.X, solution.Multipliers);
        if (!point.Evaluate() || point.Residual > 10 * Math.Max(solution.Residual, tolerance))
        {
            throw new InvalidOperationException(Invariant(
                $"The solution does not solve {Names.Model} with its data as it is now: the residual is {point.Residual:G3}. Call Resolve first."));
        }
        var active = new ActiveSet(point);
        var matrix = new ActiveMatrix(engine, active.Free);
        string? fault = Refine(matrix, active.Free);
        for (int round = 0; fault is null && round < MostSteps && active.Update(); round++) fault = Refine(matrix, active.Free);
        if (fault is not null) return Unknown(fault);
        RequireSteadyBounds(active);

        double[] right = slopes.RightSide(point.Z);
        (double[] derivative, bool isConsistent) = matrix.Solve(right);
        if (!Vectors.AreFinite(derivative) || right.Where((_, i) => active.Free[i]).Any(entry => !double.IsFinite(entry))) return Unknown($"a slope by {parameter} is not finite");
        double[]? redundancy = matrix.NullVector;
        int loose = redundancy is null ? -1 : Array.FindIndex(redundancy, entry => entry != 0);
        if (loose >= 0 && loose < point.Variables) return Unknown($"the KKT matrix is singular, so that {Place(loose)} is not unique or has no finite derivative");
        if (!isConsistent) return Unknown(loose < 0 ? "the KKT matrix is too close to singular" : $"{Place(loose)} and other active rows are dependent, and the parameter pulls them apart");

        int[] weak = [.. Enumerable.Range(0, point.Size).Where(active.IsWeak)];
        if (FindSwitching(weak, active, derivative, right) is >= 0 and int kink)
            return Unknown($"{Place(kink)} is {(kink < point.Variables ? "on a bound" : "active")} with a multiplier of 0, so that the answer has a kink");
        if (MeetsBranch(matrix, active, derivative)) return Unknown("it lies where a branch of the model changes, as at the corner of Max or Abs, so that the answer has a kink");
        if (redundancy is null) return Known(derivative, weak.Length == 0 ? null : $"{Place(weak[0])} is active with a multiplier of 0, but the parameter does not disturb it");

        if (!IsSameForOtherMultipliers(matrix, derivative)) return Unknown($"{Place(loose)} and other active rows are dependent, and the derivative depends on the choice of multipliers");
        for (int i = loose; i < derivative.Length; i++) derivative[i] = redundancy[i] == 0 ? derivative[i] : double.NaN;
        return Known(derivative, $"{Place(loose)} and other active rows are dependent, so their multipliers are not unique and have NaN for a derivative");
    }

    // Newton's method on the active set takes the point beyond the solver's tolerance. Close to a singular solution M is regular,
    // but its inverse never settles. Returns the fault, if there is one.
    string? Refine(ActiveMatrix matrix, bool[] free)
    {
        double[] right = [], before = [];
        for (int count = 0; count < MostSteps; count++)
        {
            if (!point.Evaluate() || !matrix.Factor(point.Multipliers)) return "a second derivative is not finite, or the KKT matrix is singular";
            bool isSettled = count > 0 && Agree(matrix, matrix.Solve(right).Solution, before);
            double[] step = matrix.Solve([.. point.Phi.Select(value => -value)]).Solution;
            bool isLoose = matrix.NullVector is { } loose && loose.AsSpan(0, point.Variables).ContainsAnyExcept(0);
            if (!isLoose && !point.MoveTo(point.Z, 1, step)) break;
            if (isSettled || isLoose) return point.Evaluate() ? null : "the model is not finite beside the solution";

            right = slopes.RightSide(point.Z);
            before = matrix.Solve(right).Solution;
            for (int i = 0; i < point.Size; i++) step[i] = free[i] ? point.Z[i] * Vectors.Scatter(count, i) : 0;
            point.MoveTo(point.Z, Jitter, step);
        }
        return "the KKT matrix is singular at the exact solution, so that the derivative may be infinite";
    }

    static bool Agree(ActiveMatrix matrix, double[] a, double[] b) => !(matrix.Distance(a, b) > Agreement * matrix.Distance(a));

    void RequireSteadyBounds(ActiveSet active)
    {
        for (int i = 0; boundsMethod is not null && i < point.Variables; i++)
        {
            if (active.Free[i] && !active.IsWeak(i)) continue;
            throw new InvalidOperationException(Invariant(
                $"{parameter} is read by the [Bounds] method {Names.Model}.{boundsMethod}, which is not differentiated, and x[{i}] is on a bound. State that bound as a [Constraint]."));
        }
    }

    // A weak unknown makes a kink unless both its room and its pressure stay 0.
    int FindSwitching(int[] weak, ActiveSet active, double[] derivative, double[] right)
    {
        if (weak.Length == 0) return -1;
        double[] product = new double[derivative.Length];
        engine.Jacobian.Multiply(derivative, product);
        double noise = 1e-12 * Enumerable.Range(0, derivative.Length).Max(i => active.Measure(i, derivative[i]));
        return weak.FirstOrDefault(i => !((active.Free[i] ? active.Measure(i, derivative[i]) : active.MeasureValue(i, product[i] - right[i])) <= noise), -1);
    }

    // Where the model is smooth, the derivatives on two opposite sides of the point average to the one at it.
    bool MeetsBranch(ActiveMatrix matrix, ActiveSet active, double[] derivative)
    {
        double[] center = [.. point.Z], step = [.. center.Select((z, i) => active.Free[i] ? (Jitter * Math.Abs(z) + 1e-14) * Vectors.Scatter(0, i) : 0)];
        double[] above = Misfit(1), below = Misfit(-1), here = Misfit(0);
        double[] bend = matrix.Solve([.. here.Select((entry, i) => above[i] + below[i] - 2 * entry)]).Solution;
        if (!bend.Where((entry, i) => active.Measure(i, entry) > 1e-12).Any()) return false;
        double[] slope = matrix.Solve([.. above.Zip(below, (a, b) => a - b)]).Solution;
        return matrix.Distance(bend) > Agreement * matrix.Distance(derivative) + matrix.Distance(slope) / 4;

        double[] Misfit(double length)
        {
            point.MoveTo(center, length, step);
            engine.Jacobian.Update(1, point.Multipliers);
            double[] misfit = slopes.RightSide(point.Z), product = new double[misfit.Length];
            engine.Jacobian.Multiply(derivative, product);
            Vectors.AddMultiple(misfit, -1, product);
            return misfit;
        }
    }

    // Dependent rows that curve differently give each choice of multipliers its own H.
    bool IsSameForOtherMultipliers(ActiveMatrix matrix, double[] derivative)
    {
        Vectors.AddMultiple(point.Z, 0.1 * Math.Max(matrix.Length(point.Z), 1e-3), matrix.NullVector!);
        return matrix.Factor(point.Multipliers) && Agree(matrix, matrix.Solve(slopes.RightSide(point.Z)).Solution, derivative);
    }

    string Place(int unknown) => unknown < point.Variables ? Invariant($"x[{unknown}]") : Names.Row(unknown - point.Variables);

    Sensitivity Known(double[] derivative, string? caveat)
    {
        double[] x = [.. derivative.Take(point.Variables).Select(entry => entry + 0.0)];
        int most = Enumerable.Range(0, x.Length).DefaultIfEmpty(-1).MaxBy(i => i < 0 ? 0 : Math.Abs(x[i]));
        string finding = most < 0 || x[most] == 0 ? $"X does not move with {parameter}." : Invariant($"x[{most}] moves most, by {x[most]:G6} for each unit of {parameter}.");
        return new(x, derivative[point.Variables..], caveat is not null, caveat is null ? finding : $"{finding} The solution is degenerate: {caveat}.");
    }

    Sensitivity Unknown(string reason) => new(
        [.. Enumerable.Repeat(double.NaN, point.Variables)], [.. Enumerable.Repeat(double.NaN, point.Size - point.Variables)],
        isDegenerate: true, $"No derivative by {parameter}, as the solution is degenerate: {reason}. {Resolving}");
}
