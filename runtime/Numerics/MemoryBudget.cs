using System.Globalization;

namespace QepGen.Numerics;

/// <summary>Refuses a large allocation beforehand: where memory is overcommitted, trying it would kill the process.</summary>
internal static class MemoryBudget
{
    const double Gigabyte = 1 << 30;

    // Below this, asking the collector costs more than it can save.
    const double Negligible = 1 << 24;

    // The rest is left to the runtime and the system.
    const double UsableShare = 0.9;

    /// <param name="bytes">What is about to be allocated.</param>
    /// <param name="purpose">What needs it, as the subject of a sentence.</param>
    /// <param name="advice">What the user can do about it.</param>
    public static void Require(double bytes, string purpose, string advice)
    {
        if (Allows(bytes))
            return;
        double needed = bytes / Gigabyte;
        double available = Left(collects: false) / Gigabyte;
        throw new InsufficientMemoryException(
            string.Create(
                CultureInfo.InvariantCulture,
                $"{purpose} would need {needed:F1} GB of memory, and {available:F1} GB is available. {advice}"
            )
        );
    }

    /// <summary>Collects garbage only if the answer would otherwise be no.</summary>
    public static bool Allows(double bytes) =>
        bytes < Negligible || bytes <= Left(collects: false) || bytes <= Left(collects: true);

    static double Left(bool collects) =>
        Math.Max(0, UsableShare * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - GC.GetTotalMemory(collects));
}
