using System.Globalization;
using QepGen.Generated;

namespace QepGen.Tape;

/// <summary>Names the user's class and the calls of its methods as they stand in the source.</summary>
internal static class SourceNames
{
    /// <summary>A class's name without the mark of a generic type.</summary>
    public static string Of(Type type) => type.Name.Split('`')[0];

    /// <summary>An instance of a method, such as "Balance(3, 7)". The last index runs fastest.</summary>
    public static string Call(Method method, ReadOnlySpan<int> counts, int instance)
    {
        if (method.Indices == 0)
            return method.Name;

        string[] indices = new string[method.Indices];
        for (int k = indices.Length - 1; k > 0; k--)
        {
            indices[k] = (instance % counts[k]).ToString(CultureInfo.InvariantCulture);
            instance /= counts[k];
        }
        indices[0] = instance.ToString(CultureInfo.InvariantCulture);
        return $"{method.Name}({string.Join(", ", indices)})";
    }
}
