using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>Tells a minimum from a saddle or a maximum, at a KKT point of a minimisation, and steps off those.</summary>
internal sealed class Curvature(Workspace work)
{
    // Curvature above −Flat, scaled, counts as none; rows are held with the penalty 1/Rigid.
    const double Flat = 1e-6;
    const double Rigid = 1e-8;

    // The solves to spend on finding a direction that is known to exist, and on looking for one that may not.
    const int MostSolves = 200;
    const int BlindSolves = 12;

    readonly Iterate iterate = work.Iterate;
    readonly Scaling scaling = work.Scaling;
    readonly double[] direction = work.NewVector();

    /// <summary>True if it moved the iterate to a lower point; otherwise the iterate is as it was.</summary>
    public bool Escape()
    {
        iterate.Differentiate();
        for (int i = 0; i < iterate.Size; i++)
        {
            // An unknown is held only by a force that is not negligible; a row, by such a multiplier.
            double small = 1e-7 * scaling.Unit(i),
                target = iterate.Z[i] - iterate.Phi[i] * scaling.Compliance[i];
            bool isRow = i >= iterate.Variables;
            if (isRow)
                small = -small;
            work.Free[i] =
                target >= iterate.Lower[i] - small
                && target <= iterate.Upper[i] + small
                && iterate.Lower[i] < iterate.Upper[i];
            work.Diagonal[i] = scaling.Stiffness[i] * (isRow ? Rigid : Flat);
        }
        bool mayBeConvex = work.Matrix.FactorConvex(work.Diagonal, work.Free);
        if (mayBeConvex)
            return !work.Matrix.IsConvex && FindDirection(BlindSolves) && Descend();
        return work.Matrix.Factor(work.Diagonal, work.Free) && FindDirection(MostSolves) && Descend();
    }

    // Conjugate gradients on B⁻¹, where B = H + ρJᵀJ, meet a p with pᵀB⁻¹p < 0 unless B is positive definite; d = B⁻¹p has dᵀBd < 0.
    bool FindDirection(int solves)
    {
        int variables = iterate.Variables;
        Span<double> residue = work.Scratch.AsSpan(0, variables),
            p = direction.AsSpan(0, variables),
            step = work.Step;
        for (int j = 0; j < variables; j++)
            p[j] = residue[j] = work.Free[j] ? Scatter(1, j) * Math.Sqrt(scaling.Stiffness[j]) : 0;
        double square = Square(residue);
        for (int round = 0; round < solves && square > 1e-8 && !work.Progress.IsInterrupted(); round++)
        {
            p.CopyTo(step);
            step[variables..].Clear();
            work.Matrix.Solve(step);
            double curvature = Dot(p, step);
            if (!(curvature > 0))
                return curvature < 0;
            for (int j = 0; j < variables; j++)
                residue[j] -= square / curvature * scaling.Stiffness[j] * step[j];
            double next = Square(residue);
            for (int j = 0; j < variables; j++)
                p[j] = residue[j] + next / square * p[j];
            square = next;
        }
        return false;
    }

    double Square(ReadOnlySpan<double> forces)
    {
        double sum = 0;
        for (int j = 0; j < forces.Length; j++)
            sum += forces[j] * forces[j] * scaling.Compliance[j];
        return sum;
    }

    bool Descend()
    {
        iterate.Z.CopyTo(work.Origin, 0);
        work.Step.AsSpan(iterate.Variables).Clear();
        double longest = 0,
            before = Lagrangian();
        for (int j = 0; j < iterate.Variables; j++)
            longest = Max(longest, Math.Abs(work.Step[j]) / Max(1, Math.Abs(iterate.Z[j])));
        for (double length = 0.5; length > 1e-7 && !work.Progress.IsInterrupted(); length /= 4)
        {
            for (int sign = 1; sign >= -1; sign -= 2)
            {
                if (
                    iterate.MoveTo(work.Origin, sign * length / longest, work.Step)
                    && Lagrangian() < before - 1e-12 * Math.Abs(before)
                )
                    return true;
            }
        }
        iterate.MoveTo(work.Origin);
        return false;
    }

    double Lagrangian()
    {
        double value = iterate.System.Objective;
        for (int i = iterate.Variables; i < iterate.Size; i++)
        {
            double excess = work.Free[i] ? -iterate.Phi[i] : iterate.Violation(i);
            value += excess * (iterate.Z[i] + 10 * excess * scaling.Compliance[i]);
        }
        return value;
    }
}
