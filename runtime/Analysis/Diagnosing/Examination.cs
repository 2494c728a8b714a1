using QepGen.Derivatives;
using static System.FormattableString;

namespace QepGen.Analysis.Diagnosing;

/// <summary>The stages of a diagnosis, each of which may build on the findings before it.</summary>
internal static class Examination
{
    public static Diagnosis Run(
        ModelSystem system,
        Solution solution,
        SolverOptions options,
        CancellationToken cancellationToken
    )
    {
        double[] x = [.. solution.X];
        for (int j = 0; j < x.Length; j++)
        {
            system.RequireOrderedBounds(j);
            x[j] = Math.Clamp(x[j], system.Lower[j], system.Upper[j]);
            if (Math.Abs(x[j] - solution.X[j]) > options.Tolerance)
                return Refusal(system, Invariant($"x[{j}] lies outside its bounds, where the model is not evaluated."));
        }
        if (!system.Evaluate(x))
            return Refusal(system, $"{system.Names.Output(system.FirstNotFinite())} is not finite at the point.");

        var site = new Site(system, x, solution.Multipliers, options, cancellationToken);
        var ledger = new Ledger("The gradient of an active or violated row is not finite.");
        var apart = new Lazy<ApartDerivatives?>(() => ApartDerivatives.Of(site));
        new Monotonicity(site, ledger).Examine(apart);
        ExamineConstraints(site, apart, ledger);

        double infeasibility =
            Enumerable.Range(0, system.Rows).Sum(row => site.Violation(row) * site.Violation(row)) / 2;
        string message = Report.Summary(site, ledger);
        return new(ledger)
        {
            IsFeasible = site.IsFeasible,
            Infeasibility = infeasibility,
            ActiveRows = site.ActiveRows,
            ActiveBounds = site.ActiveBounds,
            ViolatedRows = site.ViolatedRows,
            Message = message,
            Heading = Report.Heading(site, message, infeasibility),
        };
    }

    static void ExamineConstraints(Site site, Lazy<ApartDerivatives?> apart, Ledger ledger)
    {
        var limit = new LimitPoint(site);
        var family = new Family(site, limit, [.. site.ActiveRows.Concat(site.ViolatedRows).Order()], site.ActiveBounds);
        if (!family.AtLimit.IsFinite)
            return;
        Gradients gradients = family.Scale();
        Independence positive = Qualifications.Examine(site, gradients, ledger);

        var neighborhood = new Neighborhood(site, limit, gradients, positive, ledger);
        var stationarity = new Stationarity(site);
        if (site.IsFeasible)
            neighborhood.Prove();
        stationarity.Examine(limit, family, ledger);
        if (site.IsFeasible)
            neighborhood.Refute(apart);
        new Guarantees(site, limit, gradients, ledger).Examine(apart, stationarity.IsApproximate);
    }

    static Diagnosis Refusal(ModelSystem system, string reason) =>
        new(new(reason))
        {
            Infeasibility = double.NaN,
            Message = reason,
            Heading = $"{system.Names.Model}: {reason}",
        };
}
