using QepGen.Problems;
using QepGen.Results;
using static System.FormattableString;

namespace QepGen.Solving;

/// <summary>The lines of <see cref="SolverOptions.Log"/>.</summary>
internal static class IterationLog
{
    public static void Header(TextWriter log, KktSystem system)
    {
        log.WriteLine(
            $"{system.Names.Model}: {Messages.Count(system.Variables, "variable")}, {Messages.Count(system.Rows, "row")}"
        );
        log.WriteLine("iteration  stage        steps   residual  violation  penalty    seconds");
    }

    public static void Line(TextWriter log, string stage, in Iteration at) =>
        log.WriteLine(
            Invariant(
                $"{at.Number, 9}  {stage, -11} {at.NewtonSteps, 6} {at.Residual, 10:0.00e+00} {at.Violation, 10:0.00e+00} {at.Penalty, 8:0e+00} {at.Elapsed.TotalSeconds, 10:F4}"
            )
        );
}
