using QepGen.Generator.Declarations;

namespace QepGen.Generator.Analyzers;

/// <summary>A pseudo-random point of any length, within the model's constant bounds.</summary>
/// <param name="model">Has the bounds.</param>
/// <param name="seed">Tells points apart.</param>
/// <param name="scale">The typical size of an element, within a factor of ten.</param>
/// <param name="isSigned">Whether half of the elements are to be negative.</param>
internal sealed class SamplePoint(DeclaredModel model, int seed, double scale, bool isSigned)
{
    /// <summary>In a box, every fourth point keeps to the upper end.</summary>
    bool PrefersUpperEnd => seed % 4 == 3 && !double.IsInfinity(model.Lowest);

    public double this[double index]
    {
        get
        {
            ulong hash = Hash.Mix((ulong)seed, index);
            double uniform = Hash.Uniform(hash);
            double size = scale * Math.Pow(10, 2 * uniform - 1);
            double wanted = isSigned && hash % 2 == 0 ? -size : size;
            double nearUpper = model.Highest - size;
            double[] candidates =
            [
                PrefersUpperEnd ? nearUpper : wanted,
                wanted,
                -wanted,
                model.Lowest + size,
                nearUpper,
            ];
            foreach (double candidate in candidates)
            {
                if (model.Lowest < candidate && candidate < model.Highest)
                    return candidate;
            }
            return model.Lowest + uniform * (model.Highest - model.Lowest);
        }
    }
}
