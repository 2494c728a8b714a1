using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace QepGen;

/// <summary>The distinct equilibria that <c>FindAll</c> reached, for a model whose point is the user's own type.</summary>
/// <remarks>It converts to <see cref="Equilibria"/>. Were it derived from that, LINQ could not infer the type of its elements.</remarks>
/// <typeparam name="T">The type of the point.</typeparam>
[SuppressMessage("Naming", "CA1710", Justification = "The plural says that it is a collection.")]
public sealed class Equilibria<T> : IReadOnlyList<Solution<T>>
{
    readonly Solution<T>[] solutions;

    internal Equilibria(Equilibria flat, Func<Solution, Solution<T>> convert)
    {
        solutions = [.. flat.Select(convert)];
        Refuted = [.. flat.Refuted.Select(convert)];
        SeemsContinuum = flat.SeemsContinuum;
        Message = flat.Message;
    }

    /// <inheritdoc/>
    public int Count => solutions.Length;

    /// <inheritdoc cref="Equilibria.SeemsContinuum"/>
    public bool SeemsContinuum { get; }

    /// <inheritdoc cref="Equilibria.Refuted"/>
    public IReadOnlyList<Solution<T>> Refuted { get; }

    /// <inheritdoc cref="Equilibria.Message"/>
    public string Message { get; }

    /// <inheritdoc/>
    public Solution<T> this[int index] => solutions[index];

    /// <summary>The same solutions, for code that serves any model.</summary>
    public static implicit operator Equilibria(Equilibria<T> named) =>
        new([.. named])
        {
            SeemsContinuum = named.SeemsContinuum,
            Refuted = named.Refuted,
            Message = named.Message,
        };

    /// <inheritdoc/>
    public IEnumerator<Solution<T>> GetEnumerator() => ((IEnumerable<Solution<T>>)solutions).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The <see cref="Message"/>.</summary>
    public override string ToString() => Message;
}
