namespace QepGen.Derivatives.Assembly;

/// <summary>What a value changes with, from the rarest to the most frequent. A result has the latest of its operands'.</summary>
internal enum BindingTime : byte
{
    /// <summary>The model's data.</summary>
    Data,

    /// <summary>The data, and the weight w of the goal.</summary>
    Weight,

    /// <summary>The point, but only through the derivatives of aggregates, which many readers share.</summary>
    Aggregates,

    /// <summary>The point or the multipliers.</summary>
    Point,
}
