using QepGen.Analysis.Shared;

namespace QepGen.Analysis.Verifying;

/// <summary>A player's bounds, closed at a radius from x where it has none, and points within them. It sets the problem's bounds.</summary>
internal sealed class SearchBox(VerifiedPoint point, ResponseProblem problem, double radius, Random random)
{
    /// <summary>How far beyond the default radius a response is followed. A bound further away than that is as good as none.</summary>
    public const double Extension = 1e5;

    // Within this share of the width, a value is on a side.
    const double SideMargin = 1e-6;

    readonly double[] center = new double[point.X.Length];
    readonly double[] lower = problem.Lower;
    readonly double[] upper = problem.Upper;
    int size;

    public double Radius => radius;

    /// <summary>The player's part of x, inside the bounds.</summary>
    public ReadOnlySpan<double> Center => center.AsSpan(0, size);

    /// <summary>Turns to the problem's present player.</summary>
    public void Reset()
    {
        ReadOnlySpan<int> variables = problem.Variables;
        size = variables.Length;
        for (int k = 0; k < size; k++)
            center[k] = point.System.WithinBounds(variables[k], point.X[variables[k]]);
        CloseAt(radius);
    }

    /// <summary>Puts each side that has no bound at this distance from the centre.</summary>
    public void CloseAt(double distance)
    {
        ReadOnlySpan<int> variables = problem.Variables;
        for (int k = 0; k < size; k++)
        {
            double least = point.System.Lower[variables[k]];
            double most = point.System.Upper[variables[k]];
            lower[k] = center[k] - least <= Extension * radius ? least : center[k] - distance;
            upper[k] = most - center[k] <= Extension * radius ? most : center[k] + distance;
        }
    }

    /// <summary>Whether y lies on or beyond a side that is none of the model's bounds.</summary>
    public bool Touches(ReadOnlySpan<double> y)
    {
        ReadOnlySpan<int> variables = problem.Variables;
        for (int k = 0; k < size; k++)
        {
            double margin = SideMargin * (upper[k] - lower[k]);
            if (y[k] <= lower[k] + margin && lower[k] != point.System.Lower[variables[k]])
                return true;
            if (y[k] >= upper[k] - margin && upper[k] != point.System.Upper[variables[k]])
                return true;
        }
        return false;
    }

    /// <summary>Reflects y through the centre, in proportion to the distance to each side.</summary>
    public void Mirror(Span<double> y)
    {
        for (int k = 0; k < size; k++)
        {
            double move = y[k] - center[k];
            if (move == 0)
                continue;
            double below = center[k] - lower[k];
            double above = upper[k] - center[k];
            double stretch = move > 0 ? below / above : above / below;
            y[k] = below == 0 || above == 0 ? Anywhere(k) : Inside(k, center[k] - stretch * move);
        }
    }

    public double Unit(int k) => point.Scales.Unit(problem.Variables[k]);

    /// <summary>The value at a share of the way from the lower side to the upper.</summary>
    public double Along(int k, double share) => Inside(k, lower[k] + share * (upper[k] - lower[k]));

    public double Anywhere(int k) => Along(k, random.NextDouble());

    /// <summary>A random value within a number of the variable's units from the centre.</summary>
    public double Near(int k, double units) =>
        Sampling.Around(center[k], units * Unit(k), lower[k], upper[k], random.NextDouble());

    public double Inside(int k, double y) => Math.Clamp(y, lower[k], upper[k]);
}
