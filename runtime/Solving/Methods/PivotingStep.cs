using System.Numerics;
using System.Runtime.Intrinsics;
using QepGen.LinearAlgebra.Dense;
using QepGen.Numerics;

namespace QepGen.Solving;

/// <summary>
/// The step of a small model. If the guess at the active set proves wrong, pivoting goes on until the linearised subproblem is
/// solved with its bounds, so an affine model takes one step.
/// </summary>
internal sealed class PivotingStep : NewtonStep
{
    // A set of unknowns is one word of bits, and each exchange costs the square of the size.
    const int MostUnknowns = 64;

    // Pivoting finds the bounds that a step meets, so a cold guess need only hold what this share of a gradient step reaches.
    const double Reach = 0.01;

    readonly DenseColumns matrix;
    readonly Tableau tableau;
    readonly Basis basis;
    readonly Lemke lemke;

    // The unknowns that are guessed to be free, and those of them that are on a bound now.
    ulong free,
        doubtful;

    // Whether the last guess held, so that the tableau is still its basis.
    bool hasHeld;

    public PivotingStep(Workspace work)
        : base(work)
    {
        tableau = new Tableau(Iterate.Size);
        (matrix, basis, lemke) = (
            new DenseColumns(Iterate.Jacobian, tableau),
            new Basis(tableau, Scaling.Compliance),
            new Lemke(tableau)
        );
    }

    public static bool Suits(Workspace work) =>
        work.Iterate.Size <= MostUnknowns
        && work.Options.Algebra != Algebra.Sparse
        && DenseRows.Fit(work.Iterate.Jacobian);

    public override bool Find(double softness, double error, bool mayReuse)
    {
        if (mayReuse && hasHeld && Shift == 0 && Reuse(error))
            return true;
        double previous = Shift;
        (softness, Shift) = (Vectors.Max(softness, Rigid), 0);
        Penalty = 1 / softness;
        Iterate.Differentiate();
        Work.Progress.NewtonSteps++;
        for (bool isBold = true, hasStep = false; ; )
        {
            Load(softness, isBold);
            if (TakeBasis())
            {
                if ((hasHeld = ReadStep(error)) || FollowPath(error))
                    return true;
                hasStep = true;
            }

            // Releasing many bounds at once can leave the matrix singular, or the path without an end.
            if (isBold && doubtful != 0 && (hasStep || !Work.Descends))
                isBold = false;
            else if (hasStep || !RaiseShift(previous))
                return hasStep;
        }
    }

    bool Reuse(double error)
    {
        Iterate.Z.CopyInto(Work.Origin);
        for (int i = 0; i < Work.Scratch.Length; i += Lanes.Width)
            Work.Scratch.Store(i, default);
        basis.Replace(Iterate.Phi);
        return ReadStep(error);
    }

    // Guesses the active set, and fills the tableau. The scratch vector takes the moves of the unknowns that are held.
    void Load(double softness, bool isBold)
    {
        double[] z = Iterate.Z,
            phi = Iterate.Phi,
            lower = Iterate.Lower,
            upper = Iterate.Upper,
            compliance = Scaling.Compliance;
        double[] origin = Work.Origin,
            held = Work.Scratch,
            table = tableau.Entries;
        matrix.Write();
        (int size, int stride, double reach) = (Iterate.Size, z.Length, softness > Rigid ? -1 : -Reach);
        (ulong inside, ulong bounded, ulong jumping) = (0, 0, 0);
        for (int i = 0; i < z.Length; i += Lanes.Width)
        {
            Vector256<double> at = z.Load(i),
                down = lower.Load(i) - at,
                up = upper.Load(i) - at,
                move = reach * phi.Load(i) * compliance.Load(i);
            Vector256<double> cut = move.Clamp(down, up),
                isFree = Vector256.Equals(cut, move) & Vector256.LessThan(down, up);
            Vector256<double> jump = Vector256.AndNot(cut, isFree);
            origin.Store(i, at);
            held.Store(i, jump);
            table.Store(size * stride + i, phi.Load(i));
            inside |= (ulong)isFree.ExtractMostSignificantBits() << i;
            bounded |=
                (ulong)(Vector256.Equals(down, default) | Vector256.Equals(up, default)).ExtractMostSignificantBits()
                << i;
            jumping |= (ulong)(~Vector256.Equals(jump, default)).ExtractMostSignificantBits() << i;
        }
        (free, doubtful) = isBold ? (inside, inside & bounded) : (inside & ~bounded, 0);

        int[] ownerOf = tableau.OwnerOf;
        double[] k = Scaling.Stiffness;
        (int variables, double shifted) = (Iterate.Variables, softness + Shift);
        for (int i = 0, diagonal = 0; i < size; i++, diagonal += stride + 1)
        {
            table.At(diagonal) += k.At(i) * (i < variables ? shifted : softness);
            ownerOf.At(i) = size + i;
        }
        for (; jumping != 0; jumping &= jumping - 1)
        {
            int j = BitOperations.TrailingZeroCount(jumping);
            for (int i = 0; i < stride; i += Lanes.Width)
                table.Store(size * stride + i, table.Load(size * stride + i) + held[j] * table.Load(j * stride + i));
        }
    }

    bool TakeBasis()
    {
        IsConvex = false;
        if (!Work.Descends)
            return basis.Take(free, doubtful == 0 ? 0 : Basis.Negligible);
        ulong variables = Iterate.Variables == 64 ? free : free & ((1UL << Iterate.Variables) - 1);
        if (!basis.TakeConvex(variables, free & ~variables, doubtful, out bool isComplete))
            return false;
        IsConvex = isComplete && Shift == 0;
        return true;
    }

    // True if the basis solves the linearised subproblem, up to rounding.
    bool ReadStep(double error)
    {
        double[] z = Iterate.Z,
            lower = Iterate.Lower,
            upper = Iterate.Upper,
            k = Scaling.Stiffness,
            step = Work.Step,
            held = Work.Scratch;
        int[] ownerOf = tableau.OwnerOf;
        ReadOnlySpan<double> values = tableau.Entries.AsSpan(ownerOf.Length * tableau.Stride, ownerOf.Length);
        bool fits = true;
        for (int row = 0; row < values.Length; row++)
        {
            int i = ownerOf.At(row);
            double value = values[row];
            if (i < values.Length)
            {
                double at = z.At(i) + (step.At(i) = value),
                    excess = at - Vectors.Clamp(at, lower.At(i), upper.At(i));
                if (excess != 0 && !(excess * excess * k.At(i) <= 1e-24 * error))
                    fits = false;
            }
            else
            {
                double move = step.At(row) = held.At(row);
                if (
                    move != (value > 0 ? lower.At(row) : upper.At(row)) - z.At(row)
                    && !(value * value <= 1e-24 * error * k.At(row))
                )
                    fits = false;
            }
        }
        return fits;
    }

    bool FollowPath(double error)
    {
        double[] z = Iterate.Z,
            step = Work.Step;
        for (int i = 0; i < Iterate.Size; i++)
            lemke.Pose(
                i,
                Iterate.Lower[i] - z[i],
                Iterate.Upper[i] - z[i],
                Work.Scratch[i],
                Math.Sqrt(error * Scaling.Compliance[i]),
                Scaling.Stiffness[i]
            );
        bool isSolved = lemke.Solve(Iterate.Phi);
        IsConvex &= isSolved && lemke.WasMonotone;
        for (int i = 0; isSolved && i < Iterate.Size; i++)
            step[i] = lemke.Answer(i);
        return isSolved;
    }
}
