namespace QepGen.Tape;

/// <summary>Numbers the inputs of a model's nodes: x, then y, then the nodes.</summary>
internal readonly struct Inputs(int variables)
{
    /// <summary>The inputs below it are x.</summary>
    public readonly int FirstY = variables;

    public readonly int FirstNode = 2 * variables;

    public bool IsY(int input) => input >= FirstY && input < FirstNode;
}
