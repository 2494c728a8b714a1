using QepGen.Numerics;
using QepGen.Problems;
using QepGen.Solving;
using static System.FormattableString;

namespace QepGen.Analysis.Sensitivities;

/// <summary>Goes through the assumptions of the <see cref="ImplicitFunction"/>, and gives the derivative or the reason why there is none.</summary>
/// <param name="engine">Lends its matrix.</param>
/// <param name="slopes">Gives the right side.</param>
/// <param name="parameter">Its name, for messages.</param>
/// <param name="boundsMethod">The name of the [Bounds] method, if that reads the parameter.</param>
internal sealed class SensitivityAnalysis(Engine engine, ParameterSlopes slopes, string parameter, string? boundsMethod)
{
    readonly KktPoint point = new(engine.Jacobian.System);

    ProblemNames Names => point.System.Names;

    public Sensitivity Run(Solution solution, double tolerance)
    {
        point.Begin(solution.X, solution.Multipliers);
        if (!point.Evaluate() || point.Residual > 10 * Math.Max(solution.Residual, tolerance))
        {
            throw new InvalidOperationException(
                Invariant(
                    $"The solution does not solve {Names.Model} with its data as it is now: the residual is {point.Residual:G3}. Call Resolve first."
                )
            );
        }
        var function = new ImplicitFunction(engine, point, slopes);
        if (function.Settle() is { } fault)
            return Unknown(fault);
        RequireSteadyBounds(function.Active);
        if (function.IsPointLoose)
            return Unknown(
                $"the KKT matrix is singular, so that {Place(function.Loose)} is not unique or has no finite derivative"
            );

        double[] right = slopes.RightSide(point.Z);
        (double[] derivative, bool isConsistent) = function.Matrix.Solve(right);
        if (
            !Vectors.AreFinite(derivative)
            || right.Where((_, i) => function.Active.Free[i]).Any(entry => !double.IsFinite(entry))
        )
            return Unknown($"a slope by {parameter} is not finite");
        if (!isConsistent)
            return Unknown(
                function.Loose < 0
                    ? "the KKT matrix is too close to singular"
                    : $"{Dependent(function)}, and the parameter pulls them apart"
            );
        return Examine(function, derivative, right);
    }

    Sensitivity Examine(ImplicitFunction function, double[] derivative, double[] right)
    {
        int[] weak = [.. Enumerable.Range(0, point.Size).Where(function.Active.IsWeak)];
        if (function.FindSwitching(weak, derivative, right) is >= 0 and int kink)
            return Unknown($"{Weak(kink)}, so that the answer has a kink");
        if (function.MeetsBranch(derivative))
            return Unknown(
                "it lies where a branch of the model changes, as at the corner of Max or Abs, so that the answer has a kink"
            );
        if (function.ParameterMeetsBranch(derivative))
            return Unknown(
                $"a branch of the model changes at this value of {parameter}, so that the answer has a kink or a jump"
            );
        if (!function.Activate(weak) || function.IsPointLoose)
            return Unknown($"{Weak(weak[0])}, and other solutions may set out along it, so that X is not unique");
        if (function.Matrix.NullVector is not { } redundancy)
            return Known(
                derivative,
                weak.Length == 0 ? null : $"{Weak(weak[0])}, but the parameter does not disturb it"
            );

        string dependent = Dependent(function);
        if (!function.IsSameForOtherMultipliers(derivative))
            return Unknown($"{dependent}, and the derivative depends on the choice of multipliers");
        return Known(
            [.. derivative.Select((entry, i) => redundancy[i] == 0 ? entry : double.NaN)],
            $"{dependent}, so their multipliers are not unique and have NaN for a derivative"
        );
    }

    void RequireSteadyBounds(ActiveSet active)
    {
        for (int i = 0; boundsMethod is not null && i < point.Variables; i++)
        {
            if (active.Free[i] && !active.IsWeak(i))
                continue;
            throw new InvalidOperationException(
                Invariant(
                    $"{parameter} is read by the [Bounds] method {Names.Model}.{boundsMethod}, which is not differentiated, and x[{i}] is on a bound. State that bound as a [Constraint]."
                )
            );
        }
    }

    string Place(int unknown) =>
        unknown < point.Variables ? Invariant($"x[{unknown}]") : Names.Row(unknown - point.Variables);

    string Weak(int unknown) =>
        $"{Place(unknown)} is {(unknown < point.Variables ? "on a bound" : "active")} with a multiplier of 0";

    string Dependent(ImplicitFunction function) => $"{Place(function.Loose)} and other active rows are dependent";

    Sensitivity Known(double[] derivative, string? caveat)
    {
        double[] x = [.. derivative.Take(point.Variables).Select(entry => entry + 0.0)];
        int most = Enumerable.Range(0, x.Length).DefaultIfEmpty(-1).MaxBy(i => i < 0 ? 0 : Math.Abs(x[i]));
        string finding =
            most < 0 || x[most] == 0
                ? $"X does not move with {parameter}."
                : Invariant($"x[{most}] moves most, by {x[most]:G6} for each unit of {parameter}.");
        return new(
            x,
            derivative[point.Variables..],
            caveat is not null,
            caveat is null ? finding : $"{finding} The solution is degenerate: {caveat}."
        );
    }

    Sensitivity Unknown(string reason) =>
        new(
            [.. Enumerable.Repeat(double.NaN, point.Variables)],
            [.. Enumerable.Repeat(double.NaN, point.Size - point.Variables)],
            isDegenerate: true,
            $"No derivative by {parameter}, as the solution is degenerate: {reason}. Solve again with the parameter moved a little either way."
        );
}
