using QepGen.Numerics;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Probes the variables whose slope and curvature both vanish at a point, where no derivative says anything. Such a slope
/// may be 0 only because it underflowed, as at a price whose logit share is e⁻¹⁰⁰⁰. At the edge of the flat region it then
/// fades in, whereas that of a model that is truly flat sets in at once.
/// </summary>
internal sealed class FlatPlaces(KktPoint start, Jacobian jacobian)
{
    // The square of the first is 0. Nothing but a tail comes between the two.
    const double Lost = 1e-160;
    const double Faint = 1e-80;

    // The search for an edge goes out over these shares of a variable's size, and bisects down to the last share.
    const double NearestRung = 1e-6;
    const double FarthestRung = 1e12;
    const double RungRatio = 1.5;
    const double Resolution = 1e-9;

    /// <summary>Nor is an interval halved that holds only a few numbers.</summary>
    const double Spacing = 1e-15;

    readonly KktPoint probe = start.NewPoint();
    readonly bool[] isFlat = new bool[start.Variables];

    // For each flat variable, the ends of an interval at which its slope is lost and at which it is felt.
    readonly double[] lost = new double[start.Variables];
    readonly double[] felt = new double[start.Variables];

    // For each flat variable, the sign of the slope that underflowed, or 0; and where that slope is felt.
    readonly double[] hiddenSign = new double[start.Variables];
    readonly double[] edge = new double[start.Variables];

    /// <summary>A variable that the last search found on a tail.</summary>
    public int TailVariable { get; private set; }

    /// <summary>Whether variable j was flat in the last call of <see cref="Find"/>, if that found any.</summary>
    public bool IsFlat(int j) => isFlat[j];

    /// <summary>Whether any variable is flat at the point. The Jacobian must have been taken there, or close by.</summary>
    public bool Find(KktPoint point)
    {
        if (point.System.IsAffine)
            return false;

        bool isAnyFlat = false;
        for (int j = 0; j < isFlat.Length; j++)
        {
            bool isZero = Math.Abs(point.Phi.At(j)) < Lost && point.Lower.At(j) < point.Upper.At(j);
            isFlat[j] = isZero && jacobian.IsFlat(j, Faint);
            isAnyFlat |= isFlat[j];
        }

        return isAnyFlat;
    }

    /// <summary>Whether the slope of some variable underflowed, and is not one that presses it on a bound.</summary>
    public bool IsOnTail(KktPoint point)
    {
        if (!Find(point))
            return false;

        Array.Clear(hiddenSign);
        Search(point, direction: -1);
        Search(point, direction: 1);
        for (int j = 0; j < isFlat.Length; j++)
        {
            double boundAhead = hiddenSign[j] > 0 ? point.Lower[j] : point.Upper[j];
            if (hiddenSign[j] != 0 && point.Z[j] != boundAhead)
            {
                TailVariable = j;
                return true;
            }
        }

        return false;
    }

    /// <summary>After <see cref="IsOnTail"/>, moves each variable on a tail to where its slope is felt.</summary>
    public void LeaveTails(KktPoint point)
    {
        for (int j = 0; j < isFlat.Length; j++)
        {
            if (hiddenSign[j] != 0)
                point.Z[j] = edge[j];
        }

        point.Evaluate();
    }

    // Looks for the edge on one side of all flat variables at once.
    void Search(KktPoint point, int direction)
    {
        point.X.CopyTo(lost);
        point.X.CopyTo(felt);
        point.Z.CopyInto(probe.Z);
        double rung = NearestRung;
        while (rung <= FarthestRung && Reach(point, direction * rung))
            rung *= RungRatio;
        while (Bisect(point)) { }

        felt.CopyTo(probe.X);
        if (!probe.Evaluate())
            return;

        for (int j = 0; j < isFlat.Length; j++)
        {
            bool fadesIn = isFlat[j] && Math.Abs(probe.Phi[j]) is >= Lost and < Faint;
            if (!fadesIn)
                continue;

            // Slopes that lead into the flat region from both sides have a root in it, which no test can place better.
            bool closesValley = hiddenSign[j] < 0 && probe.Phi[j] > 0;
            hiddenSign[j] = closesValley ? 0 : Math.Sign(probe.Phi[j]);
            edge[j] = felt[j];
        }
    }

    // Moves each variable whose slope is still lost out to the rung. False if none is left that can move.
    bool Reach(KktPoint point, double rung)
    {
        bool isOpen = false;
        for (int j = 0; j < isFlat.Length; j++)
        {
            bool isSearching = isFlat[j] && felt[j] == point.Z[j];
            double target = point.Z[j] + rung * Size(point, j);

            // The rungs do not step over the origin or the start, since the slope is most likely felt there.
            target = StopAt(0, lost[j], target);
            target = StopAt(start.Z[j], lost[j], target);
            probe.Z[j] = isSearching ? Clamp(target, point.Lower[j], point.Upper[j]) : lost[j];
            isOpen |= probe.Z[j] != lost[j];
        }

        return isOpen && Narrow();
    }

    // Halves each interval that is still wide. False if none is.
    bool Bisect(KktPoint point)
    {
        bool isOpen = false;
        for (int j = 0; j < isFlat.Length; j++)
        {
            double width = Math.Abs(felt[j] - lost[j]);
            bool hasLeftThePoint = felt[j] != point.Z[j] && lost[j] != point.Z[j];
            bool isWide =
                hasLeftThePoint && width > Max(Spacing * Math.Abs(lost[j]), Resolution * Min(1, Size(point, j)));
            probe.Z[j] = isWide ? lost[j] / 2 + felt[j] / 2 : lost[j];
            isOpen |= isWide;
        }

        return isOpen && Narrow();
    }

    bool Narrow()
    {
        bool isFinite = probe.Evaluate();
        for (int j = 0; j < isFlat.Length; j++)
        {
            if (probe.Z[j] == lost[j])
                continue;

            if (isFinite && Math.Abs(probe.Phi[j]) < Lost)
                lost[j] = probe.Z[j];
            else
                felt[j] = probe.Z[j];
        }

        return true;
    }

    static double Size(KktPoint point, int j) => point.Z[j] == 0 ? 1 : Math.Abs(point.Z[j]);

    static double StopAt(double stop, double from, double to) => (stop - from) * (to - stop) > 0 ? stop : to;
}
