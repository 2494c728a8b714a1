using QepGen.Analysis.Maps;
using QepGen.Generated;
using QepGen.Problems;

namespace QepGen.Analysis.Diagnosing;

/// <summary>Some rows, then some bounds, whose gradients ∇y g are studied together. A member is a position among them.</summary>
internal sealed class Family
{
    // Scaled with its error magnified so, an entry that is no larger than its error comes out negligible.
    const double Magnification = 1e7;
    const int Rounds = 2;

    readonly Site site;
    readonly LimitPoint limit;

    // The change of the gradients over the error of the limit point, magnified; null if they are constant.
    readonly LinearMap? blur;

    public Family(Site site, LimitPoint limit, int[] rows, int[] bounds)
    {
        (this.site, this.limit, Rows, Bounds) = (site, limit, rows, bounds);
        HashSet<int> violated = [.. site.ViolatedRows];

        // Of the two inequalities that make an equality, only one is violated.
        IsSigned =
        [
            .. rows.Select(row => !site.System.IsEquality[row] || violated.Contains(row)),
            .. bounds.Select(j => !site.IsFixed(j)),
        ];
        Signs = [.. rows.Select(row => violated.Contains(row) && site.Value(row) < 0 ? -1 : 1)];
        AtLimit = At(site.System, limit.X);
        if (
            !Enumerable.Range(0, rows.Length).All(IsConstant)
            && At(site.System, limit.Blurred) is { IsFinite: true } blurred
        )
            blur = blurred.Combined(Magnification, AtLimit, -Magnification);
    }

    public int[] Rows { get; }

    public int[] Bounds { get; }

    public int Count => IsSigned.Length;

    /// <summary>Whether a member's weight must not be negative.</summary>
    public bool[] IsSigned { get; }

    /// <summary>The rows' gradients at the limit point, unscaled.</summary>
    public LinearMap AtLimit { get; }

    double[] Signs { get; }

    /// <summary>Whether a member's gradient is the same at all (x, y).</summary>
    public bool IsConstant(int member) =>
        member >= Rows.Length || site.Is(Rows[member], ConstraintForms.MovingRightHandSide);

    /// <summary>The rows' gradients at a point of the model, or at (y, x) in the model with those apart.</summary>
    public LinearMap At(KktSystem system, double[] point)
    {
        site.Token.ThrowIfCancellationRequested();
        system.Evaluate(point);
        system.Differentiate(0, new double[system.Rows]);
        return LinearMap.Of(system, site.Variables, [.. Rows.Select(row => system.Variables + row)]);
    }

    /// <summary>The change of Σ weight × gradient over the error of the limit point.</summary>
    public double[] Blur(double[] weights) =>
        blur is null ? [] : Array.ConvertAll(blur.Apply(weights), entry => entry / Magnification);

    /// <summary>The gradients at the limit point, scaled so that no unit of a row or of a variable matters.</summary>
    public Gradients Scale()
    {
        Gradients plain = Scale(AtLimit, Norms.Ones(site.X.Length));
        if (Tiny(plain) == 0)
            return plain;

        // Further away, no entry is tiny merely because it vanishes at the point.
        Gradients other = Scale(AtLimit, GeometricScaling.OfOutputs(At(site.System, limit.Far)));
        return Tiny(other) < Tiny(plain) ? other : plain;

        static int Tiny(Gradients scaled) => scaled.Map.Values.Count(entry => !(Math.Abs(entry) > 1e-3));
    }

    /// <summary>Scales gradients by their lengths.</summary>
    /// <param name="gradients">From <see cref="At"/>.</param>
    /// <param name="first">The variables' scales to begin with.</param>
    /// <param name="keepsFirst">Whether those must stay, where they are not 0.</param>
    /// <param name="beside">Gradients somewhere else, beside which these may be mere rounding.</param>
    public Gradients Scale(LinearMap gradients, double[] first, bool keepsFirst = false, LinearMap? beside = null)
    {
        List<LinearMap> forward = [gradients];
        if (blur is not null)
            forward.Add(blur);
        if (beside is not null)
            forward.Add(beside.Combined(1e-3, gradients, -1e-3));
        LinearMap[] backward = [.. forward.Select(map => map.Transposed)];
        double[] variables = first,
            members = Norms.Inverses(Norms.OfRows(backward, variables));
        for (int round = 0; round < (keepsFirst ? 1 : Rounds); round++)
        {
            variables =
            [
                .. Norms
                    .Inverses(Norms.OfRows(forward, members))
                    .Select((found, j) => keepsFirst && first[j] > 0 ? first[j] : found),
            ];
            members = Norms.Inverses(Norms.OfRows(backward, variables));
        }
        members = Norms.Times(members, Signs);
        LinearMap map = gradients
            .Scaled(variables, members)
            .Widened([.. Bounds.Select(j => (j, (double)site.Side(j)))]);
        return new(this, map, variables, [.. members, .. Bounds.Select(j => 1 / variables[j])], site.Token);
    }
}
