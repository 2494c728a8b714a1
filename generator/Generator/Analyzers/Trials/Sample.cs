using QepGen.Generator.Declarations;

namespace QepGen.Generator.Analyzers;

/// <summary>A made-up point of any length, within the model's constant bounds.</summary>
/// <param name="model">Has the bounds.</param>
/// <param name="seed">Tells points apart.</param>
/// <param name="scale">The typical size of an element, within a factor of ten.</param>
/// <param name="signed">Whether half of the elements are to be negative.</param>
internal sealed class Sample(DeclaredModel model, int seed, double scale, bool signed)
{
    public double this[double index]
    {
        get
        {
            ulong noise = Noise.Mix((ulong)seed, index);
            double share = Noise.Share(noise),
                size = scale * Math.Pow(10, 2 * share - 1),
                wanted = signed && noise % 2 == 0 ? -size : size;

            // In a box, some points keep to the upper end.
            double first = seed % 4 == 3 && !double.IsInfinity(model.Lower) ? model.Upper - size : wanted;
            foreach (double candidate in (double[])[first, wanted, -wanted, model.Lower + size, model.Upper - size])
            {
                if (model.Lower < candidate && candidate < model.Upper)
                    return candidate;
            }
            return model.Lower + share * (model.Upper - model.Lower);
        }
    }
}
