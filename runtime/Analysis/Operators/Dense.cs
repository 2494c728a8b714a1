using QepGen.Numerics;

namespace QepGen.Analysis.Operators;

/// <summary>Arithmetic on dense vectors that gives new arrays. An analysis may allocate, unlike a solve.</summary>
internal static class Dense
{
    public static T[] Filled<T>(int count, T value)
    {
        var vector = new T[count];
        Array.Fill(vector, value);
        return vector;
    }

    public static T[] Create<T>(int count, Func<int, T> entry)
    {
        var vector = new T[count];
        for (int i = 0; i < count; i++)
            vector[i] = entry(i);
        return vector;
    }

    /// <summary>The numbers below a count that meet a condition.</summary>
    public static int[] Indices(int count, Func<int, bool> condition) =>
        [.. Enumerable.Range(0, count).Where(condition)];

    public static double[] Ones(int count) => Filled(count, 1.0);

    /// <summary>The product entry by entry, over the length of the first.</summary>
    public static double[] Times(double[] a, double[] b) => Create(a.Length, i => a[i] * b[i]);

    public static double[] Times(double factor, double[] vector) => Array.ConvertAll(vector, entry => factor * entry);

    /// <summary>a + factor × b, over the length of the first.</summary>
    public static double[] Plus(double[] a, double factor, double[] b) => Create(a.Length, i => a[i] + factor * b[i]);

    public static double[] Minus(double[] a, double[] b) => Plus(a, -1, b);

    public static double Norm(double[] vector) => Math.Sqrt(Vectors.Dot(vector, vector));

    /// <summary>Adding 0 turns −0, which would print with its sign, into 0.</summary>
    public static double WithoutNegativeZero(double value) => value + 0.0;

    /// <summary>A fixed number that looks random, of either sign and a size between 0.5 and 1.5.</summary>
    public static double Draw(int seed, int index)
    {
        double draw = Vectors.Scatter(seed, index);
        return Math.CopySign(0.5, draw) + draw;
    }
}
