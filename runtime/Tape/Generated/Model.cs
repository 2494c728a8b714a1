using System.ComponentModel;

namespace QepGen.Generated;

/// <summary>The user's <c>[Bounds]</c> method.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate void BoundsSetter(Span<double> lower, Span<double> upper);

/// <summary>All that generated code hands to the runtime about one instance of a user's class.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class Model(Type type, Method[] methods, Code code)
{
    internal Type Type => type;

    /// <summary>In order of declaration, which numbers the rows and the players. Aggregates come last.</summary>
    internal Method[] Methods => methods;

    internal Code Code => code;

    /// <summary>The lower bound of every variable, before <see cref="Bounds"/>.</summary>
    public double Lower { get; init; } = double.NegativeInfinity;

    /// <summary>The upper bound of every variable, before <see cref="Bounds"/>.</summary>
    public double Upper { get; init; } = double.PositiveInfinity;

    /// <summary>The user's <c>[Bounds]</c> method.</summary>
    public BoundsSetter? Bounds { get; init; }

    /// <summary>The members marked <c>[Parameter]</c>.</summary>
    public Parameter[] Parameters { get; init; } = [];

    /// <summary>The same methods with the parameters as inputs too, kept apart so that a plain solve pays nothing for them.</summary>
    public Code? ByParameters { get; init; }
}
