namespace QepGen.Derivatives.Programs;

/// <summary>A multiply-add: targets[Target] = values[Left] × values[Right] + values[Addend].</summary>
internal readonly struct Instruction(int target, int left, int right, int addend)
{
    public readonly int Target = target;
    public readonly int Left = left;
    public readonly int Right = right;
    public readonly int Addend = addend;
}
