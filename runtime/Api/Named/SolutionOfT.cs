using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;
using QepGen.Derivatives.Layouts;
using QepGen.Generated;
using QepGen.Problems;

namespace QepGen;

/// <summary>What a solve found, for a model whose point is the user's own type.</summary>
/// <typeparam name="T">The type of the point.</typeparam>
public sealed class Solution<T> : Solution
{
    StrongBox<T>? value;
    StrongBox<T>? reducedCosts;

    internal Solution(KktSystem system)
        : base(system) { }

    /// <summary>
    /// The answer, or the best point reached. It is made from <see cref="Solution.X"/> when first read after a solve, and is yours to
    /// keep: a later solve does not change it, and changing it does not change the solution.
    /// </summary>
    public T Value => (value ??= new(Point.Make(X))).Value!;

    /// <inheritdoc cref="Solution.ReducedCosts"/>
    [JsonIgnore]
    public new T ReducedCosts => (reducedCosts ??= new(Point.Make(Snapshot.ReducedCosts))).Value!;

    // It goes with the names, since a solver of another instance of the model may have solved into this solution.
    NamedPoint<T> Point => (NamedPoint<T>)((ModelNames)Names).Point!;

    private protected override void ForgetReadings()
    {
        base.ForgetReadings();
        value = null;
        reducedCosts = null;
    }
}
