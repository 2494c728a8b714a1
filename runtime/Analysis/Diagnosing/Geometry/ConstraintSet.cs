using QepGen.Analysis.Operators;
using QepGen.Generated;
using QepGen.Problems;

namespace QepGen.Analysis.Diagnosing;

/// <summary>Some rows, then some bounds, whose gradients ∇y g are studied together. A member is a position among them.</summary>
internal sealed class ConstraintSet
{
    // Scaled with its error magnified so, an entry that is no larger than its error comes out negligible.
    const double ErrorMagnification = 1e7;

    // The same for an entry that is mere rounding beside a gradient elsewhere.
    const double ReferenceWeight = 1e-3;

    // Of two scalings, that with fewer entries below this is the better.
    const double TinyEntry = 1e-3;

    const int ScalingRounds = 2;

    readonly DiagnosedPoint point;
    readonly LimitPoint limit;

    // Of the two inequalities that make an equality only one is violated. This is −1 where that is the reversed one.
    readonly double[] signs;

    // The change of the gradients over the error of the limit point, magnified; null if they are constant.
    readonly LinearMap? uncertainty;

    public ConstraintSet(DiagnosedPoint point, LimitPoint limit, int[] rows, int[] bounds)
    {
        this.point = point;
        this.limit = limit;
        Rows = rows;
        Bounds = bounds;
        IsInequality =
        [
            .. rows.Select(row => !point.System.IsEquality[row] || !point.Scales.IsMet(row)),
            .. bounds.Select(j => !point.IsFixed(j)),
        ];
        signs = Array.ConvertAll(rows, row => !point.Scales.IsMet(row) && point.Scales.RowValues[row] < 0 ? -1.0 : 1.0);
        AtLimit = GradientsAt(point.System, limit.X);

        bool areConstant = Enumerable.Range(0, rows.Length).All(IsConstant);
        if (!areConstant && GradientsAt(point.System, limit.Perturbed) is { IsFinite: true } perturbed)
            uncertainty = MapAlgebra.Sum(ErrorMagnification, perturbed, -ErrorMagnification, AtLimit);
    }

    public int[] Rows { get; }

    public int[] Bounds { get; }

    public int Count => IsInequality.Length;

    /// <summary>Whether a member's weight must not be negative.</summary>
    public bool[] IsInequality { get; }

    /// <summary>The rows' gradients at the limit point, unscaled.</summary>
    public LinearMap AtLimit { get; }

    /// <summary>Whether a member's gradient is the same at all (x, y).</summary>
    public bool IsConstant(int member) =>
        member >= Rows.Length || point.HasForm(Rows[member], ConstraintForms.MovingRightHandSide);

    /// <summary>The rows' gradients at a point of the model, or at (y, x) in the decoupled model.</summary>
    public LinearMap GradientsAt(KktSystem system, double[] x)
    {
        point.CancellationToken.ThrowIfCancellationRequested();
        system.Evaluate(x);
        system.Differentiate(0, new double[system.Rows]);
        return system.Block(point.Variables, system.UnknownsOf(Rows));
    }

    /// <summary>The change of Σ weight × gradient over the error of the limit point.</summary>
    public double[] Uncertainty(double[] weights) =>
        uncertainty is null
            ? new double[point.X.Length]
            : Dense.Times(1 / ErrorMagnification, uncertainty.Apply(weights));

    /// <summary>The gradients at the limit point, scaled so that no unit of a row or of a variable matters.</summary>
    public GradientMatrix Scale()
    {
        GradientMatrix byLengths = Scale(AtLimit, Dense.Create(point.X.Length, point.Scales.Unit));
        if (TinyEntries(byLengths) == 0)
            return byLengths;

        // Further away, no entry is tiny merely because it vanishes at the point.
        GradientMatrix geometric = Scale(AtLimit, GeometricScaling.OfOutputs(GradientsAt(point.System, limit.Far)));
        return TinyEntries(geometric) < TinyEntries(byLengths) ? geometric : byLengths;
    }

    /// <summary>Scales gradients by their lengths.</summary>
    /// <param name="gradients">From <see cref="GradientsAt"/>.</param>
    /// <param name="first">The variables' scales to begin with.</param>
    /// <param name="keepsFirst">Whether those must stay, where they are not 0.</param>
    /// <param name="reference">Gradients somewhere else, beside which these may be mere rounding.</param>
    public GradientMatrix Scale(
        LinearMap gradients,
        double[] first,
        bool keepsFirst = false,
        LinearMap? reference = null
    )
    {
        List<LinearMap> byVariable = [gradients];
        if (uncertainty is not null)
            byVariable.Add(uncertainty);
        if (reference is not null)
            byVariable.Add(MapAlgebra.Sum(ReferenceWeight, reference, -ReferenceWeight, gradients));
        List<LinearMap> byRow = byVariable.ConvertAll(map => map.Transposed);

        double[] variableScales = first;
        double[] rowScales = RowNorms.Inverses(byRow, variableScales);
        int rounds = keepsFirst ? 1 : ScalingRounds;
        for (int round = 0; round < rounds; round++)
        {
            double[] found = RowNorms.Inverses(byVariable, rowScales);
            variableScales = Dense.Create(found.Length, j => keepsFirst && first[j] > 0 ? first[j] : found[j]);
            rowScales = RowNorms.Inverses(byRow, variableScales);
        }
        rowScales = Dense.Times(rowScales, signs);

        (int, double)[] normals = Array.ConvertAll(Bounds, j => (j, (double)point.BoundNormal(j)));
        LinearMap scaled = gradients.Scaled(variableScales, rowScales).WithUnitColumns(normals);
        double[] memberScales = [.. rowScales, .. Bounds.Select(j => 1 / variableScales[j])];
        return new GradientMatrix(this, scaled, variableScales, memberScales, point.CancellationToken);
    }

    static int TinyEntries(GradientMatrix scaled) => scaled.Map.Values.Count(entry => !(Math.Abs(entry) > TinyEntry));
}
