using QepGen.Numerics;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Tells a root from a Φⱼ that is 0 only because it underflowed, as at a price so high that its logit share is e⁻¹⁰⁰⁰. On the way
/// back to the start such a Φⱼ fades in, where that of a model that is truly flat sets in at once.
/// </summary>
internal sealed class Underflow(Iterate iterate, double[] start)
{
    // The square of the first is 0. Nothing but a tail comes between the two.
    const double Lost = 1e-160,
        Faint = 1e-80;

    // The search ends at intervals of this share of the variable, or of 1. Nearer than the second, a root of high order is faint too.
    const double Resolution = 1e-7,
        Nearest = 1e-3;

    /// <summary>The variable that was last found so; −1 if none was.</summary>
    public int Variable { get; private set; } = -1;

    /// <summary>Whether the last search found some variable on a tail, whichever way that leads.</summary>
    public bool SawTail { get; private set; }

    /// <summary>Whether some variable is pulled back from a tail. One that is pushed further out has nothing left to gain.</summary>
    /// <param name="matrixIsNear">Whether the last Jacobian was taken close by.</param>
    /// <param name="here">Scratch, like the next two.</param>
    /// <param name="lost">The ends of each variable's interval at which Φⱼ is lost.</param>
    /// <param name="felt">Their other ends.</param>
    /// <param name="retreats">Whether to move each such variable to where its pull is felt.</param>
    public bool HidesPull(bool matrixIsNear, double[] here, double[] lost, double[] felt, bool retreats = false)
    {
        (Variable, SawTail) = (-1, false);
        int first = 0;
        while (first < iterate.Variables && !IsSuspect(first, matrixIsNear))
            first++;
        if (first == iterate.Variables)
            return false;

        // The start may be on the tail too, so the second search is towards 0.
        iterate.Z.CopyTo(here, 0);
        for (int search = 0; search < 2 && Variable < 0; search++)
        {
            here.CopyTo(felt, 0);
            for (int j = first; j < iterate.Variables; j++)
            {
                double origin = Clamp(0, iterate.Lower[j], iterate.Upper[j]);
                if (IsSuspect(j, matrixIsNear) && (search == 0 || start[j] != origin))
                    felt[j] = search == 0 ? start[j] : origin;
            }
            if (felt.AsSpan().SequenceEqual(here))
                continue;
            Bisect(here, lost, felt);
            Judge(here, felt, retreats);
            iterate.MoveTo(here);
        }
        return Variable >= 0;
    }

    bool IsSuspect(int j, bool matrixIsNear)
    {
        if (
            !(Math.Abs(iterate.Phi.At(j)) < Lost && Math.Abs(iterate.System.Field[j]) < Lost) || iterate.System.IsAffine
        )
            return false;
        if (!matrixIsNear)
            iterate.Differentiate();
        return !iterate.Jacobian.HasSlope(j, Faint);
    }

    // All variables at once, each in its own interval.
    void Bisect(double[] here, double[] lost, double[] felt)
    {
        double[] z = iterate.Z;
        here.CopyTo(lost, 0);
        while (true)
        {
            bool isOpen = false;
            for (int j = 0; j < iterate.Variables; j++)
            {
                z[j] =
                    Math.Abs(felt[j] - lost[j]) > Resolution * Max(1, Math.Abs(lost[j]))
                        ? lost[j] / 2 + felt[j] / 2
                        : lost[j];
                isOpen |= z[j] != lost[j];
            }
            if (!isOpen)
                return;
            bool isFinite = iterate.Evaluate();
            for (int j = 0; j < iterate.Variables; j++)
            {
                if (z[j] != lost[j])
                    (isFinite && Math.Abs(iterate.Phi[j]) < Lost ? lost : felt)[j] = z[j];
            }
        }
    }

    void Judge(double[] here, double[] felt, bool retreats)
    {
        if (!iterate.MoveTo(felt))
            return;
        for (int j = 0; j < iterate.Variables; j++)
        {
            if (Math.Abs(here[j] - felt[j]) < Nearest || Math.Abs(iterate.Phi[j]) is not (> 0 and < Faint))
                continue;
            SawTail = true;
            if (iterate.Phi[j] > 0 != here[j] > felt[j])
                continue;
            Variable = j;
            if (retreats)
                here[j] = felt[j];
        }
    }
}
