using QepGen.LinearAlgebra;
using static QepGen.LinearAlgebra.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Tells a root from a Φⱼ that is 0 only because it underflowed, as at a price so high that its logit share is e⁻¹⁰⁰⁰. On the way
/// back to the start such a Φⱼ fades in, where that of a model that is truly flat sets in at once.
/// </summary>
internal sealed class Underflow(Iterate iterate, double[] start)
{
    // The square of the first is 0. Nothing but a tail comes between the two.
    const double Lost = 1e-160, Faint = 1e-80;

    // The search ends at intervals of this share of the variable, or of this length.
    const double Resolution = 1.0 / 64, Shortest = 1e-3;

    /// <summary>The variable that was last found so; −1 if none was.</summary>
    public int Variable { get; private set; } = -1;

    /// <summary>Whether some variable is pulled back from a tail. One that is pushed further out has nothing left to gain.</summary>
    /// <param name="matrixIsNear">Whether the last Jacobian was taken close by.</param>
    /// <param name="here">Scratch, like the next two.</param>
    /// <param name="lost">The ends of each variable's interval at which Φⱼ is lost.</param>
    /// <param name="felt">Their other ends.</param>
    public bool HidesPull(bool matrixIsNear, double[] here, double[] lost, double[] felt)
    {
        Variable = -1;
        int first = 0;
        while (first < iterate.Variables && !IsSuspect(first, matrixIsNear)) first++;
        if (first == iterate.Variables) return false;

        iterate.Z.CopyTo(here, 0);
        Search(fromStart: true, matrixIsNear, here, lost, felt);
        if (Variable < 0) Search(fromStart: false, matrixIsNear, here, lost, felt);
        return Variable >= 0;
    }

    // The start may be on the tail too, so the second search is towards 0.
    void Search(bool fromStart, bool matrixIsNear, double[] here, double[] lost, double[] felt)
    {
        double[] z = iterate.Z;
        here.CopyTo(lost, 0);
        for (int j = 0; j < iterate.Variables; j++)
        {
            double origin = Clamp(0, iterate.Lower[j], iterate.Upper[j]);
            felt[j] = !IsSuspect(j, matrixIsNear) || (!fromStart && start[j] == origin) ? z[j] : fromStart ? start[j] : origin;
        }
        bool hasMoved = false;
        while (Variable < 0 && MoveToMiddles(here, lost, felt))
        {
            bool isFinite = iterate.Evaluate();
            for (int j = 0; j < iterate.Variables; j++)
            {
                if (z[j] == here[j]) continue;
                double pull = iterate.Phi[j] * Math.Sign(here[j] - z[j]);
                if (isFinite && pull is > 0 and < Faint) Variable = j;
                (isFinite && Math.Abs(pull) < Lost ? lost : felt)[j] = z[j];
            }
            hasMoved = true;
        }
        if (hasMoved) iterate.MoveTo(here);
    }

    bool IsSuspect(int j, bool matrixIsNear)
    {
        if (!(Math.Abs(iterate.Phi.At(j)) < Lost && Math.Abs(iterate.System.Field[j]) < Lost) || iterate.System.IsAffine) return false;
        if (!matrixIsNear) iterate.Differentiate();
        return !iterate.Jacobian.HasSlope(j, Faint);
    }

    // False if all intervals are short.
    bool MoveToMiddles(double[] here, double[] lost, double[] felt)
    {
        bool moves = false;
        for (int j = 0; j < iterate.Variables; j++)
        {
            bool isOpen = Math.Abs(felt[j] - lost[j]) > Max(Resolution * Math.Abs(lost[j]), Shortest);
            iterate.Z[j] = isOpen ? lost[j] / 2 + felt[j] / 2 : here[j];
            moves |= isOpen;
        }
        return moves;
    }
}
