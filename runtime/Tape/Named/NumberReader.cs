namespace QepGen.Tape;

/// <summary>Collects the numbers of a value of the user's type in a flat span.</summary>
/// <param name="numbers">Takes them.</param>
/// <param name="isExact">Whether the value must have the model's shape. If not, what either of them lacks is passed over.</param>
internal ref struct NumberReader(Span<double> numbers, bool isExact)
{
    readonly Span<double> numbers = numbers;

    public readonly bool IsExact => isExact;

    public int Taken { get; private set; }

    public void Take(scoped ReadOnlySpan<double> block, int position)
    {
        block.CopyTo(numbers[position..]);
        Taken += block.Length;
    }
}
