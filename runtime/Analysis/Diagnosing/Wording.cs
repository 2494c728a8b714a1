using QepGen.Analysis.Maps;
using QepGen.Numerics;
using static System.FormattableString;

namespace QepGen.Analysis.Diagnosing;

/// <summary>Puts rows, bounds and witnesses into the user's words.</summary>
internal static class Wording
{
    const int MostNamed = 5;

    public static string List<T>(IReadOnlyList<T> items, Func<T, string> name)
    {
        List<string> names = [.. items.Take(items.Count > MostNamed + 1 ? MostNamed : items.Count).Select(name)];
        if (items.Count > names.Count)
            names.Add(Invariant($"{items.Count - names.Count} more"));

        // A row's name may have a comma of its own.
        string comma = names.Exists(text => text.Contains(", comparison", StringComparison.Ordinal)) ? ";" : ",";
        return names.Count <= 1
            ? string.Concat(names)
            : $"{string.Join(comma + " ", names[..^1])}{(comma == ";" ? ";" : "")} and {names[^1]}";
    }

    public static string Names(this Site site, IReadOnlyList<int> rows, IReadOnlyList<int> bounds) =>
        List([.. rows, .. bounds.Select(j => ~j)], item =>
            item >= 0
                ? site.System.Names.Row(item)
                : Invariant(
                    $"the {(site.IsFixed(~item) ? "fixed value" : site.Side(~item) < 0 ? "lower bound" : "upper bound")} of x[{~item}]"
                )
        );

    /// <summary>A failure whose witness is a dependence.</summary>
    /// <param name="site">The point.</param>
    /// <param name="condition">What fails.</param>
    /// <param name="gradients">Those that were tested.</param>
    /// <param name="found">Their dependence.</param>
    /// <param name="reason">Makes the reason from a clause that states the dependence.</param>
    public static Finding Failure(
        this Site site,
        string condition,
        Gradients gradients,
        Independence found,
        Func<string, string> reason
    )
    {
        (int[] support, Family family) = (found.Support, gradients.Family);
        int[] rows = [.. support.Where(member => member < family.Rows.Length).Select(member => family.Rows[member])];
        int[] bounds = [.. support.Skip(rows.Length).Select(member => family.Bounds[member - family.Rows.Length])];
        double[] weights = Norms.Times(found.Weights, gradients.MemberScales);
        double largest = Vectors.LargestMagnitude(weights);
        string verb =
            support.All(member => !family.IsSigned[member] || found.Weights[member] > 0) && condition != Conditions.Licq
                ? "cancel each other"
                : "are linearly dependent";
        string clause =
            support.Length == 1
                ? $"gradient of {site.Names(rows, bounds)} vanishes"
                : $"gradients of {site.Names(rows, bounds)} {verb}";
        return new(condition, Verdict.Fails, reason(clause))
        {
            Rows = rows,
            Bounds = bounds,
            Weights = [.. support.Select(member => weights[member] / largest)],
        };
    }
}
