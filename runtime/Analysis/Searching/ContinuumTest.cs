using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Numerics;

namespace QepGen.Analysis.Searching;

/// <summary>
/// Perturbs an equilibrium and solves again. An isolated one draws the solver back once the move is small; in a continuum the
/// solver stops at a neighbour, about as far away as it was moved.
/// </summary>
/// <param name="points">The equilibria.</param>
/// <param name="solve">Solves from (x, λ) with Newton's method; null if that fails.</param>
/// <param name="solveOnRows">Solves from x, on the rows that are active at a point; null unless that gives an equilibrium with a tangent.</param>
internal sealed class ContinuumTest(
    List<FoundPoint> points,
    Func<double[], FoundPoint?> solve,
    Func<FoundPoint, double[], FoundPoint?> solveOnRows
)
{
    const int MostExamined = 12;
    const int MovesOffCorner = 6;

    // In the variables' units.
    const double DistanceOffCorner = 0.05;

    // The moves are 10⁻ᵈ units for these d. Those after the required ones are left out where the point's error hides them.
    const int FirstDigit = 2;
    const int LastRequiredDigit = 3;
    const int LastDigit = 7;
    const double ErrorMargin = 30;

    // A variable's unit is at least this share of its size, however little the equilibria spread.
    const double LeastShareOfSize = 0.1;

    // A neighbour lies within this many times the move that led to it.
    const double LargestDrift = 10;

    readonly Random random = new(0);

    // Each variable's spread over the equilibria, or else its size.
    double[] units = [];

    /// <summary>An equilibrium that does not seem isolated, if there is one.</summary>
    public FoundPoint? FindNonIsolated()
    {
        if (points.Count == 0)
            return null;
        units = Dense.Create(points[0].X.Length, Unit);
        IEnumerable<FoundPoint> likeliestFirst = points
            .OrderBy(point => point.Tangent is null)
            .ThenBy(point => point.Hits);
        return likeliestFirst
            .Take(MostExamined)
            .FirstOrDefault(point => PointsOffCorner(point).Prepend(point).Any(HasNeighbours));
    }

    double Unit(int j)
    {
        double spread = points.Max(point => point.X[j]) - points.Min(point => point.X[j]);
        double size = Math.Abs(points[0].X[j]);
        double error =
            Math.Pow(10, LastRequiredDigit) * points.Min(point => point.Errors[j])
            + 2 * points.Max(point => point.Errors[j]);
        if (spread > error)
            return Math.Max(spread, LeastShareOfSize * size);
        return size > error ? size : points[0].Unit(j);
    }

    /// <summary>Starts end above all at the corners of a continuum, where the multipliers jump and no direction leads inwards.</summary>
    IEnumerable<FoundPoint> PointsOffCorner(FoundPoint point)
    {
        if (point.Solution.Multipliers.Length < 2)
            yield break;
        double[] move = [];
        for (int count = 0; count < MovesOffCorner; count++)
        {
            move = count % 2 == 0 ? RandomMove() : Dense.Times(-1, move);
            FoundPoint? near = solveOnRows(point, Dense.Plus(point.X, DistanceOffCorner, move));
            if (near is not null && IsNeighbour(point, near, DistanceOffCorner))
                yield return near;
        }
    }

    bool HasNeighbours(FoundPoint point) =>
        Directions(point)
            .Where(direction => Length(direction) > 0)
            .Any(direction => HasNeighboursAlong(point, Dense.Times(1 / Length(direction), direction)));

    IEnumerable<double[]> Directions(FoundPoint point)
    {
        double[] tangent = point.Tangent ?? [.. RandomMove(), .. new double[point.Solution.Multipliers.Length]];
        yield return tangent;
        yield return Dense.Times(-1, tangent);
        if (points.Where(other => other != point).MinBy(other => Length(Dense.Minus(other.X, point.X))) is { } nearest)
            yield return Dense.Minus(nearest.Z, point.Z);
    }

    bool HasNeighboursAlong(FoundPoint point, double[] direction)
    {
        double[] margins = Dense.Times(ErrorMargin, point.Errors);
        FoundPoint? previous = null;
        for (int digit = FirstDigit; digit <= LastDigit; digit++)
        {
            double distance = Math.Pow(10, -digit);
            double[] moved = Dense.Plus(point.Z, distance, direction);
            if (digit > LastRequiredDigit && point.Covers(moved[..units.Length], margins))
                break;
            if (!Vectors.AreFinite(moved) || solve(moved) is not { } reached || !IsNeighbour(point, reached, distance))
                return false;

            // An inexact point has one neighbour at all distances: the exact one.
            if (previous is not null && previous.Covers(reached.X, reached.Errors))
                return false;
            previous = reached;
        }
        return true;
    }

    bool IsNeighbour(FoundPoint point, FoundPoint other, double move) =>
        !point.Covers(other.X, other.Errors) && Length(Dense.Minus(other.X, point.X)) <= LargestDrift * move;

    double[] RandomMove() => Array.ConvertAll(units, unit => unit * random.NextSigned());

    /// <summary>The largest move of a variable, in its unit.</summary>
    double Length(double[] move) => units.Select((unit, j) => Math.Abs(move[j]) / unit).DefaultIfEmpty().Max();
}
