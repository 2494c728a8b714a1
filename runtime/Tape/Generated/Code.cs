using System.ComponentModel;

namespace QepGen.Generated;

/// <summary>
/// Writes the values and derivatives of the instances from <paramref name="first"/> up to <paramref name="end"/>.
/// A family's instances are numbered with the last index running fastest. Any other kernel has the one instance 0, and may serve several methods.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate void Kernel(Evaluation evaluation, int first, int end);

/// <summary>A model's derivative code: <paramref name="describe"/> says what each number is that the <paramref name="kernels"/> write.</summary>
/// <param name="describe">Walks the kernels in order. It depends on data, never on the point.</param>
/// <param name="kernels">Those of aggregates come before those that read them.</param>
/// <param name="readsData">False when <paramref name="describe"/> says the same every time.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Code(Action<Pattern> describe, Kernel[] kernels, bool readsData)
{
    internal Action<Pattern> Describe => describe;

    internal Kernel[] Kernels => kernels;

    internal bool ReadsData => readsData;

    /// <summary>False only if no value or derivative depends on a comparison on the point.</summary>
    public bool HasBranches { get; init; } = true;
}
