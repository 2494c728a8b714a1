namespace QepGen.Analysis.Verifying;

/// <summary>The chooser's bounds, closed at a radius from x where it has none, and points within them. It sets the problem's bounds.</summary>
internal sealed class SearchBox(Standpoint at, ResponseProblem problem, double radius, Random random)
{
    /// <summary>How far beyond the default radius a response is followed. A bound further away than that is as good as none.</summary>
    public const double Further = 1e5;

    readonly double[] center = new double[at.X.Length],
        lower = problem.Lower,
        upper = problem.Upper;
    int size;

    public double Radius => radius;

    /// <summary>The chooser's part of x, inside the bounds.</summary>
    public ReadOnlySpan<double> Center => center.AsSpan(0, size);

    /// <summary>Turns to the problem's present chooser.</summary>
    public void Reset()
    {
        ReadOnlySpan<int> variables = problem.Variables;
        size = variables.Length;
        for (int k = 0; k < size; k++)
            center[k] = Math.Clamp(at.X[variables[k]], at.System.Lower[variables[k]], at.System.Upper[variables[k]]);
        Widen(radius);
    }

    public void Widen(double reach)
    {
        ReadOnlySpan<int> variables = problem.Variables;
        for (int k = 0; k < size; k++)
        {
            (double least, double most) = (at.System.Lower[variables[k]], at.System.Upper[variables[k]]);
            lower[k] = center[k] - least <= Further * radius ? least : center[k] - reach;
            upper[k] = most - center[k] <= Further * radius ? most : center[k] + reach;
        }
    }

    /// <summary>Whether y lies on a side that is none of the model's bounds.</summary>
    public bool Touches(ReadOnlySpan<double> y)
    {
        ReadOnlySpan<int> variables = problem.Variables;
        for (int k = 0; k < size; k++)
        {
            double margin = 1e-6 * (upper[k] - lower[k]);
            if (y[k] <= lower[k] + margin && lower[k] != at.System.Lower[variables[k]])
                return true;
            if (y[k] >= upper[k] - margin && upper[k] != at.System.Upper[variables[k]])
                return true;
        }
        return false;
    }

    /// <summary>Reflects y through the centre, in proportion to the room on each side.</summary>
    public void Mirror(Span<double> y)
    {
        for (int k = 0; k < size; k++)
        {
            double move = y[k] - center[k],
                below = center[k] - lower[k],
                above = upper[k] - center[k];
            if (move != 0)
                y[k] =
                    below == 0 || above == 0
                        ? Anywhere(k)
                        : Inside(k, center[k] - move * (move > 0 ? below / above : above / below));
        }
    }

    public double Along(int k, double share) => Inside(k, lower[k] + share * (upper[k] - lower[k]));

    public double Anywhere(int k) => Along(k, random.NextDouble());

    /// <summary>A random value within a share of max(1, |x|) from the centre.</summary>
    public double Near(int k, double share)
    {
        double reach = share * Math.Max(1, Math.Abs(center[k])),
            low = Inside(k, center[k] - reach),
            high = Inside(k, center[k] + reach);
        return Inside(k, low + random.NextDouble() * (high - low));
    }

    public double Inside(int k, double y) => Math.Clamp(y, lower[k], upper[k]);
}
