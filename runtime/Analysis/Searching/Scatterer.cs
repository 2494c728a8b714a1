using QepGen.Solving;

namespace QepGen.Analysis.Searching;

/// <summary>Draws starts, learning the variables' sizes from the points found so far.</summary>
internal sealed class Scatterer
{
    // A start that looks for other scales reaches this many powers of ten either way.
    const double Decades = 8;

    readonly KktSystem system;
    readonly List<Sighting> found;
    readonly Random random;
    readonly double? radius;
    readonly double[] center, sizes, multiplierSizes;

    public Scatterer(KktSystem system, FindAllOptions options, int seed, List<Sighting> found)
    {
        (this.system, this.found, random, radius) = (system, found, new(seed & int.MaxValue), options.Radius);
        center = [.. Enumerable.Range(0, system.Variables).Select(j => Inside(j, options.Center is { Length: > 0 } given ? given[j] : 0))];
        (sizes, multiplierSizes) = (new double[system.Variables], new double[system.Rows]);
    }

    public void Learn(Sighting point)
    {
        for (int j = 0; j < sizes.Length; j++)
        {
            double distance = Math.Abs(point.X[j] - center[j]);
            if (distance > point.Errors[j]) sizes[j] = Math.Max(sizes[j], distance);
        }
        for (int row = 0; row < multiplierSizes.Length; row++) multiplierSizes[row] = Math.Max(multiplierSizes[row], Math.Abs(point.Solution.Multipliers[row]));
    }

    public double[] Point(int number) => number == 0 ? center : (number % 4) switch
    {
        0 when found.Count > 1 => Between(Any(), Any()),
        2 when radius is null => AtAnotherScale(together: number % 8 == 2),
        _ => Spread(),
    };

    /// <summary>Where players have their own copies of a shared row, the multipliers decide which equilibrium is reached.</summary>
    public double[] Multipliers(int number)
    {
        if (number % 3 == 0) return [];
        double largest = multiplierSizes.DefaultIfEmpty().Max();
        return [.. multiplierSizes.Select((size, row) => (size > 0 ? size : Math.Min(1, largest)) * 2 * (system.IsEquality[row] ? Signed() : random.NextDouble()))];
    }

    // An unstable equilibrium lies between those that it separates.
    double[] Between(double[] a, double[] b)
    {
        if (a == b) return Spread();
        double share = random.NextDouble();
        return [.. a.Select((x, j) => Inside(j, x + (share + Signed() / 20) * (b[j] - x)))];
    }

    double[] Spread()
    {
        double reach = Math.Pow(10, 1.5 * random.NextDouble() - 0.25);
        bool fillsBounds = random.Next(3) > 0;
        return [.. center.Select((from, j) => Draw(j, from, radius
            ?? (fillsBounds && system.Upper[j] - system.Lower[j] is < double.MaxValue and var width ? width : reach * Size(j))))];
    }

    double[] AtAnotherScale(bool together)
    {
        double common = Signed();
        double[] from = found.Count > 0 && random.Next(2) == 0 ? Any() : center;
        return [.. from.Select((x, j) => Draw(j, x, Size(j) * Math.Pow(10, Decades * (together ? common * Math.Abs(common) : Signed()))))];
    }

    double Size(int j) => sizes[j] > 0 ? sizes[j] : Math.Max(1, Math.Abs(center[j]));

    double Draw(int j, double from, double reach)
    {
        double low = Inside(j, from - reach), high = Inside(j, from + reach), share = random.NextDouble();
        return Inside(j, (1 - share) * low + share * high);
    }

    double Inside(int j, double x) => Math.Min(Math.Max(x, Math.Max(system.Lower[j], double.MinValue)), Math.Min(system.Upper[j], double.MaxValue));

    double Signed() => 2 * random.NextDouble() - 1;

    double[] Any() => found[random.Next(found.Count)].X;
}
