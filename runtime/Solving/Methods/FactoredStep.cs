using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>The step of one guess at the active set, by one factorisation. The next step mends what was guessed wrongly.</summary>
internal sealed class FactoredStep(Workspace work) : NewtonStep(work)
{
    // Pivots that must stay on the diagonal grow by ρ, so descent cannot be quite as rigid.
    const double RigidForDescent = 1e-10;

    public override bool Find(double softness, double error, bool mayReuse)
    {
        double[] z = Iterate.Z,
            phi = Iterate.Phi,
            lower = Iterate.Lower,
            upper = Iterate.Upper,
            compliance = Scaling.Compliance;
        double[] step = Work.Step,
            rest = Work.Scratch;
        bool[] free = Work.Free;
        bool jumps = false,
            reuses = mayReuse && Shift == 0;
        z.CopyTo(Work.Origin, 0);
        for (int i = 0; i < Iterate.Size; i++)
        {
            double move = -phi[i] * compliance[i],
                down = lower[i] - z[i],
                up = upper[i] - z[i];
            bool isFree = move >= down && move <= up && down < up;
            reuses &= free[i] == isFree;
            (free[i], step[i]) = (
                isFree,
                isFree ? 0
                : move < down ? down
                : up
            );
            jumps |= step[i] != 0;
        }
        if (!reuses && !Factor(softness))
            return false;
        if (jumps)
            Iterate.Jacobian.Multiply(step, rest);
        for (int i = 0; i < Iterate.Size; i++)
            rest[i] = jumps ? -phi[i] - rest[i] : -phi[i];
        Work.Matrix.Solve(rest);
        AddMultiple(step, 1, rest.AsSpan(0, Iterate.Size));
        return true;
    }

    bool Factor(double softness)
    {
        double[] k = Scaling.Stiffness,
            diagonal = Work.Diagonal;
        double onRows = Max(softness, Work.Descends ? RigidForDescent : Rigid),
            onVariables = Max(softness, Rigid),
            previous = Shift;
        (Penalty, Shift) = (1 / onRows, 0);
        Iterate.Differentiate();
        Work.Progress.NewtonSteps++;
        while (true)
        {
            for (int i = 0; i < Iterate.Size; i++)
                diagonal[i] = k[i] * (i < Iterate.Variables ? onVariables + Shift : onRows);
            if (Work.Factor())
                break;
            if (!RaiseShift(previous))
                return false;
        }
        IsConvex = Shift == 0 && Work.Matrix.IsConvex;
        return true;
    }
}
