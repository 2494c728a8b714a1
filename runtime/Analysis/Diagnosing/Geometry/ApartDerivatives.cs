using QepGen.Analysis.Decoupling;
using QepGen.Analysis.Maps;
using QepGen.Derivatives;
using QepGen.Derivatives.Slicing;

namespace QepGen.Analysis.Diagnosing;

/// <summary>The model over (y, x), for the derivatives by one of them alone.</summary>
internal sealed class ApartDerivatives
{
    readonly Site site;

    ApartDerivatives(Site site, ModelSystem system) =>
        (this.site, System, Moving) = (site, system, [.. site.Variables.Where(j => !site.IsFixed(j))]);

    public ModelSystem System { get; }

    /// <summary>The variables that their bounds do not fix.</summary>
    public int[] Moving { get; }

    /// <summary>Null if it would be much larger than the model, as when each of many players changes a long non-linear sum.</summary>
    public static ApartDerivatives? Of(Site site)
    {
        if (IsTooLarge(site.System))
            return null;
        try
        {
            var system = new ModelSystem(new ApartModel(site.System).Model);
            system.Refresh();
            return new(site, system);
        }
        catch (InsufficientMemoryException)
        {
            return null;
        }
    }

    /// <summary>Differentiates w ∇y f + Σ λᵢ ∇y gᵢ at y = x, for the blocks below.</summary>
    public void Differentiate(double goalWeight, double[] multipliers)
    {
        System.Evaluate([.. site.X, .. site.X]);
        System.Differentiate(goalWeight, multipliers);
    }

    public LinearMap ByX() => LinearMap.Of(System, Moving, Shifted(Moving, site.X.Length));

    public LinearMap ByY() => LinearMap.Of(System, Moving, Moving);

    /// <summary>Σ ∇y gᵢ (∇x gᵢ)ᵀ over some rows.</summary>
    public LinearMap OuterProducts(int[] rows)
    {
        int[] unknowns = Shifted(rows, System.Variables);
        return LinearMap
            .Of(System, Moving, unknowns)
            .After(LinearMap.Of(System, unknowns, Shifted(Moving, site.X.Length)));
    }

    static int[] Shifted(int[] indices, int offset) => [.. indices.Select(index => offset + index)];

    static bool IsTooLarge(ModelSystem system)
    {
        var catalog = new Catalog(system.Layout, system.Reader.Recording);
        var excerpt = new Excerpt(catalog);
        long budget = 20L * catalog.Recording.Tokens.Length + (1 << 22);
        for (int player = 0; player < system.Layout.Players && budget >= 0; player++)
        {
            excerpt.Select(player, withSharedRows: false);
            foreach (Part part in excerpt.Parts.Span)
                budget -= part.Item < 0 ? catalog.TokensOf(part.Unit).Length : 1 + part.EndTerm - part.FirstTerm;
        }
        return budget < 0;
    }
}
