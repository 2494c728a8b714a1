using QepGen.Problems;

namespace QepGen.Analysis.Searching;

/// <summary>Draws starts, learning the variables' sizes from the points found so far.</summary>
internal sealed class Scatterer
{
    // A start that looks for other scales reaches this many powers of ten either way.
    const double Decades = 8;

    // Its multiples fill the unit interval evenly.
    const double GoldenRatio = 0.6180339887498949;

    readonly KktSystem system;
    readonly List<Sighting> found;
    readonly Random random;
    readonly double? radius;
    readonly double[] center,
        sizes;

    // Where this start lies in every variable's range, if it moves them together: independent draws leave a total or a mean in place.
    double? common;

    public Scatterer(KktSystem system, FindAllOptions options, Random random, List<Sighting> found)
    {
        (this.system, this.found, this.random, radius) = (system, found, random, options.Radius);
        center =
        [
            .. Enumerable
                .Range(0, system.Variables)
                .Select(j => Inside(j, options.Center is { Length: > 0 } given ? given[j] : 0)),
        ];
        sizes = new double[system.Variables];
    }

    public void Learn(Sighting point)
    {
        // On a ray of equilibria, each start would lead further out than the last.
        if (point.Tangent is not null && found.Count > 1)
            return;
        for (int j = 0; j < sizes.Length; j++)
        {
            double distance = Math.Abs(point.X[j] - center[j]);
            if (distance > point.Errors[j])
                sizes[j] = Math.Max(sizes[j], distance);
        }
    }

    public double[] Point(int number)
    {
        common =
            number % 4 == 3 ? number / 4 * GoldenRatio % 1
            : number % 16 == 10 ? random.NextDouble()
            : null;
        return number == 0
            ? center
            : (number % 4) switch
            {
                0 when found.Count > 1 => Between(Any(), Any()),
                1 when found.Count > 1 && number % 8 == 5 => Beside(Any()),
                2 when radius is null => AtAnotherScale(together: number % 8 == 2),
                _ => Spread(),
            };
    }

    // An unstable equilibrium lies between those that it separates.
    double[] Between(double[] a, double[] b)
    {
        if (a == b)
            return Spread();
        double share = random.NextDouble();
        return [.. a.Select((x, j) => Inside(j, x + (share + Signed() / 20) * (b[j] - x)))];
    }

    double[] Beside(double[] point) => [.. point.Select((x, j) => Draw(j, x, Size(j) / 10))];

    double[] Spread()
    {
        double reach = Math.Pow(10, 1.5 * random.NextDouble() - 0.25);
        bool fillsBounds = random.Next(3) > 0;
        return
        [
            .. center.Select(
                (from, j) =>
                    Draw(
                        j,
                        from,
                        radius
                            ?? (
                                fillsBounds && system.Upper[j] - system.Lower[j] is < double.MaxValue and var width
                                    ? width
                                    : reach * Size(j)
                            )
                    )
            ),
        ];
    }

    double[] AtAnotherScale(bool together)
    {
        double power = Signed();
        double[] from = found.Count > 0 && random.Next(2) == 0 ? Any() : center;
        return
        [
            .. from.Select(
                (x, j) =>
                    Draw(
                        j,
                        x,
                        Math.Max(1, Math.Abs(center[j]))
                            * Math.Pow(10, Decades * (together ? power * Math.Abs(power) : Signed()))
                    )
            ),
        ];
    }

    double Size(int j) => sizes[j] > 0 ? sizes[j] : Math.Max(1, Math.Abs(center[j]));

    double Draw(int j, double from, double reach)
    {
        double low = Inside(j, from - reach),
            high = Inside(j, from + reach),
            share = random.NextDouble();
        if (common is { } shared)
            share = 0.9 * shared + 0.1 * share;
        return Inside(j, (1 - share) * low + share * high);
    }

    double Inside(int j, double x) =>
        Math.Min(Math.Max(x, Math.Max(system.Lower[j], double.MinValue)), Math.Min(system.Upper[j], double.MaxValue));

    double Signed() => 2 * random.NextDouble() - 1;

    double[] Any() => found[random.Next(found.Count)].X;
}
