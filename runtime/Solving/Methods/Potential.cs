using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// A function whose gradient is F. For a minimisation it is the objective. A potential game, a traffic model or a membrane has one
/// too, though the user never wrote it down, and it is then summed up along the steps by the trapezoidal rule.
/// </summary>
internal sealed class Potential(Iterate iterate)
{
    readonly double[] from = new double[iterate.System.IsMinimization ? 0 : iterate.Variables];
    readonly double[] field = new double[iterate.System.IsMinimization ? 0 : iterate.Variables];
    double marked;

    /// <summary>Whether [H G; J 0] is symmetric at the iterate, judged by aᵀMb = bᵀMa for two irregular vectors.</summary>
    public static bool Exists(Workspace work)
    {
        Iterate iterate = work.Iterate;
        if (!iterate.System.HasFixedSet)
            return false;
        iterate.Differentiate();
        double[] a = work.Origin,
            b = work.Step,
            image = work.Scratch;
        for (int i = 0; i < iterate.Size; i++)
        {
            double unit = i < iterate.Variables ? Math.Sqrt(work.Scaling.Compliance[i]) : 0;
            (a[i], b[i]) = (unit * Scatter(2, i), unit * Scatter(3, i));
        }
        iterate.Jacobian.Multiply(b, image);
        double forth = Dot(a, image),
            size = 0;
        for (int i = 0; i < iterate.Size; i++)
            size += Math.Abs(a[i] * image[i]);
        iterate.Jacobian.Multiply(a, image);
        return Math.Abs(forth - Dot(b, image)) <= 1e-10 * size;
    }

    public double Value()
    {
        if (iterate.GoalWeight == 0)
            return 0;
        if (iterate.System.IsMinimization)
            return iterate.System.Objective;
        double work = 0;
        for (int j = 0; j < from.Length; j++)
        {
            if (iterate.Z[j] != from[j])
                work += (field[j] + iterate.System.Field[j]) * (iterate.Z[j] - from[j]);
        }
        return marked + work / 2;
    }

    /// <summary>Gives the iterate this value, and measures from there.</summary>
    public void Mark(double value)
    {
        marked = value;
        Array.Copy(iterate.Z, from, from.Length);
        Array.Copy(iterate.System.Field, field, field.Length);
    }
}
