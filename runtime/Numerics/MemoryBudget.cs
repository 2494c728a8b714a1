using System.Globalization;

namespace QepGen.Numerics;

/// <summary>Refuses a large allocation beforehand: where memory is overcommitted, trying it would kill the process.</summary>
internal static class MemoryBudget
{
    const double Gigabyte = 1 << 30;

    // Below this, asking the collector costs more than it can save.
    const double Negligible = 1 << 24;

    /// <param name="bytes">What is about to be allocated.</param>
    /// <param name="purpose">What needs it, as the subject of a sentence.</param>
    /// <param name="advice">What the user can do about it.</param>
    public static void Require(double bytes, string purpose, string advice)
    {
        if (Allows(bytes))
            return;
        throw new InsufficientMemoryException(
            string.Create(
                CultureInfo.InvariantCulture,
                $"{purpose} would need {bytes / Gigabyte:F1} GB of memory, and {Left(collects: false) / Gigabyte:F1} GB is available. {advice}"
            )
        );
    }

    public static bool Allows(double bytes) =>
        bytes < Negligible || bytes <= Left(collects: false) || bytes <= Left(collects: true);

    static double Left(bool collects) =>
        Math.Max(0, 0.9 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - GC.GetTotalMemory(collects));
}
