using System.ComponentModel;

namespace QepGen.Generated;

/// <summary>A member marked <c>[Parameter]</c>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Parameter(string name)
{
    internal string Name => name;

    /// <summary>Reads the number of its doubles; null for a <c>double</c>.</summary>
    public Func<int>? Length { get; init; }

    /// <summary>Its value as the user's own type; null for a <c>double</c> or a <c>double[]</c>.</summary>
    public NamedPoint? Point { get; init; }

    /// <summary>Where it reaches code that is not differentiated, as a sentence; null if nowhere.</summary>
    public string? Obstacle { get; init; }

    /// <summary>The name of the <c>[Bounds]</c> method, if that reads it.</summary>
    public string? ReadByBounds { get; init; }

    /// <summary>Gives the name of another member that holds the same array and that the methods read, or null.</summary>
    public Func<string?>? Alias { get; init; }

    /// <summary>The same for the <c>[Bounds]</c> method.</summary>
    public Func<string?>? AliasInBounds { get; init; }
}
