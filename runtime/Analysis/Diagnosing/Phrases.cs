using QepGen.Analysis.Operators;
using QepGen.Numerics;
using static System.FormattableString;

namespace QepGen.Analysis.Diagnosing;

/// <summary>Puts rows, bounds and witnesses into the user's words.</summary>
internal static class Phrases
{
    const int MostNamed = 5;

    /// <summary>Such as "a, b and c", or "a, b, c, d, e and 7 more".</summary>
    public static string List<T>(IReadOnlyList<T> items, Func<T, string> name)
    {
        int named = items.Count > MostNamed + 1 ? MostNamed : items.Count;
        List<string> names = [.. items.Take(named).Select(name)];
        if (items.Count > named)
            names.Add(Invariant($"{items.Count - named} more"));
        if (names.Count <= 1)
            return string.Concat(names);

        // A row's name may have a comma of its own.
        bool hasComma = names.Exists(text => text.Contains(", comparison", StringComparison.Ordinal));
        return hasComma
            ? $"{string.Join("; ", names[..^1])}; and {names[^1]}"
            : $"{string.Join(", ", names[..^1])} and {names[^1]}";
    }

    public static string Names(this DiagnosedPoint point, IReadOnlyList<int> rows, IReadOnlyList<int> bounds) =>
        List([.. Enumerable.Range(0, rows.Count + bounds.Count)], k =>
            k < rows.Count ? point.System.Names.Row(rows[k]) : BoundName(point, bounds[k - rows.Count])
        );

    /// <summary>A failure whose witness is a dependence.</summary>
    /// <param name="point">The point.</param>
    /// <param name="condition">What fails.</param>
    /// <param name="gradients">Those that were tested.</param>
    /// <param name="dependence">Their dependence.</param>
    /// <param name="ending">What follows the clause that states the dependence.</param>
    public static Finding Failure(
        this DiagnosedPoint point,
        string condition,
        GradientMatrix gradients,
        Independence dependence,
        string ending = ""
    )
    {
        int[] support = dependence.Support;
        ConstraintSet set = gradients.Constraints;
        int[] rows = [.. support.Where(member => member < set.Rows.Length).Select(member => set.Rows[member])];
        int[] bounds = [.. support.Skip(rows.Length).Select(member => set.Bounds[member - set.Rows.Length])];

        bool isPositive = condition != Conditions.Licq && gradients.IsPositive(dependence);
        string verb = isPositive ? "cancel each other" : "are linearly dependent";
        string names = point.Names(rows, bounds);
        string clause = support.Length == 1 ? $"gradient of {names} vanishes" : $"gradients of {names} {verb}";

        double[] weights = Dense.Times(dependence.Weights, gradients.MemberScales);
        double largest = Vectors.LargestMagnitude(weights);
        return new Finding(condition, Verdict.Fails, $"The {clause}{ending}.")
        {
            Rows = rows,
            Bounds = bounds,
            Weights = Array.ConvertAll(support, member => weights[member] / largest),
        };
    }

    static string BoundName(DiagnosedPoint point, int j)
    {
        string side = point.BoundNormal(j) < 0 ? "lower bound" : "upper bound";
        return $"the {(point.IsFixed(j) ? "fixed value" : side)} of {point.System.Names.Variable(j)}";
    }
}
