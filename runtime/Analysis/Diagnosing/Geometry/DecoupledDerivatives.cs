using QepGen.Analysis.Decoupling;
using QepGen.Analysis.Operators;
using QepGen.Derivatives;
using QepGen.Derivatives.Slicing;

namespace QepGen.Analysis.Diagnosing;

/// <summary>The model over (y, x), for the derivatives by one of them alone.</summary>
internal sealed class DecoupledDerivatives
{
    // Its tape may be this many times as long as the model's, and this much more.
    const long MostGrowth = 20;
    const long FreeTokens = 1 << 22;

    readonly double[] pair;

    // The positions in y and in x of the variables that their bounds do not fix.
    readonly int[] movingY;
    readonly int[] movingX;

    DecoupledDerivatives(DiagnosedPoint point, ModelSystem system)
    {
        System = system;
        pair = [.. point.X, .. point.X];
        movingY = [.. point.Variables.Where(j => !point.IsFixed(j))];
        movingX = Array.ConvertAll(movingY, j => point.X.Length + j);
    }

    public ModelSystem System { get; }

    /// <summary>Null if it would be much larger than the model, as when each of many players changes a long non-linear sum.</summary>
    public static DecoupledDerivatives? Of(DiagnosedPoint point)
    {
        if (IsTooLarge(point.System))
            return null;
        try
        {
            var system = new ModelSystem(new DecoupledModel(point.System).Model);
            system.Refresh();
            return new DecoupledDerivatives(point, system);
        }
        catch (InsufficientMemoryException)
        {
            return null;
        }
    }

    /// <summary>Differentiates w ∇y f + Σ λᵢ ∇y gᵢ at y = x, for the blocks below.</summary>
    public void Differentiate(double goalWeight, double[] multipliers)
    {
        System.Evaluate(pair);
        System.Differentiate(goalWeight, multipliers);
    }

    public LinearMap ByX() => System.Block(movingY, movingX);

    public LinearMap ByY() => System.Block(movingY, movingY);

    /// <summary>Σ ∇y gᵢ (∇x gᵢ)ᵀ over some rows.</summary>
    public LinearMap OuterProducts(int[] rows)
    {
        int[] unknowns = System.UnknownsOf(rows);
        return System.Block(movingY, unknowns).After(System.Block(unknowns, movingX));
    }

    static bool IsTooLarge(ModelSystem system)
    {
        var tapeIndex = new TapeIndex(system.Layout, system.Recorder.Recording);
        var slice = new Slice(tapeIndex);
        long budget = MostGrowth * tapeIndex.Recording.Tokens.Length + FreeTokens;
        for (int player = 0; player < system.Layout.Players && budget >= 0; player++)
        {
            slice.Select(player, withSharedRows: false);
            foreach (Part part in slice.Parts.Span)
                budget -= part.Result < 0 ? tapeIndex.TokensOf(part.Unit).Length : 1 + part.EndTerm - part.FirstTerm;
        }
        return budget < 0;
    }
}
