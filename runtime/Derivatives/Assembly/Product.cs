namespace QepGen.Derivatives.Assembly;

/// <summary>The product of the values in two slots.</summary>
internal readonly struct Product(int left, int right)
{
    public readonly int Left = left;
    public readonly int Right = right;
}
