using QepGen.LinearAlgebra;

namespace QepGen.Analysis.Searching;

/// <summary>
/// Nudges an equilibrium and solves again. An isolated one draws the solver back once the nudge is small; in a continuum the
/// solver stops at a neighbour, about as far away as it was nudged.
/// </summary>
/// <param name="solve">Solves from (x, λ) with Newton's method; null if that fails.</param>
internal sealed class Continuum(Func<double[], double[], Sighting?> solve)
{
    const int MostExamined = 12;

    /// <summary>An equilibrium that does not seem isolated, if there is one.</summary>
    public Sighting? Find(List<Sighting> points) =>
        points.OrderBy(point => point.Tangent is null).ThenBy(point => point.Hits).Take(MostExamined)
            .FirstOrDefault(point => Directions(point, points).Any(direction => HasNeighbours(point, direction)));

    static IEnumerable<double[]> Directions(Sighting point, List<Sighting> points)
    {
        Sighting[] others = [.. points.Where(other => other != point).OrderBy(other => Distance(other.X, point.X))];
        double length = others.Length > 0 ? Distance(others[^1].X, point.X) : Math.Max(1, Vectors.LargestMagnitude(point.X));
        List<double[]> ways = [.. others.Take(1).Select(other => Joined(other).Zip(Joined(point), (to, from) => to - from).ToArray())];
        var random = new Random(0);
        double[] tangent = point.Tangent ?? [.. point.X.Select(_ => 2 * random.NextDouble() - 1), .. new double[point.Solution.Multipliers.Length]];
        ways.AddRange([tangent, [.. tangent.Select(entry => -entry)]]);
        foreach (double[] way in ways)
        {
            double factor = length / Vectors.LargestMagnitude(way.AsSpan(0, point.X.Length));
            if (double.IsFinite(factor)) yield return [.. way.Select(entry => factor * entry)];
        }
    }

    static double[] Joined(Sighting point) => [.. point.X, .. point.Solution.Multipliers];

    static double Distance(double[] a, double[] b) => a.Zip(b, (first, second) => Math.Abs(first - second)).DefaultIfEmpty().Max();

    bool HasNeighbours(Sighting point, double[] direction)
    {
        int variables = point.X.Length;
        for (int digits = 2; digits <= 7; digits++)
        {
            double share = Math.Pow(0.1, digits);
            double[] nudged = [.. Joined(point).Zip(direction, (z, way) => z + share * way)], x = nudged[..variables];
            if (digits > 3 && point.Covers(x, [.. point.Errors.Select(error => 1000 * error)])) break;
            if (!Vectors.AreFinite(nudged) || solve(x, nudged[variables..]) is not { } reached) return false;
            if (point.Covers(reached.X, reached.Errors) || Distance(reached.X, point.X) > 10 * Distance(x, point.X)) return false;
        }
        return true;
    }
}
