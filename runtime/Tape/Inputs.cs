namespace QepGen.Tape;

/// <summary>Numbers the inputs of a model's nodes: x, then y, then the one parameter that is followed, then the nodes.</summary>
internal readonly struct Inputs(int variables)
{
    /// <summary>The inputs below it are x.</summary>
    public readonly int FirstY = variables;

    public readonly int Parameter = 2 * variables;

    public readonly int FirstNode = 2 * variables + 1;

    public bool IsY(int input) => input >= FirstY && input < Parameter;
}
