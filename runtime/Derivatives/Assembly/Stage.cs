using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace QepGen.Derivatives.Assembly;

/// <summary>target[To] = values[A] × values[B] + values[C].</summary>
internal struct Step(int to, int a, int b, int c)
{
    public int To = to,
        A = a,
        B = b,
        C = c;
}

/// <summary>
/// A fixed list of arithmetic: steps within the values, then steps that store results elsewhere. Their indices are in range by
/// construction, so the caller answers only for the lengths of the arrays.
/// </summary>
internal readonly struct Stage(Step[][] inner, Step[][] stores)
{
    public readonly bool IsEmpty = inner.Length + stores.Length == 0;

    /// <summary>False if it stopped at a value that is not finite; <see cref="RunCarefully"/> then does the work.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Run(double[] values, Span<double> results)
    {
        ref double first = ref MemoryMarshal.GetArrayDataReference(values);
        return Run(inner, ref first, ref first) && Run(stores, ref first, ref MemoryMarshal.GetReference(results));
    }

    /// <summary>
    /// The same, but a factor that absorbs and is 0 gives 0 whatever it multiplies. A 0 absorbs when it is 0 nearby too, like the
    /// slope of a branch not taken; the slope of t² at 0 does not, since for t = √x the true product is 1.
    /// </summary>
    /// <param name="values">The values.</param>
    /// <param name="results">Where the results go.</param>
    /// <param name="absorbs">By slot. It is brought up to date for those that the steps write.</param>
    /// <param name="constant">Whether the stage is independent of the point, so that each 0 in it absorbs.</param>
    public void RunCarefully(double[] values, Span<double> results, bool[] absorbs, bool constant = false)
    {
        foreach (Step[] block in inner)
        {
            foreach (Step step in block)
                (values[step.To], absorbs[step.To]) = Careful(step, values, absorbs, constant);
        }
        if (results.IsEmpty)
            return;
        foreach (Step[] block in stores)
        {
            foreach (Step step in block)
                results[step.To] = Careful(step, values, absorbs, constant).Value;
        }
    }

    /// <summary>After <see cref="RunCarefully"/>: says of each result whether it is a 0 that absorbs.</summary>
    public void MarkAbsorbing(double[] values, bool[] absorbs, bool[] results)
    {
        foreach (Step step in stores.SelectMany(block => block))
            results[step.To] = Careful(step, values, absorbs, constant: false).Absorbs;
    }

    static (double Value, bool Absorbs) Careful(Step step, double[] values, bool[] absorbs, bool constant)
    {
        bool vanishes = Vanishes(step.A) || Vanishes(step.B);
        return (
            (vanishes ? 0 : values[step.A] * values[step.B]) + values[step.C],
            constant || (vanishes && Vanishes(step.C))
        );

        bool Vanishes(int slot) => absorbs[slot] && values[slot] == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static bool Run(Step[][] blocks, ref double values, ref double target)
    {
        foreach (Step[] block in blocks)
        {
            foreach (ref readonly Step step in new ReadOnlySpan<Step>(block))
            {
                double value =
                    Unsafe.Add(ref values, (uint)step.A) * Unsafe.Add(ref values, (uint)step.B)
                    + Unsafe.Add(ref values, (uint)step.C);
                if (!double.IsFinite(value))
                    return false;
                Unsafe.Add(ref target, (uint)step.To) = value;
            }
        }
        return true;
    }
}
