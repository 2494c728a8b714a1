using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace QepGen;

/// <summary>The distinct equilibria that <c>FindAll</c> reached, ordered by their first variable, then their second, and so on.</summary>
[SuppressMessage("Naming", "CA1710", Justification = "The plural says that it is a collection.")]
public sealed class Equilibria : IReadOnlyList<Solution>
{
    readonly Solution[] solutions;

    internal Equilibria(Solution[] solutions) => this.solutions = solutions;

    /// <inheritdoc/>
    public int Count => solutions.Length;

    /// <summary>
    /// Whether one of them had other KKT points beside it at every small distance tried, as on a curve or a face of equilibria.
    /// The list is then a sample, and grows with the starts.
    /// </summary>
    public bool SeemsContinuum { get; internal init; }

    /// <summary>The distinct KKT points at which <c>Verify</c> found a better response: saddles, maxima and merely local optima.</summary>
    public IReadOnlyList<Solution> Refuted { get; internal init; } = [];

    /// <summary>What was found, and how far to trust that it is all.</summary>
    public string Message { get; internal init; } = "";

    /// <inheritdoc/>
    public Solution this[int index] => solutions[index];

    /// <inheritdoc/>
    public IEnumerator<Solution> GetEnumerator() => ((IEnumerable<Solution>)solutions).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The <see cref="Message"/>.</summary>
    public override string ToString() => Message;
}
