using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// The step of one guess at the active set, by one factorisation. Unknowns that a scaled gradient step would take to a
/// bound go there, and the next step mends what was guessed wrongly.
/// </summary>
internal sealed class FactoredStep(Workspace work) : NewtonStep
{
    // Pivots that must stay on the diagonal grow by ρ, so descent needs a little more regularisation.
    const double LeastRegularizationForDescent = 1e-10;

    readonly double[] diagonal = work.NewVector();
    readonly double[] right = work.NewVector();
    readonly bool[] free = new bool[work.Size];
    StepResult factors;

    public override bool Pivots => false;

    public override StepResult Find(KktPoint point, in StepRequest request, double[] step)
    {
        bool isSameSet = GuessActiveSet(point, step, request.FollowsStep);
        bool reuses = request.MayReuse && isSameSet && factors is { IsFound: true, Shift: 0 };
        if (!reuses)
            factors = Factor(point, request);
        if (!factors.IsFound)
            return factors;

        // The free unknowns answer both Φ and the moves of those that go to a bound.
        bool anyMoves = step.AsSpan().ContainsAnyExcept(0);
        if (anyMoves)
            work.Jacobian.Multiply(step, right);
        for (int i = 0; i < point.Size; i++)
            right[i] = anyMoves ? -point.Phi[i] - right[i] : -point.Phi[i];
        work.Matrix.Solve(right);
        AddMultiple(step, 1, right.AsSpan(0, point.Size));
        return factors;
    }

    // Writes the moves of the unknowns that are held. True if the same ones were held before.
    bool GuessActiveSet(KktPoint point, double[] step, bool followsStep)
    {
        double[] inverse = work.Scaling.Inverse;
        bool isSame = true;
        for (int i = 0; i < point.Size; i++)
        {
            double move = -point.Phi[i] * inverse[i];
            double down = point.Lower[i] - point.Z[i];
            double up = point.Upper[i] - point.Z[i];

            // The last step made Φᵢ vanish for an unknown that its bound then stopped, so Φᵢ no longer tells where it belongs.
            bool wasStopped = followsStep && free[i] && (step[i] < 0 ? down == 0 : step[i] > 0 && up == 0);
            bool isFree = !wasStopped && move >= down && move <= up && down < up;
            isSame &= free[i] == isFree;
            free[i] = isFree;
            step[i] = isFree || wasStopped ? 0 : (move < down ? down : up);
        }

        return isSame;
    }

    StepResult Factor(KktPoint point, in StepRequest request)
    {
        double[] scales = work.Scaling.Diagonal;
        double onVariables = Max(request.Regularization, LeastRegularization);
        double onRows = Max(onVariables, request.Descends ? LeastRegularizationForDescent : 0);
        work.Jacobian.Update(point);
        work.Progress.CountNewtonStep();
        double shift = 0;
        while (shift < LargestShift && !work.Progress.IsInterrupted())
        {
            for (int i = 0; i < point.Size; i++)
                diagonal[i] = scales[i] * (i < point.Variables ? onVariables + shift : onRows);

            NewtonMatrix matrix = work.Matrix;
            if (request.Descends ? matrix.FactorConvex(diagonal, free) : matrix.Factor(diagonal, free))
                return new StepResult(IsFound: true, shift, IsConvex: shift == 0 && matrix.IsConvex, 1 / onRows);

            shift = NextShift(shift, request.LastShift);
        }

        return default;
    }
}
