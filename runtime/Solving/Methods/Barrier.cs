using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// The bounds of a subproblem, as an interior method sees them. Each gets a force v, which for a row is its slack:
/// value = v_lower − v_upper, and distance × v = μ.
/// </summary>
internal sealed class Barrier(Workspace work, Subproblem subproblem)
{
    // A step leaves at least this share of each distance and each force.
    const double Margin = 0.01;
    const double Tiny = 1e-7;

    readonly Iterate iterate = work.Iterate;
    readonly Scaling scaling = work.Scaling;
    readonly Bound[] bounds = new Bound[2 * work.Iterate.Variables + work.Iterate.System.Rows];
    readonly double[] imbalance = work.NewVector();
    int count;

    public double Mu { get; set; }

    Span<Bound> Bounds => bounds.AsSpan(0, count);

    /// <summary>The scaled residue that a subproblem has when each distance × force is off by this scaled μ.</summary>
    public static double Residue(double mu) => mu / Math.Sqrt(Softening(mu));

    /// <summary>Moves the iterate off its bounds, as far as suits μ, and returns the mean of distance × force.</summary>
    public double Begin()
    {
        double[] z = iterate.Z,
            lower = iterate.Lower,
            upper = iterate.Upper;
        z.CopyTo(work.Origin, 0);
        for (double push = 1; ; push = push > 1e-8 ? push / 100 : 0)
        {
            for (int i = 0; i < z.Length; i++)
            {
                double gap = Min(push * Math.Sqrt(Mu * scaling.Compliance[i]), 0.1 * (upper[i] - lower[i]));
                z[i] = Clamp(work.Origin[i], lower[i] + gap, upper[i] - gap);
            }
            if (iterate.Evaluate() || push == 0)
                break;
        }

        // A row that is nowhere near binding would otherwise set the scale for all the others.
        for (int i = iterate.Variables; i < iterate.Size; i++)
        {
            if (lower[i] == 0 && z[i] * iterate.Phi[i] > 1e12 * Mu)
                z[i] = Mu / iterate.Phi[i];
        }
        iterate.Combine();
        count = 0;
        for (int i = 0; i < z.Length; i++)
        {
            if (lower[i] < upper[i] && lower[i] > double.NegativeInfinity)
                bounds[count++] = new Bound
                {
                    Unknown = i,
                    Sign = 1,
                    Place = lower[i],
                };
            if (lower[i] < upper[i] && upper[i] < double.PositiveInfinity)
                bounds[count++] = new Bound
                {
                    Unknown = i,
                    Sign = -1,
                    Place = upper[i],
                };
        }
        foreach (ref Bound bound in Bounds)
            bound.Force = Max(Mu / bound.Distance(z), bound.Sign * iterate.Phi[bound.Unknown]);
        double sum = 0;
        foreach (ref Bound bound in Bounds)
            sum += bound.Force * bound.Distance(z);
        return sum / Math.Max(1, count);
    }

    /// <summary>Takes the iterate as the origin of a step, and writes the Newton equations' free unknowns, diagonal and right side.</summary>
    public void Linearize()
    {
        iterate.Z.CopyTo(work.Origin, 0);
        subproblem.Weight.CopyTo(work.Diagonal, 0);
        Balance(imbalance);
        for (int i = 0; i < iterate.Size; i++)
            (work.Free[i], work.Step[i]) = (iterate.Lower[i] < iterate.Upper[i], -imbalance[i]);
        foreach (ref Bound bound in Bounds)
        {
            (bound.OldForce, bound.OldDistance) = (bound.Force, bound.Distance(iterate.Z));
            work.Diagonal[bound.Unknown] += bound.Force / bound.OldDistance;
            work.Step[bound.Unknown] += bound.Sign * (Mu / bound.OldDistance - bound.Force);
        }
    }

    /// <summary>The share of the step that keeps every distance and every force positive.</summary>
    public double LongestStep()
    {
        double most = 1 - Margin;
        foreach (ref Bound bound in Bounds)
        {
            double move = bound.Sign * work.Step[bound.Unknown];
            most = Max(most, Max(-move / bound.OldDistance, -bound.Change(move, Mu) / bound.OldForce));
        }
        return (1 - Margin) / most;
    }

    /// <summary>
    /// Moves by length × step + length² × bend. Each unknown stops short of its own bound, so that one of a million need not
    /// hold back the rest.
    /// </summary>
    public bool Move(double length, double[]? bend)
    {
        double[] z = iterate.Z,
            step = work.Step,
            origin = work.Origin;
        for (int i = 0; i < z.Length; i++)
            z[i] = origin[i] + length * (bend is null ? step[i] : step[i] + length * bend[i]);
        foreach (ref Bound bound in Bounds)
        {
            int i = bound.Unknown;
            double change = bound.Change(bound.Sign * (bend is null ? step[i] : step[i] + length * bend[i]), Mu);
            bound.Force = Max(bound.OldForce + length * change, Margin * bound.OldForce);
            if (bound.Sign * (z[i] - bound.Place) < Margin * bound.OldDistance)
                z[i] = bound.Place + bound.Sign * Margin * bound.OldDistance;
        }
        if (!iterate.Evaluate())
            return false;
        if (iterate.System.IsAffine)
            return true;

        // A force that is large, like the slack of a row that is far from binding, takes up what the linear model missed.
        Remainder(length, work.Scratch);
        foreach (ref Bound bound in Bounds)
        {
            if (bound.Force * scaling.Compliance[bound.Unknown] >= bound.Distance(z))
                bound.Force = Clamp(
                    bound.Force + bound.Sign * work.Scratch[bound.Unknown],
                    bound.Force / 4,
                    bound.Force * 4
                );
        }
        return true;
    }

    /// <summary>Writes what the imbalance is beyond what the linear model promised, and returns its scaled sum of squares.</summary>
    public double Remainder(double length, double[] remainder)
    {
        Balance(remainder);
        for (int i = 0; i < remainder.Length; i++)
            remainder[i] -= (1 - length) * imbalance[i];
        return scaling.Strain(remainder);
    }

    /// <summary>The scaled sum of squares of the subproblem's equations.</summary>
    public double Error()
    {
        Balance(work.Scratch);
        double products = 0;
        foreach (ref Bound bound in Bounds)
        {
            double off = bound.Force * bound.Distance(iterate.Z) - Mu;
            products += off * off;
        }
        return scaling.Strain(work.Scratch) + products / (scaling.Energy * Softening(Mu / scaling.Energy));
    }

    /// <summary>What the merit adds to f, in x and the slacks s: the proximal term + u(c + s) + ρ(c + s)²/2 − μ Σ log distance.</summary>
    public double Penalties()
    {
        double[] z = iterate.Z,
            slack = work.Scratch;
        double sum = 0,
            logs = 0,
            product = 1;
        slack.AsSpan(iterate.Variables).Clear();
        foreach (ref Bound bound in Bounds)
        {
            product *= bound.Unknown < iterate.Variables ? bound.Distance(z) : slack[bound.Unknown] = bound.Force;
            if (product is not (> 1e-100 and < 1e100))
                (logs, product) = (logs + Math.Log(product), 1);
        }
        for (int j = 0; j < iterate.Variables; j++)
            sum += subproblem.Weight[j] * (z[j] - subproblem.Centre[j]) * (z[j] - subproblem.Centre[j]) / 2;
        for (int i = iterate.Variables; i < iterate.Size; i++)
        {
            double excess = slack[i] - iterate.Phi[i];
            sum += excess * (subproblem.Centre[i] + excess / (2 * subproblem.Weight[i]));
        }
        return sum - Mu * (logs + Math.Log(product));
    }

    /// <summary>The merit's derivative along the step, at the origin. The Newton equations say that c + s changes by imbalance + dλ/ρ.</summary>
    public double Slope()
    {
        double[] step = work.Step,
            z = work.Origin;
        double slope = 0;
        for (int j = 0; j < iterate.Variables; j++)
            slope += imbalance[j] * step[j];
        for (int i = iterate.Variables; i < iterate.Size; i++)
            slope -= imbalance[i] * (imbalance[i] / subproblem.Weight[i] + step[i]);
        foreach (ref Bound bound in Bounds)
        {
            double move = bound.Sign * step[bound.Unknown],
                off = bound.OldForce * bound.OldDistance - Mu;
            slope +=
                off
                * (
                    bound.Unknown < iterate.Variables
                        ? move / bound.OldDistance
                        : bound.Change(move, Mu) / bound.OldForce
                );
        }
        return slope;
    }

    // A degenerate solution is approached only as √μ. So at a tiny μ the products are made to count for more, and the other
    // equations need not be met to within μ, which rounding would forbid.
    static double Softening(double mu) => Max(mu, Min(1, mu / Tiny));

    void Balance(double[] left)
    {
        for (int i = 0; i < left.Length; i++)
            left[i] = iterate.Lower[i] < iterate.Upper[i] ? subproblem.Value(i) : 0;
        foreach (ref Bound bound in Bounds)
            left[bound.Unknown] -= bound.Sign * bound.Force;
    }

    struct Bound
    {
        public int Unknown;
        public float Sign;
        public double Place,
            Force,
            OldForce,
            OldDistance;

        // Rounding can put a point on its bound, so a distance is never taken for less than the spacing of numbers there.
        public readonly double Distance(double[] z) =>
            Max(Sign * (z[Unknown] - Place), 1e-16 * Math.Abs(Place) + 1e-150);

        public readonly double Change(double move, double mu) => (mu - OldForce * (OldDistance + move)) / OldDistance;
    }
}
