using System.Numerics;
using QepGen.Derivatives.Reading;
using QepGen.Numerics;

namespace QepGen.Derivatives.Assembly;

/// <summary>Turns sums of products of slots into steps, each in the stage that has to run least often.</summary>
internal sealed class Arithmetic
{
    const int LongSum = 24,
        Lanes = 4,
        MostRecent = 1 << 18;

    readonly BlockList<Pace> paces = new();
    readonly Draft constant = new(),
        weighted = new();
    Draft current = new();
    readonly FlatList<(int A, int B)> terms = new();

    // Recent products, by a hash of their factors. Those of aggregates come up for reader after reader.
    readonly (int A, int B, int Slot)[] recent;

    public Arithmetic(Layout layout, Slots slots)
    {
        (int written, int aggregates) = layout.Aggregates;
        for (int slot = 0; slot < slots.FirstDerived; slot++)
        {
            paces.Add(
                slot < Slots.FirstWritten || (slot >= slots.FirstConstant && slot < slots.FirstMultiplier)
                    ? Pace.Constant
                : slot < Slots.FirstWritten + written ? Pace.Shared
                : Pace.Varying
            );
        }
        paces[Slots.Weight] = Pace.Weighted;
        recent = new (int, int, int)[
            BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(64L * aggregates, 16, MostRecent))
        ];
    }

    /// <summary>What a value changes with.</summary>
    enum Pace : byte
    {
        Constant,
        Weighted,

        /// <summary>The point, but only through the derivatives of aggregates.</summary>
        Shared,
        Varying,
    }

    /// <summary>Runs when the data have changed.</summary>
    public Stage Constant => constant.Finish();

    /// <summary>Runs when the data or the goal's weight have changed.</summary>
    public Stage Weighted => weighted.Finish();

    /// <summary>Returns the steps that depend on the point or the multipliers, since the last call.</summary>
    public Stage CloseStage()
    {
        Stage stage = current.Finish();
        current = new();
        Array.Clear(recent);
        return stage;
    }

    /// <summary>Adds a × b to the sum that is open.</summary>
    public void Add(int a, int b = Slots.One)
    {
        if (a != Slots.Zero && b != Slots.Zero)
            terms.Add(a == Slots.One ? (b, a) : (a, b));
    }

    /// <summary>Closes the sum and returns its slot.</summary>
    public int Sum()
    {
        if (terms.Count == 1 && terms[0].B == Slots.One)
            return terms.Pop().A;
        Step last = AllButLast(out Pace pace, out bool isOwn);
        return last.B == Slots.One && last.C == Slots.Zero ? last.A : Append(last, pace, isOwn);
    }

    /// <summary>Closes the sum as a result of the current stage. One that <paramref name="persists"/> is stored only when it changes.</summary>
    public void Store(int index, bool persists)
    {
        Step last = AllButLast(out Pace pace, out _);
        (persists && pace < Pace.Shared ? weighted : current).Stores.Add(last with { To = index });
    }

    /// <summary>The slot of a × b. It leaves the open sum alone.</summary>
    public int Product(int a, int b)
    {
        if (a == Slots.One)
            return b;
        if (b == Slots.One)
            return a;
        ref (int A, int B, int Slot) known = ref recent[
            (int)(((uint)a * 0x9E3779B1 + (uint)b) * 0x85EBCA6B >> 14) & (recent.Length - 1)
        ];
        if (known.A != a || known.B != b)
            known = (a, b, Append(new(0, a, b, Slots.Zero), PaceOf((a, b)), inPlace: false));
        return known.Slot;
    }

    /// <summary>Two factors in place of three. The slower two are multiplied, since that is done seldom, or once for many.</summary>
    public (int A, int B) Shorten(int a, int b, int c)
    {
        if (c == Slots.One)
            return (a, b);
        if (a == Slots.One || b == Slots.One)
            return (Product(a, b), c);
        if (paces[a] > paces[b])
            (a, b) = (b, a);
        return paces[b] > paces[c] ? (Product(a, c), b) : (Product(a, b), c);
    }

    /// <summary>Whether a value depends on the point or the multipliers.</summary>
    public bool Varies(int slot) => paces[slot] >= Pace.Shared;

    /// <summary>For <see cref="Stage.RunCarefully"/>: the gated slots, and those that do not depend on the point.</summary>
    public bool[] Absorbing(ReadOnlySpan<Token> tokens, Slots slots)
    {
        bool[] absorbs = new bool[paces.Count];
        for (int slot = 0; slot < absorbs.Length; slot++)
            absorbs[slot] = !Varies(slot);
        absorbs.AsSpan(slots.FirstMultiplier..slots.FirstDerived).Fill(true);
        int written = Slots.FirstWritten;
        foreach (Token token in tokens)
        {
            if (token.IsWritten)
                absorbs[written++] = token.IsGated;
        }
        return absorbs;
    }

    Pace PaceOf((int A, int B) term) => (Pace)Math.Max((byte)paces[term.A], (byte)paces[term.B]);

    // Slow terms go first, and within a pace those that need no product, since the first of all needs no step.
    Step AllButLast(out Pace pace, out bool isOwn)
    {
        if (terms.Count > LongSum)
            Fold();
        Span<(int A, int B)> all = terms.Span;
        (terms.Count, pace, isOwn) = (0, Pace.Constant, false);
        if (all.Length == 0)
            return new(0, Slots.Zero, Slots.One, Slots.Zero);
        if (all.Length == 1)
        {
            pace = PaceOf(all[0]);
            return new(0, all[0].A, all[0].B, Slots.Zero);
        }

        int ranks = 0,
            left = all.Length,
            sum = Slots.Zero,
            own = -1;
        foreach ((int, int) term in all)
            ranks |= 1 << Rank(term);
        for (int rank = 0; ; rank++)
        {
            if ((ranks >> rank & 1) == 0)
                continue;
            pace = (Pace)(rank / 2);
            foreach ((int A, int B) term in all)
            {
                if (Rank(term) != rank)
                    continue;
                var step = new Step(0, term.A, term.B, sum);
                isOwn = sum == own && paces[own] == pace;
                if (--left == 0)
                    return step;
                sum = sum == Slots.Zero && term.B == Slots.One ? term.A : own = Append(step, pace, isOwn);
            }
        }
    }

    // Each step of a sum waits for the one before, so a long one is spread over a few partial sums for each pace.
    void Fold()
    {
        Span<int> lanes = stackalloc int[((int)Pace.Varying + 1) * Lanes];
        lanes.Clear();
        for (int k = 0; k < terms.Count; k++)
        {
            Pace pace = PaceOf(terms[k]);
            ref int lane = ref lanes[(int)pace * Lanes + k % Lanes];
            lane = Append(new(0, terms[k].A, terms[k].B, lane), pace, inPlace: lane != Slots.Zero);
        }
        terms.Count = 0;
        foreach (int lane in lanes)
            Add(lane);
    }

    int Rank((int A, int B) term) => 2 * (int)PaceOf(term) + (term.B == Slots.One ? 0 : 1);

    int Append(Step step, Pace pace, bool inPlace)
    {
        int slot = inPlace ? step.C : paces.Add(pace);
        (
            pace == Pace.Constant ? constant
            : pace == Pace.Weighted ? weighted
            : current
        ).Inner.Add(step with { To = slot });
        return slot;
    }

    sealed class Draft
    {
        public BlockList<Step> Inner { get; } = new();

        public BlockList<Step> Stores { get; } = new();

        public Stage Finish() => new(Inner.ToBlocks(), Stores.ToBlocks());
    }
}
