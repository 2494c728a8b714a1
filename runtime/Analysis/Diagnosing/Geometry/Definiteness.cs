using QepGen.Analysis.Maps;
using QepGen.LinearAlgebra.Sparse;
using QepGen.Numerics;

namespace QepGen.Analysis.Diagnosing;

internal enum Sign
{
    Unknown,
    Definite,
    Semidefinite,
    Indefinite,
}

/// <summary>
/// The sign of dᵀMd. Conjugate gradients on the symmetric part meet a direction of negative curvature if there is one, since
/// until they do, no part of the residue along a negative eigenvalue can shrink; so their convergence shows that there is none.
/// </summary>
internal sealed class Definiteness
{
    // Scaled eigenvalues within Flat of 0 count as 0.
    const double Flat = 1e-9,
        Converged = 1e-7;
    const int FirstSteps = 150,
        MostSteps = 1500;

    readonly LinearMap matrix,
        scaled;
    readonly double[] scales;
    readonly CancellationToken cancellationToken;

    /// <param name="matrix">M.</param>
    /// <param name="beside">A matrix whose terms may have cancelled in M, so that what is tiny beside it is rounding.</param>
    /// <param name="cancellationToken">Throws.</param>
    public Definiteness(LinearMap matrix, LinearMap? beside, CancellationToken cancellationToken)
    {
        (this.matrix, this.cancellationToken) = (matrix, cancellationToken);
        List<LinearMap> terms = [matrix, matrix.Transposed];
        if (beside is { IsFinite: true })
            terms.Add(beside.Scaled([.. Enumerable.Repeat(1e-5, beside.Outputs)], Norms.Ones(beside.Inputs)));
        scales = Norms.Balance(terms);
        scaled = matrix.Combined(0.5, matrix.Transposed, 0.5).Scaled(scales, scales);
        if (matrix.IsFinite)
            Sign = Decide(shift => Iterate(shift, FirstSteps) ?? Factor(shift) ?? Iterate(shift, MostSteps));
    }

    public Sign Sign { get; }

    /// <summary>Where the sign is indefinite, a unit vector with dᵀMd &lt; 0.</summary>
    public double[] Witness { get; private set; } = [];

    public double Curvature(double[] direction) => Vectors.Dot(direction, matrix.Apply(direction));

    Sign Decide(Func<double, bool?> isPositive)
    {
        if (isPositive(-Flat) == true)
            return Sign.Definite;
        if (Witness.Length == 0 && isPositive(Flat) == true)
            return Sign.Semidefinite;
        return Witness.Length > 0 ? Sign.Indefinite : Sign.Unknown;
    }

    // Whether the scaled symmetric part, plus the shift, is positive definite; null if the steps do not tell.
    bool? Iterate(double shift, int steps)
    {
        double[] residue = [.. scales.Select((_, k) => Vectors.Scatter(3, k))],
            direction = [.. residue],
            image = new double[scales.Length];
        double square = Vectors.Dot(residue, residue);
        for (int step = 0; square > Converged * Converged; step++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (step == steps)
                return null;
            Vectors.AddMultiple(scaled.Apply(direction, image), shift, direction);
            double curvature = Vectors.Dot(direction, image);
            if (!(curvature > 0))
            {
                double[] unscaled = Norms.Times(scales, direction);
                double length = Norms.Length(unscaled);
                if (curvature <= (shift - Flat) * Vectors.Dot(direction, direction))
                    Witness = [.. unscaled.Select(entry => entry / length)];
                return false;
            }
            Vectors.AddMultiple(residue, -square / curvature, image);
            double next = Vectors.Dot(residue, residue);
            for (int k = 0; k < direction.Length; k++)
                direction[k] = residue[k] + next / square * direction[k];
            square = next;
        }
        return square >= 0;
    }

    // The matrix of a mesh takes too many steps, but its pivots tell. Only a positive answer is given, as the other needs a witness.
    bool? Factor(double shift)
    {
        if (scaled.Lifts > 0)
            return null;
        var lu = new SparseLu(new(scaled.Starts, scaled.Sources))
        {
            Interrupted = () => cancellationToken.IsCancellationRequested,
        };
        return
            lu.Factor(scaled.Values, [.. scales.Select(_ => shift)], [.. scales.Select(_ => true)])
            && lu.NegativePivots == 0
            ? true
            : null;
    }
}
