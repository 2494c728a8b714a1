using QepGen.Numerics;

namespace QepGen.Analysis.Searching;

/// <summary>
/// Nudges an equilibrium and solves again. An isolated one draws the solver back once the nudge is small; in a continuum the
/// solver stops at a neighbour, about as far away as it was nudged.
/// </summary>
/// <param name="points">The equilibria.</param>
/// <param name="solve">Solves from (x, λ) with Newton's method; null if that fails.</param>
/// <param name="solveOnRows">Solves from x, on the rows that are tight at a point; null unless that gives an equilibrium with a tangent.</param>
internal sealed class Continuum(
    List<Sighting> points,
    Func<double[], Sighting?> solve,
    Func<Sighting, double[], Sighting?> solveOnRows
)
{
    const int MostExamined = 12,
        Scouts = 6;
    const double ScoutsReach = 0.05;

    readonly Random random = new(0);

    // Each variable's spread over the equilibria, or else its size.
    double[] units = [];

    /// <summary>An equilibrium that does not seem isolated, if there is one.</summary>
    public Sighting? Find()
    {
        if (points.Count == 0)
            return null;
        units =
        [
            .. points[0]
                .X.Select(
                    (x, j) => Unit(j, points.Max(point => point.X[j]) - points.Min(point => point.X[j]), Math.Abs(x))
                ),
        ];
        return points
            .OrderBy(point => point.Tangent is null)
            .ThenBy(point => point.Hits)
            .Take(MostExamined)
            .FirstOrDefault(point =>
                Beside(point).Prepend(point).Any(near => Directions(near).Any(way => HasNeighbours(near, way)))
            );
    }

    double Unit(int j, double spread, double size)
    {
        double error = 1000 * points.Min(point => point.Errors[j]) + 2 * points.Max(point => point.Errors[j]);
        return spread > error ? Math.Max(spread, Math.Min(1, size) / 10)
            : size > error ? size
            : 1;
    }

    // Starts end above all at the corners of a continuum, where the multipliers jump and no direction leads inwards.
    IEnumerable<Sighting> Beside(Sighting point)
    {
        double[] move = [];
        for (int scout = 0; scout < Scouts && point.Solution.Multipliers.Length > 1; scout++)
        {
            move = scout % 2 == 0 ? RandomMove() : [.. move.Select(entry => -entry)];
            if (
                solveOnRows(point, [.. point.X.Zip(move, (x, way) => x + ScoutsReach * way)]) is { } near
                && !point.Covers(near.X, near.Errors)
                && Distance(near.X, point.X) <= 10 * ScoutsReach
            )
                yield return near;
        }
    }

    IEnumerable<double[]> Directions(Sighting point)
    {
        double[] tangent = point.Tangent ?? [.. RandomMove(), .. new double[point.Solution.Multipliers.Length]];
        List<double[]> ways = [tangent, [.. tangent.Select(entry => -entry)]];
        if (points.Where(other => other != point).MinBy(other => Distance(other.X, point.X)) is { } nearest)
            ways.Add([.. nearest.Z.Zip(point.Z, (to, from) => to - from)]);
        foreach (double[] way in ways)
        {
            double length = Distance(way, new double[units.Length]);
            if (length > 0)
                yield return [.. way.Select(entry => entry / length)];
        }
    }

    bool HasNeighbours(Sighting point, double[] direction)
    {
        double[] blur = [.. point.Errors.Select(error => 30 * error)];
        Sighting? last = null;
        for (int digits = 2; digits <= 7; digits++)
        {
            double share = Math.Pow(0.1, digits);
            double[] nudged = [.. point.Z.Zip(direction, (z, way) => z + share * way)];
            if (digits > 3 && point.Covers(nudged[..units.Length], blur))
                break;
            if (!Vectors.AreFinite(nudged) || solve(nudged) is not { } reached)
                return false;
            if (point.Covers(reached.X, reached.Errors) || Distance(reached.X, point.X) > 10 * share)
                return false;

            // An inexact point has one neighbour at all distances: the exact one.
            if (last?.Covers(reached.X, reached.Errors) == true)
                return false;
            last = reached;
        }
        return true;
    }

    double[] RandomMove() => [.. units.Select(unit => unit * (2 * random.NextDouble() - 1))];

    double Distance(double[] a, double[] b) =>
        units.Select((unit, j) => Math.Abs(a[j] - b[j]) / unit).DefaultIfEmpty().Max();
}
