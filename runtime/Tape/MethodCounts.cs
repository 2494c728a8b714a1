using QepGen.Numerics;

namespace QepGen.Tape;

/// <summary>The counts of a model's methods, in the order in which they were read. A method may have any number of them.</summary>
internal sealed class MethodCounts
{
    readonly FlatList<int> methods = new();
    readonly FlatList<int> counts = new();

    public ReadOnlySpan<int> All => counts.Span;

    public void Add(int method, int count)
    {
        methods.Add(method);
        counts.Add(count);
    }

    /// <summary>One method's counts, the outermost first.</summary>
    public int[] Of(int method)
    {
        List<int> own = [];
        for (int k = 0; k < counts.Count; k++)
        {
            if (methods[k] == method)
                own.Add(counts[k]);
        }
        return own.ToArray();
    }

    /// <summary>The product of one method's counts. It is a double, since it is asked for before it is known to be small.</summary>
    public double Instances(int method)
    {
        double product = 1;
        for (int k = 0; k < counts.Count; k++)
        {
            if (methods[k] == method)
                product *= counts[k];
        }
        return product;
    }
}
