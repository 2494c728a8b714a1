using CsCheck;

namespace QepGen.Tests.LinearAlgebra;

internal static class Seeds
{
    /// <summary>Checks a property on the same generators in every run. A failure names its seed.</summary>
    public static void Check(int count, Action<Random> property)
    {
        var seeds = new PCG(1, 2026);
        for (int k = 0; k < count; k++)
        {
            string start = new PCG(1, seeds.Next64()).ToString();
            Gen.Int.Sample(seed => property(new Random(seed)), seed: start, iter: 1, threads: 1);
        }
    }
}
