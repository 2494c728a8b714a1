using System.Runtime.CompilerServices;
using QepGen.Derivatives.Layouts;
using QepGen.Derivatives.Programs;
using QepGen.Numerics;
using QepGen.Tape;

namespace QepGen.Derivatives.Assembly;

/// <summary>
/// Turns sums of products of slots into instructions, each in the program that has to run least often. One sum is open at a
/// time: <see cref="Add"/> gives it terms, and <see cref="CloseSum"/> or <see cref="StoreSum"/> ends it.
/// </summary>
internal sealed class ProgramBuilder
{
    // Each addition waits for the one before, so a sum of more terms than this is spread over a few partial sums.
    const int LongSum = 24;
    const int PartialSums = 4;

    const int BindingTimes = (int)BindingTime.Point + 1;

    readonly BlockList<BindingTime> bindingTimes = new();
    readonly FlatList<Product> terms = new();
    readonly RecentProducts recentProducts;
    readonly Draft byData = new();
    readonly Draft byWeight = new();
    readonly Draft byPoint = new();

    public ProgramBuilder(Layout layout, Slots slots)
    {
        AddSlotsUpTo(Slots.Weight, BindingTime.Data);
        AddSlotsUpTo(Slots.FirstWritten, BindingTime.Weight);
        AddSlotsUpTo(Slots.FirstWritten + layout.WrittenByAggregates, BindingTime.Aggregates);
        AddSlotsUpTo(slots.FirstConstant, BindingTime.Point);
        AddSlotsUpTo(slots.FirstMultiplier, BindingTime.Data);
        AddSlotsUpTo(slots.FirstDerived, BindingTime.Point);
        recentProducts = new(aggregates: layout.Results - layout.Outputs);
    }

    /// <summary>The program that runs when the data have changed.</summary>
    public StraightLineProgram FinishDataProgram() => byData.Finish();

    /// <summary>The program that runs when the data or the goal's weight have changed.</summary>
    public StraightLineProgram FinishWeightProgram() => byWeight.Finish();

    /// <summary>The instructions since the last call that depend on the point or the multipliers.</summary>
    public StraightLineProgram FinishPointProgram()
    {
        StraightLineProgram program = byPoint.Finish();
        byPoint.Intermediates.Clear();
        byPoint.Stores.Clear();

        // A later program may run without this one, so it must not count on its products.
        recentProducts.Clear();
        return program;
    }

    /// <summary>Adds left × right to the sum that is open.</summary>
    public void Add(int left, int right = Slots.One)
    {
        if (left == Slots.Zero || right == Slots.Zero)
            return;

        // A factor of 1 always stands on the right.
        terms.Add(left == Slots.One ? new(right, left) : new(left, right));
    }

    /// <summary>Closes the sum and returns its slot, which may be one that exists already.</summary>
    public int CloseSum()
    {
        if (terms.Count == 1 && terms[0].Right == Slots.One)
            return terms.Pop().Left;
        return Emit(EmitAllButLast());
    }

    /// <summary>Closes the sum as a result.</summary>
    /// <param name="index">Its place among the results.</param>
    /// <param name="isKept">Whether the results are kept between runs, so that one need be stored only when it changes.</param>
    public void StoreSum(int index, bool isKept)
    {
        MultiplyAdd last = EmitAllButLast();
        Draft draft = isKept && last.BindingTime <= BindingTime.Weight ? byWeight : byPoint;
        draft.Stores.Add(new(index, last.Term.Left, last.Term.Right, last.Addend));
    }

    /// <summary>The slot of left × right. It leaves the open sum alone.</summary>
    public int Multiply(int left, int right)
    {
        if (left == Slots.One)
            return right;
        if (right == Slots.One)
            return left;

        var term = new Product(left, right);
        if (recentProducts.TryFind(term, out int slot))
            return slot;
        slot = Append(new(term, Slots.Zero, BindingTimeOf(term), overwritesAddend: false));
        recentProducts.Add(term, slot);
        return slot;
    }

    /// <summary>Two factors in place of three. The two that change least are multiplied: seldom, or once for many readers.</summary>
    public Product Reduce(int first, int second, int third)
    {
        if (third == Slots.One)
            return new(first, second);
        if (first == Slots.One || second == Slots.One)
            return new(Multiply(first, second), third);

        bool isFirstLater = bindingTimes[first] > bindingTimes[second];
        int earlier = isFirstLater ? second : first;
        int later = isFirstLater ? first : second;
        if (bindingTimes[later] > bindingTimes[third])
            return new(Multiply(earlier, third), later);
        return new(Multiply(earlier, later), third);
    }

    /// <summary>Whether a value depends on the point or the multipliers.</summary>
    public bool Varies(int slot) => bindingTimes[slot] >= BindingTime.Aggregates;

    /// <summary>For each slot, whether a 0 in it is strong: one that is gated, a multiplier, or independent of the point.</summary>
    public bool[] FindStrongSlots(Layout layout, Recording recording, Slots slots)
    {
        bool[] isStrong = new bool[bindingTimes.Count];
        for (int slot = 0; slot < isStrong.Length; slot++)
            isStrong[slot] = !Varies(slot);
        for (int slot = slots.FirstMultiplier; slot < slots.FirstDerived; slot++)
            isStrong[slot] = true;
        if (!layout.HasGatedDerivatives)
            return isStrong;

        var tape = new TapeCursor(recording.Tokens);
        while (tape.MoveNext())
        {
            if (tape.Token.IsGated)
                isStrong[slots.Of(in tape)] = true;
        }
        return isStrong;
    }

    void AddSlotsUpTo(int end, BindingTime bindingTime)
    {
        while (bindingTimes.Count < end)
            bindingTimes.Add(bindingTime);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    BindingTime BindingTimeOf(Product term) =>
        (BindingTime)Math.Max((byte)bindingTimes[term.Left], (byte)bindingTimes[term.Right]);

    /// <summary>Closes the sum, and leaves its last multiply-add to the caller, who knows where it goes.</summary>
    MultiplyAdd EmitAllButLast()
    {
        if (terms.Count > LongSum)
            ReplaceByPartialSums();
        Span<Product> all = terms.Span;
        terms.Count = 0;
        if (all.IsEmpty)
            return new(new(Slots.Zero, Slots.One), Slots.Zero, BindingTime.Data, overwritesAddend: false);

        if (all.Length > 1)
            SortByRank(all);
        var last = new MultiplyAdd(all[0], Slots.Zero, BindingTimeOf(all[0]), overwritesAddend: false);
        for (int k = 1; k < all.Length; k++)
        {
            // A slot that this sum has made can be reused, unless it belongs to a program that runs less often.
            BindingTime bindingTime = BindingTimeOf(all[k]);
            bool overwrites = !last.IsCopy && last.BindingTime == bindingTime;
            last = new(all[k], Emit(last), bindingTime, overwrites);
        }
        return last;
    }

    // The terms that change least go first, so that their sum is seldom computed. Among equals, those without a product go
    // first, since the first of all then needs no instruction. It is a stable insertion sort, for the sums are short.
    void SortByRank(Span<Product> all)
    {
        for (int k = 1; k < all.Length; k++)
        {
            Product term = all[k];
            int rank = Rank(term);
            int place = k;
            for (; place > 0 && Rank(all[place - 1]) > rank; place--)
                all[place] = all[place - 1];
            all[place] = term;
        }
    }

    int Rank(Product term) => 2 * (int)BindingTimeOf(term) + (term.Right == Slots.One ? 0 : 1);

    void ReplaceByPartialSums()
    {
        // Each partial sum starts at slot 0, which holds 0.
        Span<int> sums = stackalloc int[BindingTimes * PartialSums];
        sums.Clear();
        for (int k = 0; k < terms.Count; k++)
        {
            BindingTime bindingTime = BindingTimeOf(terms[k]);
            ref int sum = ref sums[(int)bindingTime * PartialSums + k % PartialSums];
            sum = Append(new(terms[k], sum, bindingTime, overwritesAddend: sum != Slots.Zero));
        }
        terms.Count = 0;
        foreach (int sum in sums)
            Add(sum);
    }

    /// <summary>Returns the slot of the result. A mere copy needs no instruction.</summary>
    int Emit(MultiplyAdd operation) => operation.IsCopy ? operation.Term.Left : Append(operation);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    int Append(MultiplyAdd operation)
    {
        int slot = operation.OverwritesAddend ? operation.Addend : bindingTimes.Add(operation.BindingTime);
        Draft draft = operation.BindingTime switch
        {
            BindingTime.Data => byData,
            BindingTime.Weight => byWeight,
            _ => byPoint,
        };
        draft.Intermediates.Add(new(slot, operation.Term.Left, operation.Term.Right, operation.Addend));
        return slot;
    }

    /// <summary>An instruction that has no target yet.</summary>
    readonly struct MultiplyAdd(Product term, int addend, BindingTime bindingTime, bool overwritesAddend)
    {
        public readonly Product Term = term;
        public readonly int Addend = addend;
        public readonly BindingTime BindingTime = bindingTime;
        public readonly bool OverwritesAddend = overwritesAddend;

        public bool IsCopy => Term.Right == Slots.One && Addend == Slots.Zero;
    }

    sealed class Draft
    {
        public readonly InstructionList Intermediates = new(writesValues: true);
        public readonly InstructionList Stores = new(writesValues: false);

        public StraightLineProgram Finish() => new(Intermediates, Stores);
    }
}
