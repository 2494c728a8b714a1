using System.ComponentModel;
using QepGen.Tape;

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

    /// <summary>The point as the user's own type; null for a flat span.</summary>
    public NamedPoint? Point { get; init; }

    /// <summary>For each method, the set behind each index, or null for a plain count. It is empty if no method has one.</summary>
    public IndexSet?[][] Keys { get; init; } = [];

    /// <summary>Who chooses each member of the <see cref="Point"/>, or is its condition.</summary>
    public Choice[] Choices { get; init; } = [];

    /// <summary>The user's <c>[Bounds]</c> method, whichever type it takes.</summary>
    internal Delegate? BoundsMethod => Bounds ?? Point?.BoundsMethod;

    /// <summary>Reads the <see cref="Point"/>, and the keys that its conditions take, unless that has been done.</summary>
    internal void OpenPoint()
    {
        if (Point is not { IsOpen: false })
            return;
        Point.Open(type);
        foreach (Choice choice in Choices)
        {
            if (methods[choice.Method] is { IsCondition: true, Indices: > 0 })
                Point.ListKeys(choice.Member, Keys[choice.Method]);
        }
    }

    /// <summary>Writes the bounds that the attributes give.</summary>
    internal void WriteDeclaredBounds(Span<double> lower, Span<double> upper)
    {
        if (Point is not null)
        {
            Point.WriteBounds(new Interval(Lower, Upper), lower, upper);
            return;
        }
        lower.Fill(Lower);
        upper.Fill(Upper);
    }

    /// <summary>A method's keys as they are now.</summary>
    internal KeyList?[] KeysOf(int method) =>
        method < Keys.Length ? Array.ConvertAll(Keys[method], set => set?.Current) : [];
}
