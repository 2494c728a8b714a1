using QepGen.Derivatives.Reading;
using QepGen.Problems;
using static System.FormattableString;

namespace QepGen.Analysis.Verifying;

/// <summary>Gathers the choosers' best responses into a verdict.</summary>
internal static class Verifier
{
    public static Verification Run(Standpoint at, VerifyOptions options, CancellationToken cancellationToken)
    {
        int players = at.System.Layout.Players;
        double[] gains = new double[Math.Max(players, 1)],
            response = [.. at.X];
        double radius = options.Radius ?? 10 * at.X.Aggregate(1.0, (largest, x) => Math.Max(largest, Math.Abs(x)));
        string? fault = Fault(at);
        var tally = new Tally();
        if (at.IsFinite)
        {
            var search = new ResponseSearch(at, options, radius, cancellationToken);
            for (int player = 0; player < gains.Length; player++)
            {
                search.Run(players == 0 ? Layout.Everyone : player);
                gains[player] = search.Best.Gain;
                for (int k = 0; k < search.Variables.Length && !double.IsNaN(gains[player]); k++)
                    response[search.Variables[k]] = search.Best.Point[k];
                tally.Add(player, search);
            }
        }
        else
        {
            Array.Fill(gains, double.NaN);
        }

        double gap = gains.Sum();
        return new()
        {
            IsEquilibrium = fault is null && tally.Gainers == 0,
            IsFeasible = fault is null,
            Gap = gap,
            Gains = gains,
            BestResponse = response,
            Tolerance = at.Tolerance,
            Radius = radius,
            Message =
                fault is not null ? $"Not an equilibrium: {fault}."
                : tally.Gainers > 0 ? Refutation(at, tally, response, gap, radius)
                : Confirmation(at, tally, gap, radius),
        };
    }

    // The reason why the point is not even feasible.
    static string? Fault(Standpoint at)
    {
        KktSystem system = at.System;
        if (!at.IsFinite)
            return $"{system.Names.Output(system.FirstNotFinite())} is not finite at the point";
        for (int i = 0; i < system.Variables; i++)
        {
            if (at.BeyondBounds(i) > at.Tolerance)
                return Invariant($"variable {i} lies {at.BeyondBounds(i):G4} outside its bounds");
        }
        int[] unmet = [.. Enumerable.Range(0, system.Rows).Where(row => !at.IsMet(row))];
        if (unmet.Length == 0)
            return null;
        int worst = unmet.MaxBy(row => Math.Abs(at.Row(row)) / at.AllowedViolation(row));
        string others = unmet.Length == 1 ? "" : Invariant($", the worst of {unmet.Length} rows");
        return Invariant($"the point violates {system.Names.Row(worst)} by {Math.Abs(at.Row(worst)):G4}{others}");
    }

    static string Refutation(Standpoint at, Tally tally, double[] response, double gap, double radius)
    {
        Layout layout = at.System.Layout;
        int moved = Enumerable
            .Range(0, layout.Variables)
            .Where(i => layout.Players == 0 || layout.ChooserOf[i] == tally.Leader)
            .DefaultIfEmpty(-1)
            .MaxBy(i => i < 0 ? 0 : Math.Abs(response[i] - at.X[i]));
        string who =
            layout.Players > 0
                ? $"{at.System.Names.Output(layout.Rows + tally.Leader)}, moving alone,"
                : "a feasible response";
        string how =
            moved < 0 ? "" : Invariant($"; it takes variable {moved} from {at.X[moved]:G6} to {response[moved]:G6}");
        string others = tally.Gainers == 1 ? "" : Invariant($" In all, {tally.Gainers} players gain {gap:G6}.");
        string beyond = tally.IsCutShort
            ? Invariant($" The search stopped at the radius {radius:G4}, and the gain grows beyond it.")
            : "";
        return Invariant(
            $"Not an equilibrium: {who} gains {tally.Largest:G6}{how}.{others}{beyond} To look for a better point, solve again from BestResponse."
        );
    }

    static string Confirmation(Standpoint at, Tally tally, double gap, double radius)
    {
        string doubt =
            tally.Unsettled == 0
                ? ""
                : " Some searches reached no KKT point, as where a constraint's gradient vanishes or a function has a kink, so the evidence is weaker.";
        string finding = Invariant(
            $"the point is feasible, and no better response was found (gap {gap:G3}, tolerance {at.Tolerance:G3}, radius {radius:G4})"
        );
        return $"An equilibrium: {finding}. That is a proof only where each cost and its feasible set are convex.{doubt}";
    }

    sealed class Tally
    {
        public int Gainers { get; private set; }

        public int Unsettled { get; private set; }

        public int Leader { get; private set; }

        public double Largest { get; private set; }

        public bool IsCutShort { get; private set; }

        public void Add(int player, ResponseSearch search)
        {
            if (!search.HasConverged)
                Unsettled++;
            if (!search.Best.Counts)
                return;
            Gainers++;
            IsCutShort |= search.IsCutShort;
            if (search.Best.Gain > Largest)
                (Leader, Largest) = (player, search.Best.Gain);
        }
    }
}
