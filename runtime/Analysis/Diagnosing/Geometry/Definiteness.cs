using QepGen.Analysis.Operators;
using QepGen.LinearAlgebra.Iterative;
using QepGen.LinearAlgebra.Sparse;
using QepGen.Numerics;

namespace QepGen.Analysis.Diagnosing;

/// <summary>The sign of a quadratic form.</summary>
internal enum FormSign
{
    Unknown,
    Definite,
    Semidefinite,
    Indefinite,
}

/// <summary>
/// The sign of dᵀMd. Conjugate gradients on the symmetric part meet a direction of negative curvature if there is one, since
/// until they do, no part of the residual along a negative eigenvalue can shrink; so their convergence shows that there is none.
/// </summary>
internal sealed class Definiteness
{
    // Scaled eigenvalues of at most this size count as 0.
    const double ZeroEigenvalue = 1e-9;

    // An entry this small beside the reference matrix is scaled like a 0.
    const double ReferenceWeight = 1e-5;

    const double ConvergedResidual = 1e-7;
    const int StepsBeforeFactoring = 150;
    const int MostSteps = 1500;

    readonly LinearMap matrix;
    readonly LinearMap symmetricPart;
    readonly double[] scales;
    readonly CancellationToken cancellationToken;

    /// <param name="matrix">M.</param>
    /// <param name="reference">A matrix whose terms may have cancelled in M, so that what is tiny beside it is rounding.</param>
    /// <param name="cancellationToken">Throws.</param>
    public Definiteness(LinearMap matrix, LinearMap? reference, CancellationToken cancellationToken)
    {
        this.matrix = matrix;
        this.cancellationToken = cancellationToken;
        List<LinearMap> terms = [matrix, matrix.Transposed];
        if (reference is { IsFinite: true })
            terms.Add(reference.Scaled(Dense.Filled(reference.Outputs, ReferenceWeight), Dense.Ones(reference.Inputs)));
        scales = RuizScaling.Of(terms);
        symmetricPart = MapAlgebra.Sum(0.5, matrix, 0.5, matrix.Transposed).Scaled(scales, scales);
        Sign = matrix.IsFinite ? FindSign() : FormSign.Unknown;
    }

    public FormSign Sign { get; }

    /// <summary>Where the form is indefinite, a unit vector with dᵀMd &lt; 0.</summary>
    public double[] Witness { get; private set; } = [];

    public double Curvature(double[] direction) => Vectors.Dot(direction, matrix.Apply(direction));

    FormSign FindSign()
    {
        if (IsPositive(-ZeroEigenvalue) == true)
            return FormSign.Definite;
        if (Witness.Length == 0 && IsPositive(ZeroEigenvalue) == true)
            return FormSign.Semidefinite;
        return Witness.Length > 0 ? FormSign.Indefinite : FormSign.Unknown;
    }

    /// <summary>Whether the scaled symmetric part, plus the shift, is positive definite; null if nothing tells.</summary>
    bool? IsPositive(double shift) =>
        TestByIteration(shift, StepsBeforeFactoring) ?? TestByPivots(shift) ?? TestByIteration(shift, MostSteps);

    bool? TestByIteration(double shift, int mostSteps)
    {
        double[] input = new double[scales.Length];
        double[] image = new double[scales.Length];
        double[] right = Dense.Create(scales.Length, k => Vectors.Scatter(3, k));
        var iteration = new ConjugateGradients(scales.Length, Multiply, () =>
            cancellationToken.IsCancellationRequested
        );
        CgEnding ending = iteration.Solve(right, ConvergedResidual / Math.Max(1, Dense.Norm(right)), mostSteps);
        cancellationToken.ThrowIfCancellationRequested();
        if (ending == CgEnding.NegativeCurvature)
            KeepIfWitness(iteration.Direction.ToArray());
        return ending == CgEnding.Unfinished ? null : ending == CgEnding.Converged;

        void Multiply(ReadOnlySpan<double> vector, Span<double> product)
        {
            vector.CopyTo(input);
            symmetricPart.Apply(input, image).CopyTo(product);
            Vectors.AddMultiple(product, shift, vector);
        }
    }

    void KeepIfWitness(double[] direction)
    {
        double rayleighQuotient =
            Vectors.Dot(direction, symmetricPart.Apply(direction)) / Vectors.Dot(direction, direction);
        if (!(rayleighQuotient <= -ZeroEigenvalue))
            return;
        double[] unscaled = Dense.Times(scales, direction);
        Witness = Dense.Times(1 / Dense.Norm(unscaled), unscaled);
    }

    /// <summary>The matrix of a mesh takes too many steps, but its pivots tell. Only a yes is given, as a no needs a witness.</summary>
    bool? TestByPivots(double shift)
    {
        if (symmetricPart.Lifts > 0)
            return null;
        var lu = new SparseLu(new SparsePattern(symmetricPart.Starts, symmetricPart.Sources))
        {
            Interrupted = () => cancellationToken.IsCancellationRequested,
        };
        bool isFactored = lu.Factor(
            symmetricPart.Values,
            Dense.Filled(scales.Length, shift),
            Dense.Filled(scales.Length, true)
        );
        return isFactored && lu.NegativePivots == 0 ? true : null;
    }
}
