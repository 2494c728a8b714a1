using System.Globalization;

namespace QepGen.LinearAlgebra;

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
        if (bytes < Negligible) return;
        double available = 0.9 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes <= available - GC.GetTotalMemory(forceFullCollection: false)) return;
        double left = Math.Max(0, available - GC.GetTotalMemory(forceFullCollection: true));
        if (bytes <= left) return;
        throw new InsufficientMemoryException(string.Create(CultureInfo.InvariantCulture,
            $"{purpose} would need {bytes / Gigabyte:F1} GB of memory, and {left / Gigabyte:F1} GB is available. {advice}"));
    }
}
