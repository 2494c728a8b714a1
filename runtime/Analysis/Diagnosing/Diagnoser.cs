using QepGen.Analysis.Shared;
using QepGen.Derivatives;

namespace QepGen.Analysis.Diagnosing;

/// <summary>The stages of a diagnosis, each of which may build on the findings before it.</summary>
internal static class Diagnoser
{
    public static Diagnosis Run(SolverCore core, Solution solution, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        ModelSystem system = core.ModelSystem;
        system.RequireOrderedBounds();
        double[] x = [.. solution.X.Select((value, j) => system.WithinBounds(j, value))];
        var scales = new LocalScales(core, x, solution.Multipliers, core.AnalysisTolerance);
        for (int j = 0; j < x.Length; j++)
        {
            if (Math.Abs(x[j] - solution.X[j]) > scales.NegligibleMove(j))
                return NotExamined(
                    system,
                    $"{system.Names.Variable(j)} lies outside its bounds, where the model is not evaluated."
                );
        }
        if (!scales.IsFinite)
            return NotExamined(system, $"{system.Names.Output(system.FirstNotFinite())} is not finite at the point.");

        var point = new DiagnosedPoint(system, scales, cancellationToken);
        var findings = new FindingSet("The gradient of an active or violated row is not finite.");
        var decoupled = new Lazy<DecoupledDerivatives?>(() => DecoupledDerivatives.Of(point));
        new Monotonicity(point, decoupled, findings).Examine();
        ExamineConstraints(point, decoupled, findings);

        string message = DiagnosisReport.Summary(point, findings);
        return new Diagnosis(findings)
        {
            IsFeasible = point.IsFeasible,
            Infeasibility = point.Infeasibility,
            ActiveRows = point.ActiveRows,
            ActiveBounds = point.ActiveBounds,
            ViolatedRows = point.ViolatedRows,
            Message = message,
            Heading = DiagnosisReport.Heading(point, message),
        };
    }

    static void ExamineConstraints(DiagnosedPoint point, Lazy<DecoupledDerivatives?> decoupled, FindingSet findings)
    {
        var limit = new LimitPoint(point);
        int[] rows = [.. point.ActiveRows.Concat(point.ViolatedRows).Order()];
        var constraints = new ConstraintSet(point, limit, rows, point.ActiveBounds);
        if (!constraints.AtLimit.IsFinite)
            return;

        GradientMatrix gradients = constraints.Scale();
        Independence positive = new PointQualifications(point, gradients, findings).Examine();
        var neighborhood = new NeighborhoodQualifications(point, limit, gradients, positive, findings);
        var stationarity = new Stationarity(point, findings);
        if (point.IsFeasible)
            neighborhood.Prove();
        stationarity.Examine(limit, constraints);
        if (point.IsFeasible)
            neighborhood.Refute(decoupled);
        var hypotheses = new Hypotheses(point, limit, gradients, decoupled, findings);
        new Theorems(point, hypotheses, findings).Examine(stationarity.IsApproximateKktPoint);
    }

    static Diagnosis NotExamined(ModelSystem system, string reason) =>
        new(new FindingSet(reason))
        {
            Infeasibility = double.NaN,
            Message = reason,
            Heading = $"{system.Names.Model}: {reason}",
        };
}
