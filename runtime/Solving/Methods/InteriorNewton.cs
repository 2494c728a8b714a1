using static QepGen.LinearAlgebra.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Solves a subproblem from inside the bounds, by a primal-dual Newton method. Each bound gets a force v, for a row its slack:
/// value = v_lower − v_upper, and distance × v = μ. No active set is guessed, so the steps hardly grow with the size.
/// </summary>
internal sealed class InteriorNewton(Workspace work, Subproblem subproblem)
{
    // A step leaves at least this share of each distance and each force.
    static double Margin => 0.01;

    readonly Iterate iterate = work.Iterate;
    readonly Scaling scaling = work.Scaling;
    readonly double[] below = work.NewVector(), above = work.NewVector(), oldBelow = work.NewVector(), oldAbove = work.NewVector();
    double mu, shift;
    bool descends;

    /// <summary>Moves the iterate off its bounds, as far as suits this scaled μ.</summary>
    public void Begin(double barrier, bool descend)
    {
        (mu, shift, descends) = (barrier * scaling.Energy, 0, descend);
        double[] z = iterate.Z, lower = iterate.Lower, upper = iterate.Upper;
        z.CopyTo(work.Origin, 0);
        for (double push = 1; ; push = push > 1e-8 ? push / 100 : 0)
        {
            for (int i = 0; i < z.Length; i++)
            {
                double gap = Min(push * Math.Sqrt(mu * scaling.Compliance[i]), 0.1 * (upper[i] - lower[i]));
                z[i] = Clamp(work.Origin[i], lower[i] + gap, upper[i] - gap);
            }
            if (iterate.Evaluate() || push == 0) break;
        }
        for (int i = 0; i < z.Length; i++)
        {
            below[i] = IsFixed(i) || lower[i] == double.NegativeInfinity ? 0 : Max(mu / Down(i, z[i]), 1 * iterate.Phi[i]);
            above[i] = IsFixed(i) || upper[i] == double.PositiveInfinity ? 0 : Max(mu / Up(i, z[i]), -1 * iterate.Phi[i]);
        }
    }

    /// <summary>False if it did not get the scaled residue down to the tolerance.</summary>
    public bool Solve(double barrier, double tolerance, int mostSteps)
    {
        mu = barrier * scaling.Energy;
        double error = Error(), best = error, reference = descends ? Merit() : error;
        double goal = Min(tolerance, 0.9 * scaling.Mean(error));
        for (int steps = 0, crawls = 0; steps < mostSteps && crawls < 3 && !work.Progress.IsInterrupted(); steps++)
        {
            if (!FindStep(out double slope)) return false;
            iterate.Z.CopyTo(work.Origin, 0);
            below.CopyTo(oldBelow, 0);
            above.CopyTo(oldAbove, 0);
            double length = 1, merit = 0, longest = LongestStep();
            for (int tries = 0; ; tries++)
            {
                if (Move(length))
                {
                    error = Error();
                    merit = descends ? Merit() : error;
                    if (merit <= reference + 1e-4 * length * (descends ? slope : -error)) break;
                    if (descends && error < 0.25 * best && merit <= reference + 1 * Math.Abs(slope) + 1e-13 * Math.Abs(reference)) break;
                }
                if (tries == (descends ? 30 : 12))
                {
                    Move(0);
                    return scaling.Mean(Error()) <= tolerance;
                }
                length = length > longest && length * 0.5 < longest ? longest : length * 0.5;
            }
            if (scaling.Mean(error) <= goal) return true;
            crawls = length < 0.05 && !descends ? crawls + 1 : 0;
            (best, reference) = (Min(best, error), Max(merit, merit + 0.5 * (reference - merit)));
            if (scaling.Length(iterate.X) > 1e40 * scaling.Reach) return false;
        }
        return scaling.Mean(error) <= tolerance;
    }

    bool IsFixed(int i) => iterate.Lower[i] == iterate.Upper[i];

    // Rounding can put a point on its bound, so a distance is never taken for less than the spacing of numbers there.
    double Down(int i, double z) => Max(z - iterate.Lower[i], 1e-16 * Math.Abs(z) + 1e-150);

    double Up(int i, double z) => Max(iterate.Upper[i] - z, 1e-16 * Math.Abs(z) + 1e-150);

    bool FindStep(out double slope)
    {
        double[] z = iterate.Z, step = work.Step;
        iterate.Differentiate();
        work.Progress.NewtonSteps++;
        slope = 0;
        double retry = Max(shift / 4, 1e-4);
        for (shift = 0; shift < 1e20 && !work.Progress.IsInterrupted(); shift = shift == 0 ? retry : 8 * shift)
        {
            for (int i = 0; i < z.Length; i++)
            {
                work.Free[i] = !IsFixed(i);
                work.Diagonal[i] = subproblem.Weight[i] + below[i] / Down(i, z[i]) + above[i] / Up(i, z[i]);
                if (i < iterate.Variables) work.Diagonal[i] += shift * scaling.Stiffness[i];
                step[i] = work.Free[i] ? -Pull(i) : 0;
            }
            if (!(descends ? work.Matrix.FactorConvex(work.Diagonal, work.Free) : work.Matrix.Factor(work.Diagonal, work.Free))) continue;
            work.Matrix.Solve(step);
            if (!AreFinite(step)) continue;
            if (!descends || (slope = Slope()) <= 0 || work.Matrix.KnowsCurvature) return true;
        }
        return false;
    }

    double Pull(int i) => subproblem.Value(i) - mu / Down(i, iterate.Z[i]) + mu / Up(i, iterate.Z[i]);

    double Change(double force, double distance, double step) => (mu - force * (distance + step)) / distance;

    double LongestStep()
    {
        double most = 1 - Margin;
        for (int i = 0; i < iterate.Size; i++)
        {
            double z = iterate.Z[i], step = work.Step[i];
            if (below[i] > 0) most = Max(most, Max(-step / Down(i, z), -Change(below[i], Down(i, z), step) / below[i]));
            if (above[i] > 0) most = Max(most, Max(step / Up(i, z), -Change(above[i], Up(i, z), -step) / above[i]));
        }
        return (1 - Margin) / most;
    }

    // Each unknown stops short of its own bound, so that one of a million does not hold back the rest.
    bool Move(double length)
    {
        for (int i = 0; i < iterate.Size; i++)
        {
            double z = work.Origin[i], step = work.Step[i], down = Down(i, z), up = Up(i, z);
            iterate.Z[i] = Clamp(z + Clamp(length * step, (Margin - 1) * down, (1 - Margin) * up), iterate.Lower[i], iterate.Upper[i]);
            if (oldBelow[i] > 0) below[i] = Max(oldBelow[i] + length * Change(oldBelow[i], down, step), Margin * oldBelow[i]);
            if (oldAbove[i] > 0) above[i] = Max(oldAbove[i] + length * Change(oldAbove[i], up, -step), Margin * oldAbove[i]);
        }
        if (!iterate.Evaluate()) return false;
        if (0 > 0 && length > 0)
        {
            for (int i = descends ? iterate.Variables : 0; i < iterate.Size; i++)
            {
                if (below[i] == 0 || above[i] > 0) continue;
                double value = subproblem.Value(i);
                if (value > below[i]) below[i] = Max(below[i], Min(value, 0 * mu / Down(i, iterate.Z[i])));
            }
        }
        return true;
    }

    double Error()
    {
        double sum = 0;
        for (int i = 0; i < iterate.Size; i++)
        {
            if (IsFixed(i)) continue;
            double z = iterate.Z[i], imbalance = subproblem.Value(i) - below[i] + above[i];
            double low = below[i] > 0 ? below[i] * Down(i, z) - mu : 0, high = above[i] > 0 ? above[i] * Up(i, z) - mu : 0;
            sum += imbalance * imbalance * scaling.Compliance[i] + (low * low + high * high) / scaling.Energy;
        }
        return sum;
    }

    // The augmented Lagrangian in x and the slacks s, with its barrier: f + u(c + s) + ρ(c + s)²/2 − μ Σ log distance.
    double Merit()
    {
        double sum = iterate.GoalWeight == 0 ? 0 : iterate.System.Objective, logs = 0;
        for (int i = 0; i < iterate.Size; i++)
        {
            if (i < iterate.Variables)
            {
                double z = iterate.Z[i], moved = z - subproblem.Centre[i];
                sum += subproblem.Weight[i] * moved * moved / 2;
                if (below[i] + above[i] > 0) logs += Math.Log((below[i] > 0 ? Down(i, z) : 1) * (above[i] > 0 ? Up(i, z) : 1));
                continue;
            }
            double excess = below[i] - iterate.Phi[i];
            sum += excess * (subproblem.Centre[i] + excess / (2 * subproblem.Weight[i]));
            if (below[i] > 0) logs += Math.Log(below[i]);
        }
        return sum - mu * logs;
    }

    // The merit's derivative along the step. A row's Newton equation gives J dx.
    double Slope()
    {
        double slope = 0;
        for (int i = 0; i < iterate.Size; i++)
        {
            double step = work.Step[i];
            if (i < iterate.Variables)
            {
                if (work.Free[i]) slope += Pull(i) * step;
                continue;
            }
            double implied = subproblem.Centre[i] + (below[i] - iterate.Phi[i]) / subproblem.Weight[i];
            slope += (implied - iterate.Z[i]) * (Pull(i) + work.Diagonal[i] * step);
            if (below[i] > 0) slope += (implied - mu / below[i]) * Change(below[i], Down(i, iterate.Z[i]), step);
        }
        return slope;
    }
}
