using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Solves a subproblem from inside the bounds, by a primal-dual Newton method. No active set is guessed, so the steps hardly grow
/// with the size. Where F has a potential it goes downhill on the augmented Lagrangian, and otherwise on the residue.
/// </summary>
internal sealed class InteriorNewton(Workspace work, Subproblem subproblem)
{
    // A step is short if the search cuts it to this share of what the bounds allow.
    const double Short = 0.1;
    const int MostShortSteps = 3;
    const double FirstShift = 1e-4;

    // A step that the bounds cut below this is not worth trying in full.
    const double Blocked = 1e-3;

    // Steps that stay below this, several running, have jammed. Below this scaled μ, degenerate rows cause that, and it passes.
    const double Jammed = 0.03;
    const double Endgame = 1e-6;

    readonly Iterate iterate = work.Iterate;
    readonly Scaling scaling = work.Scaling;
    readonly Barrier barrier = new(work, subproblem);
    readonly Potential potential = new(work.Iterate);
    readonly double[] bend = work.NewVector();
    double shift,
        damping,
        slope,
        error,
        merit;

    /// <summary>Whether the last solve ended because the bounds left its steps no room.</summary>
    public bool IsJammed { get; private set; }

    /// <summary>Moves the iterate off its bounds, as far as suits this scaled μ, and returns the scaled mean of distance × force.</summary>
    public double Begin(double mu)
    {
        (barrier.Mu, shift, damping) = (mu * scaling.Energy, 0, 0);
        return barrier.Begin() / scaling.Energy;
    }

    /// <summary>False if it did not get the scaled residue down to the tolerance.</summary>
    public bool Solve(double mu, double tolerance, int mostSteps)
    {
        barrier.Mu = mu * scaling.Energy;
        IsJammed = false;
        potential.Mark(0);
        Measure();

        // A step need only beat a fading memory of the merits before it, and the subproblem gets at least one.
        double best = error,
            reference = merit,
            goal = Min(tolerance, 0.9 * scaling.Mean(error));
        for (
            int steps = 0, shortSteps = 0, blocked = 0;
            steps < mostSteps && shortSteps < MostShortSteps && !work.Progress.IsInterrupted();
            steps++
        )
        {
            if (!FindStep())
                return false;
            double longest = barrier.LongestStep(),
                length = Search(longest, reference, best);
            if (scaling.Mean(error) <= goal)
                return true;
            if (length == 0 || scaling.Length(iterate.X) > 1e40 * scaling.Reach)
                break;

            blocked = Max(length, longest) < Jammed && mu > Endgame ? blocked + 1 : 0;
            if (IsJammed = blocked >= MostShortSteps)
                return false;

            // As in a trust region, a shift of H turns a step that had to be cut towards the gradient.
            if (!work.Descends)
                shortSteps = length < Short * longest ? shortSteps + 1 : 0;
            else if (length < Short * longest)
                damping = Max(10 * shift, FirstShift);
            else if (length >= longest)
                damping = damping > 1e-8 ? damping / 4 : 0;
            (best, reference) = (Min(best, error), Max(merit, (merit + reference) / 2));
        }
        return scaling.Mean(error) <= tolerance;
    }

    void Measure()
    {
        error = barrier.Error();
        merit = work.Descends ? potential.Value() + barrier.Penalties() : error;
    }

    bool FindStep()
    {
        iterate.Differentiate();
        work.Progress.NewtonSteps++;
        if (work.Descends)
            potential.Mark(potential.Value());
        double retry = shift > 0 ? Max(shift / 4, 1e-10) : FirstShift;
        for (shift = damping; shift < 1e20 && !work.Progress.IsInterrupted(); shift = Max(retry, 8 * shift))
        {
            barrier.Linearize();
            for (int j = 0; shift > 0 && j < iterate.Variables; j++)
                work.Diagonal[j] += shift * scaling.Stiffness[j];
            if (!work.Factor())
                continue;
            work.Matrix.Solve(work.Step);
            slope = work.Descends ? barrier.Slope() : -error;
            if (AreFinite(work.Step) && (slope <= 0 || work.Matrix.IsConvex))
                return true;
        }
        return false;
    }

    // Returns the share of the step taken, or 0 if none would do. It first tries to pass the bounds that block the step.
    double Search(double longest, double reference, double best)
    {
        double length = longest < Blocked ? Blocked : 1,
            before = error;
        bool mayBend = !iterate.System.IsAffine,
            isBent = false;
        for (int tries = 0; tries < (work.Descends ? 30 : 14) && !work.Progress.IsInterrupted(); tries++)
        {
            if (barrier.Move(length, isBent ? bend : null))
            {
                Measure();
                if (merit <= reference + 1e-4 * length * slope)
                    return length;

                // Near a solution, rounding hides the fall of a potential. And a step is good if its linear model held.
                if (
                    work.Descends
                        ? error < 0.25 * best && merit <= reference + Math.Abs(slope) + 1e-13 * Math.Abs(reference)
                        : length <= longest
                            && barrier.Remainder(length, work.Scratch) <= 0.25 * length * length * before
                )
                    return length;
                if (mayBend && length <= longest)
                {
                    mayBend = false;
                    if (isBent = Bend(length))
                        continue;
                }
            }
            length = length > longest ? Max(length / 4, longest) : length / 2;
        }
        barrier.Move(0, null);
        Measure();
        return 0;
    }

    // Curved rows leave a straight step behind at second order. The same factors give the arc that follows them.
    bool Bend(double length)
    {
        barrier.Remainder(length, bend);
        for (int i = 0; i < bend.Length; i++)
            bend[i] = i < iterate.Variables && work.Descends ? 0 : -bend[i] / (length * length);
        work.Matrix.Solve(bend);
        return scaling.Length(bend.AsSpan(0, iterate.Variables)) * length * length
            < 1e4 * scaling.Length(work.Step.AsSpan(0, iterate.Variables));
    }
}
