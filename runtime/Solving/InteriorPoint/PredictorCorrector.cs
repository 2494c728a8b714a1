using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>The steps of an interior method that chooses μ afresh for each, from how far a step towards μ = 0 would get.</summary>
internal sealed class PredictorCorrector(Workspace work, InteriorTools tools)
{
    // A step leaves this share of each distance at first, and less as μ falls faster, down to the second share.
    const double WidestMargin = 1e-2;
    const double NarrowestMargin = 1e-4;

    // A shift of H begins at the first value, or at the last one over the second, and grows by the third.
    const double FirstShift = 1e-4;
    const double ShiftDecay = 3;
    const double ShiftGrowth = 8;
    const double LeastShift = 1e-14;
    const double LargestShift = 1e20;

    /// <summary>A step without a shift divides the memory of the last one by this.</summary>
    const double ShiftFading = 100;

    readonly Barrier barrier = tools.Barrier;
    readonly Correctors correctors = new(work, tools.Barrier);
    readonly FilterSearch filter = new(work, tools);
    readonly double[] step = work.NewVector();

    bool descends;
    bool isLinear;
    double lastShift;
    double firstProduct;
    double recentError;

    /// <summary>After <see cref="Predict"/>, the step towards μ = 0.</summary>
    public double[] Predictor => step;

    /// <summary>Whether the last matrix was convex without a shift.</summary>
    public bool IsConvex { get; private set; }

    KktPoint Point => barrier.Point;

    // Only a model that is affine and monotone needs no line search.
    bool Searches => !work.System.IsAffine || lastShift > 0;

    /// <summary>Begins at the barrier's point.</summary>
    public void Begin(bool goesDownhill)
    {
        descends = goesDownhill;
        lastShift = 0;
        recentError = 0;
        firstProduct = barrier.MeanProduct();
        filter.Begin();
        work.Jacobian.Update(Point);
        work.Jacobian.SumMagnitudes(work.Scaling.Sizes, step);
        isLinear = work.System.IsAffine && !step.AsSpan(0, Point.Variables).ContainsAnyExcept(0);
    }

    /// <summary>Forgets what was measured in scales that have changed.</summary>
    public void Rescale() => filter.Begin();

    /// <summary>Factorises, and finds the step towards μ = 0. False if there is none.</summary>
    public bool Predict()
    {
        work.Progress.CountNewtonStep();
        barrier.Linearize();
        barrier.Aim(0);
        double firstRetry = lastShift > 0 ? Max(lastShift / ShiftDecay, LeastShift) : FirstShift;
        double shift = 0;
        while (!(barrier.Factor(shift, descends && !isLinear) && barrier.Solve(step)))
        {
            shift = Max(firstRetry, ShiftGrowth * shift);
            if (shift > LargestShift || work.Progress.IsInterrupted())
                return false;
        }

        IsConvex = isLinear || (shift == 0 && work.Matrix.IsConvex);
        lastShift = shift > 0 ? shift : lastShift / ShiftFading;
        return true;
    }

    /// <summary>
    /// Puts the candidate at the end of the predictor, with each unknown on its bound whose distance falls faster than its
    /// complement (Tapia's indicator). Near a solution that is not degenerate, it is that solution to second order.
    /// </summary>
    public bool Purify(KktPoint candidate)
    {
        for (int i = 0; i < Point.Size; i++)
            candidate.Z[i] = Clamp(barrier.Origin[i] + step[i], Point.Lower[i], Point.Upper[i]);

        // The relative changes of a distance and of its complement add up to −1.
        foreach (ref Bound bound in barrier.Bounds)
        {
            if (bound.DistanceChange(step) < -bound.OldDistance / 2)
                candidate.Z[bound.Unknown] = bound.Place;
        }

        return candidate.Evaluate();
    }

    /// <summary>Corrects the predictor, and moves along it. Returns the share of it that was taken, or 0 if none would do.</summary>
    public double Advance()
    {
        // The multipliers may move by a share of their own only where the residual is not what judges the step.
        bool hasOneLength = Searches ? !descends : !isLinear;
        double product = barrier.MeanProduct();
        double mu = 0;
        if (!barrier.Bounds.IsEmpty && !Correct(product, hasOneLength, out mu))
            return 0;

        double margin = Clamp(mu / Max(product, double.Epsilon), NarrowestMargin, WidestMargin);
        StepLengths lengths = barrier.LongestSteps(step, margin, hasOneLength);
        if (!Searches)
            return barrier.Move(step, lengths, margin) ? lengths.Shorter : 0;
        if (!descends)
            return SearchOnResidual(lengths.Primal, margin);

        double length = filter.Search(step, lengths, mu, margin);
        if (length > 0)
            return length;

        // The second-order term can turn a step uphill.
        barrier.Aim(mu);
        return barrier.Solve(step) ? filter.Search(step, barrier.LongestSteps(step, margin), mu, margin) : 0;
    }

    /// <summary>The scaled sum of squares of the equations, with the mean product standing for those of the bounds.</summary>
    public double Error()
    {
        (double dual, double primal) = barrier.Infeasibilities();
        double product = barrier.MeanProduct();
        return dual + primal + barrier.Bounds.Length * product * product / Max(work.Scaling.MeanEffect, firstProduct);
    }

    bool Correct(double product, bool hasOneLength, out double mu)
    {
        const double DecrementShare = 0.1;
        StepLengths predicted = barrier.LongestSteps(step, margin: 0);
        mu = correctors.ChooseMu(step, hasOneLength ? StepLengths.Both(predicted.Shorter) : predicted);
        if (Searches)
        {
            // Products that vanish long before the other equations are met would jam the steps at the bounds.
            mu = Max(mu, Min(product, DecrementShare * barrier.Decrement(step) / barrier.Bounds.Length));
            return correctors.Correct(step, mu, weight: predicted.Primal * predicted.Dual);
        }

        if (!correctors.Correct(step, mu, weight: 1))
            return false;

        correctors.Recenter(step, mu, hasOneLength);
        return true;
    }

    // Nonmonotone backtracking: a step need only stay near a fading memory of the errors before it.
    double SearchOnResidual(double length, double margin)
    {
        const int MostTries = 8;
        const double MostRise = 2;
        double error = Error();
        recentError = Max(error, (error + recentError) / 2);
        for (int tries = 0; tries < MostTries; tries++)
        {
            if (barrier.Move(step, StepLengths.Both(length), margin) && Error() < MostRise * recentError)
                return length;
            length /= 3;
        }

        barrier.Return();
        return 0;
    }
}
