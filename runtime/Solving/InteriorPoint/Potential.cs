using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// A function whose gradient is F. For a minimisation it is the objective. A potential game, a traffic model or a membrane
/// has one too, though the user never wrote it down, and it is then summed along the steps by the trapezoidal rule.
/// </summary>
internal sealed class Potential(Workspace work)
{
    /// <summary>The relative difference up to which aᵀHb and bᵀHa count as equal.</summary>
    const double Symmetric = 1e-10;

    readonly double[] markedX = work.System.IsMinimization ? [] : work.NewVector();
    readonly double[] markedField = work.System.IsMinimization ? [] : work.NewVector();
    double markedValue;

    /// <summary>Whether [H G; J 0] is symmetric at the point, judged by two irregular vectors. It forgets the mark.</summary>
    public bool Exists(KktPoint point)
    {
        if (work.System.IsMinimization || !work.System.HasFixedSet)
            return work.System.IsMinimization;

        work.Jacobian.Update(point);
        (double forth, double terms) = Form(seedOfLeft: 2, seedOfRight: 3);
        (double back, _) = Form(seedOfLeft: 3, seedOfRight: 2);
        return Math.Abs(forth - back) <= Symmetric * terms;
    }

    public double Value(KktPoint point)
    {
        if (point.GoalWeight == 0 || work.System.IsMinimization)
            return point.GoalWeight * point.Objective;

        point.MakeCurrent();
        double twiceTheChange = 0;
        for (int j = 0; j < point.Variables; j++)
        {
            if (point.Z[j] != markedX[j])
                twiceTheChange += (markedField[j] + work.System.Field[j]) * (point.Z[j] - markedX[j]);
        }

        return markedValue + twiceTheChange / 2;
    }

    /// <summary>Gives the point this value, and measures from there.</summary>
    public void Mark(KktPoint point, double value)
    {
        if (work.System.IsMinimization)
            return;

        point.MakeCurrent();
        markedValue = value;
        point.X.CopyTo(markedX);
        work.System.Field.CopyTo(markedField, 0);
    }

    // aᵀHb, and the sum of the magnitudes of its terms.
    (double Value, double Terms) Form(int seedOfLeft, int seedOfRight)
    {
        double[] image = markedX;
        Array.Clear(image);
        for (int j = 0; j < work.Variables; j++)
            image[j] = work.Scaling.Unit(j) * Scatter(seedOfRight, j);
        work.Jacobian.Multiply(image, image);
        double value = 0;
        double terms = 0;
        for (int j = 0; j < work.Variables; j++)
        {
            double term = work.Scaling.Unit(j) * Scatter(seedOfLeft, j) * image[j];
            value += term;
            terms += Math.Abs(term);
        }

        return (value, terms);
    }
}
