using System.Numerics;

namespace QepGen.Derivatives.Assembly;

/// <summary>
/// The slots of products that were computed lately. Those of aggregates come up for reader after reader, among many that come
/// up once. So a product that is asked for again moves to a second table, where the others cannot displace it.
/// </summary>
internal sealed class RecentProducts
{
    const int EntriesPerAggregate = 64;
    const int FewestEntries = 16;
    const int MostEntries = 1 << 18;

    // An empty entry is 0 × 0 in slot 0, which is true.
    readonly Entry[] seenOnce;
    readonly Entry[] seenAgain;

    public RecentProducts(int aggregates)
    {
        long entries = Math.Clamp((long)EntriesPerAggregate * aggregates, FewestEntries, MostEntries);
        seenOnce = new Entry[BitOperations.RoundUpToPowerOf2((uint)entries)];
        seenAgain = new Entry[seenOnce.Length];
    }

    public bool TryFind(Product product, out int slot)
    {
        int place = PlaceOf(product);
        bool isKnown = seenAgain[place].Holds(product);
        if (!isKnown && seenOnce[place].Holds(product))
        {
            // The entry that it displaces gets a second chance.
            (seenAgain[place], seenOnce[place]) = (seenOnce[place], seenAgain[place]);
            isKnown = true;
        }
        slot = seenAgain[place].Slot;
        return isKnown;
    }

    public void Add(Product product, int slot) => seenOnce[PlaceOf(product)] = new(product, slot);

    public void Clear()
    {
        Array.Clear(seenOnce);
        Array.Clear(seenAgain);
    }

    // Multiplicative hashing, whose high bits are the well mixed ones.
    int PlaceOf(Product product)
    {
        const uint GoldenRatio = 0x9E3779B1;
        const uint Mixer = 0x85EBCA6B;
        const int DroppedBits = 14;
        uint hash = ((uint)product.Left * GoldenRatio + (uint)product.Right) * Mixer;
        return (int)(hash >> DroppedBits) & (seenOnce.Length - 1);
    }

    readonly struct Entry(Product product, int slot)
    {
        public readonly int Slot = slot;

        public bool Holds(Product other) => product.Left == other.Left && product.Right == other.Right;
    }
}
