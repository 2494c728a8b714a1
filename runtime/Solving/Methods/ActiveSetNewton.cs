using static QepGen.LinearAlgebra.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Newton's method on the problem itself: iterations of Algorithm 1 with u = λ and a huge ρ, each of one step. Unknowns that
/// are predicted to rest on a bound go there and drop out of the matrix. It is quick or it gives up.
/// </summary>
internal sealed class ActiveSetNewton(Workspace work)
{
    readonly Iterate iterate = work.Iterate;
    readonly Scaling scaling = work.Scaling;
    double shift;

    /// <summary>Whether the last factorisation showed that the point reached is a strict local minimum.</summary>
    public bool EndedConvex { get; private set; }

    /// <summary>True if the iterate is now solved; otherwise it is left anywhere.</summary>
    /// <param name="patience">How many steps running may fail to improve on the best.</param>
    public bool Run(int patience)
    {
        double error = scaling.Error(), best = error, worst = error, softness = 0;
        (shift, EndedConvex) = (0, false);
        if (work.Accuracy.IsMet(isSettled: error <= 1e-20 * scaling.Length(iterate.Z))) return true;
        for (int steps = 0, idle = 0; steps < 100 && idle <= patience && work.Progress.MayIterate(); steps++)
        {
            iterate.Differentiate();
            iterate.Z.AsSpan().CopyTo(work.Origin);
            double regularity = Max(work.Descends ? 1e-9 : 1e-12, softness * Min(1, scaling.Mean(error)));
            if (!FindStep(regularity)) return false;

            double next, length = 1;
            while (!((next = iterate.MoveTo(work.Origin, length, work.Step) ? scaling.Error() : double.NaN) <= 100 * worst))
            {
                if ((length *= 0.25) < 0.01) break;
            }
            if (length < 0.01)
            {
                iterate.MoveTo(work.Origin);
                if (softness >= 0.1) return false;
                softness = 0.1;
                continue;
            }
            if (length < 1) softness = Max(softness, 0);
            work.Progress.EndIteration("newton", 1 / regularity);

            bool isNear = IsShort();
            if (work.Accuracy.IsMet(isSettled: isNear && next > 0.01 * error, isNear))
            {
                EndedConvex = (isNear || iterate.System.IsAffine) && shift == 0 && work.Matrix.KnowsCurvature;
                return true;
            }
            idle = next < 0.9 * best ? 0 : idle + 1;
            if (idle >= 2) softness = Max(softness, 0);
            worst = Max(next, Max(error, 0.5 * worst));
            (error, best) = (next, Min(best, next));
        }
        return false;
    }

    bool IsShort()
    {
        double[] z = iterate.Z, origin = work.Origin;
        for (int i = 0; i < z.Length; i++)
        {
            if (!(Math.Abs(z[i] - origin[i]) <= 1e-3 * Max(Math.Abs(z[i]), 1e-3))) return false;
        }
        return true;
    }

    bool FindStep(double regularity)
    {
        double[] z = iterate.Z, phi = iterate.Phi, lower = iterate.Lower, upper = iterate.Upper, compliance = scaling.Compliance;
        double[] step = work.Step, rest = work.Scratch;
        bool[] free = work.Free;
        bool jumps = false;
        for (int i = 0; i < z.Length; i++)
        {
            double target = z[i] - 1 * phi[i] * compliance[i];
            free[i] = target >= lower[i] && target <= upper[i] && lower[i] < upper[i];
            step[i] = free[i] ? 0 : Clamp(target, lower[i], upper[i]) - z[i];
            jumps |= step[i] != 0;
        }
        for (int round = 0; ; round++)
        {
            if (!Factor(regularity)) return false;
            if (jumps) iterate.Jacobian.Multiply(step, rest);
            for (int i = 0; i < z.Length; i++) rest[i] = jumps ? -phi[i] - rest[i] : -phi[i];
            work.Matrix.Solve(rest);
            for (int i = 0; i < z.Length; i++) step[i] += rest[i];
            if (round >= 0) return true;
            bool changed = false;
            for (int i = 0; i < z.Length; i++) changed |= free[i] && (z[i] + step[i] < lower[i] || z[i] + step[i] > upper[i]);
            if (!changed) return true;
            for (int i = 0; i < z.Length; i++)
            {
                double target = z[i] + step[i];
                if (free[i]) free[i] = target >= lower[i] && target <= upper[i];
                else if (0 > 0 && lower[i] < upper[i]) free[i] = (phi[i] + rest[i] + work.Diagonal[i] * step[i]) * (target - lower[i] < upper[i] - target ? 1 : -1) < 0;
                step[i] = free[i] ? 0 : Clamp(target, lower[i], upper[i]) - z[i];
            }
            jumps = true;
        }
    }

    // In a minimisation, H is shifted until the step leads to a minimum of the model.
    bool Factor(double regularity)
    {
        double[] k = scaling.Stiffness, diagonal = work.Diagonal;
        double retry = Max(shift * 0.25, 0.01);
        work.Progress.NewtonSteps++;
        for (shift = 0; shift < 1e6; shift = shift == 0 ? retry : 8 * shift)
        {
            for (int i = 0; i < k.Length; i++) diagonal[i] = k[i] * (i < iterate.Variables ? 1 * regularity + shift : regularity);
            if (work.Descends ? work.Matrix.FactorConvex(diagonal, work.Free) : work.Matrix.Factor(diagonal, work.Free)) return true;
            if (work.Progress.IsInterrupted()) break;
        }
        return false;
    }
}
