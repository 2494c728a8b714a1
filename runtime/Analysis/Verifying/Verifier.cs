using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Derivatives.Layouts;
using QepGen.Numerics;
using QepGen.Problems;
using static System.FormattableString;

namespace QepGen.Analysis.Verifying;

/// <summary>Gathers the players' best responses into a verdict.</summary>
internal sealed class Verifier
{
    // The default radius, in multiples of the largest variable.
    const double RadiusFactor = 10;

    readonly VerifiedPoint point;
    readonly Layout layout;
    readonly double radius;
    readonly double[] gains;
    readonly double[] response;
    readonly List<int> gainers = [];
    bool haveAllConverged = true;
    bool isCutShort;

    Verifier(VerifiedPoint point, VerifyOptions options)
    {
        this.point = point;
        layout = point.System.Layout;
        radius = options.Radius ?? RadiusFactor * Math.Max(1, Vectors.LargestMagnitude(point.X));
        gains = Dense.Filled(Math.Max(layout.Players, 1), double.NaN);
        response = [.. point.X];
    }

    double Gap => gains.Sum();

    public static Verification Run(
        SolverCore core,
        Solution solution,
        VerifyOptions options,
        CancellationToken cancellationToken
    )
    {
        cancellationToken.ThrowIfCancellationRequested();
        var point = new VerifiedPoint(
            core,
            solution.X,
            solution.Multipliers,
            options.Tolerance ?? core.AnalysisTolerance
        );
        var verifier = new Verifier(point, options);
        string? infeasibility = verifier.FindInfeasibility();
        if (point.Scales.IsFinite)
            verifier.SearchResponses(options, cancellationToken);
        return verifier.Conclude(infeasibility);
    }

    void SearchResponses(VerifyOptions options, CancellationToken cancellationToken)
    {
        var search = new ResponseSearch(point, options, radius, cancellationToken);
        for (int player = 0; player < gains.Length; player++)
        {
            search.Run(layout.Players == 0 ? Layout.Everyone : player);
            gains[player] = search.Best.Gain;
            haveAllConverged &= search.HasConverged;
            if (double.IsNaN(gains[player]))
                continue;

            for (int k = 0; k < search.Variables.Length; k++)
                response[search.Variables[k]] = search.Best.Point[k];
            if (search.Best.IsSignificant)
            {
                gainers.Add(player);
                isCutShort |= search.IsCutShort;
            }
        }
    }

    Verification Conclude(string? infeasibility)
    {
        string finding = gainers.Count > 0 ? Refutation() : Confirmation();
        return new Verification
        {
            IsEquilibrium = infeasibility is null && gainers.Count == 0,
            IsFeasible = infeasibility is null,
            Gap = Gap,
            Gains = gains,
            BestResponse = response,
            Tolerance = point.Scales.Tolerance,
            Radius = radius,
            Message = infeasibility is null ? finding : $"Not an equilibrium: {infeasibility}.",
        };
    }

    /// <summary>The reason why the point is not even feasible; null if it is.</summary>
    string? FindInfeasibility()
    {
        KktSystem system = point.System;
        LocalScales scales = point.Scales;
        if (!scales.IsFinite)
            return $"{system.Names.Output(system.FirstNotFinite())} is not finite at the point";
        for (int j = 0; j < system.Variables; j++)
        {
            if (point.BoundViolation(j) > scales.NegligibleMove(j))
                return Invariant($"{system.Names.Variable(j)} lies {point.BoundViolation(j):G4} outside its bounds");
        }

        int[] unmet = Dense.Indices(system.Rows, row => !scales.IsMet(row));
        if (unmet.Length == 0)
            return null;
        int worst = unmet.MaxBy(row => Math.Abs(scales.RowValues[row]) / scales.NegligibleViolation(row));
        string others = unmet.Length == 1 ? "" : Invariant($", the worst of {unmet.Length} rows");
        return Invariant(
            $"the point violates {system.Names.Row(worst)} by {Math.Abs(scales.RowValues[worst]):G4}{others}"
        );
    }

    string Refutation()
    {
        if (FindUnmetCondition() is { } condition)
            return $"Not an equilibrium: {condition}.";

        int player = gainers.MaxBy(gainer => gains[gainer]);
        string who =
            layout.Players > 0
                ? $"{point.System.Names.Output(layout.Rows + player)}, moving alone,"
                : "a feasible response";
        string others = gainers.Count == 1 ? "" : Invariant($" In all, {gainers.Count} players gain {Gap:G6}.");
        string beyond = isCutShort
            ? Invariant($" The search stopped at the radius {radius:G4}, and the gain grows beyond it.")
            : "";
        return Invariant($"Not an equilibrium: {who} gains {gains[player]:G6}{LargestMove(player)}.{others}{beyond}")
            + " To look for a better point, solve again from BestResponse.";
    }

    /// <summary>The gain of a condition grows with the radius, so its value says more. Null if all conditions hold.</summary>
    string? FindUnmetCondition()
    {
        ProblemNames names = point.System.Names;

        // Conditions alone are one operator, in which a constraint's multiplier may balance any of them.
        bool hasCommonRows = layout.Players == 0 && layout.Rows > 0;
        if (!names.HasConditions || hasCommonRows)
            return null;

        HashSet<int> gaining = [.. gainers];
        bool Gains(int j) => layout.Players == 0 || gaining.Contains(layout.VariableOwners[j]);
        int[] unmet = Dense.Indices(layout.Variables, j => names.IsConditioned(j) && Gains(j));
        if (unmet.Length == 0)
            return null;

        double[] field = point.Scales.Field;
        int worst = unmet.MaxBy(j => field[j] * (point.X[j] - response[j]));
        string place = Invariant($"{names.Variable(worst)} is {point.X[worst]:G6}");
        return Invariant($"the condition {names.GoalOf(worst)} is off by {Math.Abs(field[worst]):G4} where {place}");
    }

    string LargestMove(int player)
    {
        int[] own = Dense.Indices(layout.Variables, j => layout.Players == 0 || layout.VariableOwners[j] == player);
        if (own.Length == 0)
            return "";
        int moved = own.MaxBy(j => Math.Abs(response[j] - point.X[j]));
        string name = point.System.Names.Variable(moved);
        return Invariant($"; it takes {name} from {point.X[moved]:G6} to {response[moved]:G6}");
    }

    string Confirmation()
    {
        string doubt = haveAllConverged
            ? ""
            : " Some searches reached no KKT point, as where a constraint's gradient vanishes or a function has a kink, so the evidence is weaker.";
        string numbers = Invariant($"gap {Gap:G3}, tolerance {point.Scales.Tolerance:G3}, radius {radius:G4}");
        return $"An equilibrium: the point is feasible, and no better response was found ({numbers}). "
            + $"That is a proof only where each cost and its feasible set are convex.{doubt}";
    }
}
