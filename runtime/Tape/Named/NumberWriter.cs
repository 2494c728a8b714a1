namespace QepGen.Tape;

/// <summary>Hands out numbers in the order of the variables, and knows which objects may be overwritten with them.</summary>
internal ref struct NumberWriter
{
    readonly ReadOnlySpan<double> numbers;
    readonly List<object>? owned;
    int nextNumber;
    int nextObject;

    /// <param name="numbers">The numbers; empty for the positions 0, 1, 2 and so on.</param>
    /// <param name="owned">
    /// The objects of the value last written, in order, if it is to be used again. The user's code may since have put an array of its
    /// own into that value, which must be left alone.
    /// </param>
    public NumberWriter(ReadOnlySpan<double> numbers, List<object>? owned = null)
    {
        this.numbers = numbers;
        this.owned = owned;
    }

    public double Next()
    {
        int position = nextNumber++;
        return numbers.IsEmpty ? position : numbers[position];
    }

    public void Fill(Span<double> block)
    {
        if (numbers.IsEmpty)
        {
            for (int k = 0; k < block.Length; k++)
                block[k] = nextNumber + k;
        }
        else
        {
            numbers.Slice(nextNumber, block.Length).CopyTo(block);
        }
        nextNumber += block.Length;
    }

    /// <summary>Whether it is the object that was made for the next place.</summary>
    public readonly bool Owns(object? old) => nextObject < owned?.Count && ReferenceEquals(owned[nextObject], old);

    /// <summary>Notes the object for the next place.</summary>
    public void Keep(object holder)
    {
        if (nextObject < owned?.Count)
            owned[nextObject] = holder;
        else
            owned?.Add(holder);
        nextObject++;
    }
}
