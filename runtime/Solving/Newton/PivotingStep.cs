using System.Numerics;
using System.Runtime.Intrinsics;
using QepGen.LinearAlgebra.Dense;
using QepGen.Numerics;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// The Josephy–Newton step, for a model of small blocks. If the guess at the active set proves wrong, Lemke's method goes
/// on until the linearised problem is solved with its bounds, so an affine model takes one step.
/// </summary>
internal sealed class PivotingStep : NewtonStep
{
    // Pivoting finds the bounds that a step meets, so a guess need only hold what this share of a gradient step reaches.
    const double GuessReach = 0.01;

    // An error in the linearised problem whose square is below this share of the merit is rounding.
    const double RoundingShare = 1e-24;

    readonly Workspace work;
    readonly int blockCount;
    readonly int size;
    readonly DenseBlock block;
    readonly Tableau tableau;
    readonly Basis basis;
    readonly Lemke lemke;

    // The moves of the unknowns that are guessed to be held.
    readonly double[] heldMoves;

    // The unknowns that are guessed to be free, and those of them that are on a bound now.
    ulong free;
    ulong released;

    // The last step, if its guess held without a shift, so that the tableau is still its basis.
    StepResult reusable;

    public PivotingStep(Workspace work, BlockPartition blocks)
    {
        this.work = work;
        blockCount = blocks.Count;
        size = blocks.Capacity;
        tableau = new Tableau(size);
        block = new DenseBlock(work, blocks, tableau);
        basis = new Basis(tableau, block.Inverse);
        lemke = new Lemke(tableau);
        heldMoves = new double[Lanes.Padded(size)];
    }

    public override bool Pivots => true;

    public override StepResult Find(KktPoint point, in StepRequest request, double[] step)
    {
        block.Gather(0, point, step);
        if (request.MayReuse && reusable.IsFound && blockCount == 1 && ReuseBasis(request.Merit))
            return reusable;

        work.Jacobian.Update(point);
        work.Progress.CountNewtonStep();
        StepResult result = SolveBlock(request);
        block.Scatter(step);
        for (int next = 1; next < blockCount && result.IsFound; next++)
        {
            block.Gather(next, point, step);
            StepResult part = SolveBlock(request);
            block.Scatter(step);
            result = part with { Shift = Max(result.Shift, part.Shift), IsConvex = result.IsConvex && part.IsConvex };
        }

        return result;
    }

    StepResult SolveBlock(in StepRequest request)
    {
        double regularization = Max(request.Regularization, LeastRegularization);
        double shift = 0;
        bool releasesBounds = true;
        StepResult guessed = default;
        reusable = default;
        while (shift < LargestShift)
        {
            GuessActiveSet(regularization > LeastRegularization ? 1 : GuessReach, releasesBounds);
            FillTableau(regularization, shift);
            if (TakeBasis(request.Descends, out bool isConvex))
            {
                var result = new StepResult(IsFound: true, shift, isConvex && shift == 0, 1 / regularization);
                if (ReadStep(request.Merit))
                {
                    reusable = shift == 0 ? result : default;
                    return result;
                }

                if (FollowPath(request.Merit))
                    return result with { IsConvex = result.IsConvex && lemke.WasMonotone };

                guessed = result with { IsConvex = false };
            }

            // Releasing many bounds at once can leave the matrix singular, or the path without an end.
            if (releasesBounds && released != 0 && (guessed.IsFound || !request.Descends))
                releasesBounds = false;
            else if (guessed.IsFound)
                break;
            else
                shift = NextShift(shift, request.LastShift);
        }

        return guessed;
    }

    bool ReuseBasis(double merit)
    {
        for (int i = 0; i < heldMoves.Length; i += Lanes.Width)
            heldMoves.Store(i, default);
        basis.Replace(block.Phi);
        return ReadStep(merit);
    }

    void GuessActiveSet(double reach, bool releasesBounds)
    {
        double[] z = block.Z;
        ulong inside = 0;
        ulong onBound = 0;
        for (int i = 0; i < z.Length; i += Lanes.Width)
        {
            Vector256<double> down = block.Lower.Load(i) - z.Load(i);
            Vector256<double> up = block.Upper.Load(i) - z.Load(i);
            Vector256<double> move = -reach * block.Phi.Load(i) * block.Inverse.Load(i);
            Vector256<double> cut = move.Clamp(down, up);
            Vector256<double> isFree = Vector256.Equals(cut, move) & Vector256.LessThan(down, up);
            Vector256<double> isOnBound = Vector256.Equals(down, default) | Vector256.Equals(up, default);
            heldMoves.Store(i, Vector256.AndNot(cut, isFree));
            inside |= (ulong)isFree.ExtractMostSignificantBits() << i;
            onBound |= (ulong)isOnBound.ExtractMostSignificantBits() << i;
        }

        free = releasesBounds ? inside : inside & ~onBound;
        released = free & onBound;
    }

    // The tableau is w = (M + D)d + q, where q is Φ plus what the held moves add to it.
    void FillTableau(double regularization, double shift)
    {
        block.WriteMatrix();
        double[] table = tableau.Entries;
        int stride = tableau.Stride;
        int constants = size * stride;
        for (int i = 0; i < stride; i += Lanes.Width)
            table.Store(constants + i, block.Phi.Load(i));

        for (int j = 0; j < size; j++)
        {
            table.At(j * stride + j) +=
                block.Diagonal.At(j) * (j < block.Variables ? regularization + shift : regularization);
            tableau.OwnerOf.At(j) = size + j;
            double move = heldMoves.At(j);
            for (int i = 0; move != 0 && i < stride; i += Lanes.Width)
                table.Store(constants + i, table.Load(constants + i) + move * table.Load(j * stride + i));
        }
    }

    bool TakeBasis(bool descends, out bool isConvex)
    {
        isConvex = false;
        if (!descends)
            return basis.Take(free, released == 0 ? 0 : Basis.Negligible);

        ulong variables = block.Variables == 0 ? 0 : ulong.MaxValue >> (BlockPartition.LargestBlock - block.Variables);
        return basis.TakeConvex(free & variables, free & ~variables, released, out isConvex);
    }

    // True if the basis solves the linearised problem, up to rounding.
    bool ReadStep(double merit)
    {
        double[] z = block.Z;
        double[] step = block.Step;
        double negligible = RoundingShare * merit;
        ReadOnlySpan<double> values = tableau.Entries.AsSpan(size * tableau.Stride, size);
        bool fits = true;
        for (int row = 0; row < values.Length; row++)
        {
            int owner = tableau.OwnerOf.At(row);
            double value = values[row];
            if (owner < values.Length)
            {
                step.At(owner) = value;
                double reached = z.At(owner) + value;
                double excess = reached - Clamp(reached, block.Lower.At(owner), block.Upper.At(owner));
                fits &= excess == 0 || excess * excess * block.Diagonal.At(owner) <= negligible;
            }
            else
            {
                step.At(row) = heldMoves.At(row);
                double boundPressed = value > 0 ? block.Lower.At(row) : block.Upper.At(row);
                fits &=
                    step.At(row) == boundPressed - z.At(row) || value * value <= negligible * block.Diagonal.At(row);
            }
        }

        return fits;
    }

    bool FollowPath(double merit)
    {
        double[] z = block.Z;
        for (int i = 0; i < size; i++)
        {
            double unit = Math.Sqrt(merit / block.Diagonal[i]);
            lemke.Pose(i, block.Lower[i] - z[i], block.Upper[i] - z[i], heldMoves[i], unit, block.Diagonal[i]);
        }

        if (!lemke.Solve(block.Phi))
            return false;

        for (int i = 0; i < size; i++)
            block.Step[i] = lemke.Answer(i);
        return true;
    }
}
