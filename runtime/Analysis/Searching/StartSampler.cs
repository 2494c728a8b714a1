using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Problems;

namespace QepGen.Analysis.Searching;

/// <summary>Draws starts, learning the variables' sizes from the points found so far.</summary>
internal sealed class StartSampler
{
    // A start that looks for other scales reaches this many powers of ten either way.
    const double Decades = 8;

    // An ordinary start lies within a number of sizes whose logarithm is in this range.
    const double LeastPower = -0.25;
    const double GreatestPower = 1.25;

    // Its multiples fill the unit interval evenly.
    const double GoldenRatio = 0.6180339887498949;

    // The weight of a variable's own draw where all move together, and the size of the small deviations of other starts.
    const double Deviation = 0.1;

    readonly KktSystem system;
    readonly FindAllOptions options;
    readonly Random random;
    readonly List<FoundPoint> found;
    readonly double[] center;

    // How far from the centre each variable has been found; 0 if nowhere else.
    readonly double[] sizes;

    // The sizes that the model shows at the centre follow its units, but a negligible constant misleads them. So the
    // user's own units take turns with them.
    bool usesModelSizes;

    // Where this start lies in every variable's range, if it moves them together: independent draws leave a total or a mean in place.
    double? commonShare;

    public StartSampler(SolverCore core, FindAllOptions options, Random random, List<FoundPoint> found)
    {
        system = core.System;
        this.options = options;
        this.random = random;
        this.found = found;
        center = Dense.Create(system.Variables, j =>
            system.WithinBounds(j, options.Center is { Length: > 0 } given ? given[j] : 0)
        );
        CenterScales = new LocalScales(core, center, [], core.AnalysisTolerance);
        sizes = new double[system.Variables];
    }

    public LocalScales CenterScales { get; }

    public void Learn(FoundPoint point)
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

    /// <summary>The centre, and then kinds of start that take turns.</summary>
    public double[] Start(int number)
    {
        commonShare = (number % 16) switch
        {
            3 or 7 or 11 or 15 => number / 4 * GoldenRatio % 1,
            10 => random.NextDouble(),
            _ => null,
        };
        usesModelSizes = number % 3 != 0;
        if (number == 0)
            return center;
        return (number % 8) switch
        {
            0 or 4 when found.Count > 1 => Between(AnyFound(), AnyFound()),
            5 when found.Count > 1 => Beside(AnyFound()),
            2 when options.Radius is null => AtAnotherScale(isCommon: true),
            6 when options.Radius is null => AtAnotherScale(isCommon: false),
            _ => AroundCenter(),
        };
    }

    /// <summary>An unstable equilibrium lies between those that it separates.</summary>
    double[] Between(double[] a, double[] b)
    {
        if (a == b)
            return AroundCenter();
        double share = random.NextDouble();
        return Dense.Create(a.Length, j =>
            system.WithinBounds(j, a[j] + (share + Deviation / 2 * random.NextSigned()) * (b[j] - a[j]))
        );
    }

    double[] Beside(double[] x) => Dense.Create(x.Length, j => Draw(j, x[j], Deviation * Size(j)));

    /// <summary>Two in three of these fill the bounds, where a variable has both.</summary>
    double[] AroundCenter()
    {
        double factor = Math.Pow(10, random.NextBetween(LeastPower, GreatestPower));
        bool fillsBounds = random.Next(3) > 0;
        return Dense.Create(center.Length, j =>
        {
            double width = system.Upper[j] - system.Lower[j];
            double radius = fillsBounds && width < double.MaxValue ? width : factor * Size(j);
            return Draw(j, center[j], options.Radius ?? radius);
        });
    }

    double[] AtAnotherScale(bool isCommon)
    {
        double commonPower = random.NextSigned();
        double[] from = found.Count > 0 && random.Next(2) == 0 ? AnyFound() : center;
        return Dense.Create(from.Length, j =>
        {
            double power = isCommon ? commonPower * Math.Abs(commonPower) : random.NextSigned();
            return Draw(j, from[j], SizeAtCenter(j) * Math.Pow(10, Decades * power));
        });
    }

    double Size(int j) => sizes[j] > 0 ? sizes[j] : SizeAtCenter(j);

    double SizeAtCenter(int j) => usesModelSizes ? CenterScales.Unit(j) : Math.Max(1, Math.Abs(center[j]));

    double Draw(int j, double from, double radius)
    {
        double share = random.NextDouble();
        if (commonShare is { } common)
            share = (1 - Deviation) * common + Deviation * share;
        return Sampling.Around(from, radius, system.Lower[j], system.Upper[j], share);
    }

    double[] AnyFound() => found[random.Next(found.Count)].X;
}
