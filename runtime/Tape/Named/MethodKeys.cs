using System.Globalization;
using QepGen.Generated;
using static System.FormattableString;

namespace QepGen.Tape;

/// <summary>Leads from the instances of a method to the indices and keys that it takes, and back.</summary>
/// <param name="method">The method.</param>
/// <param name="counts">Its counts, the outermost first. The last index runs fastest.</param>
/// <param name="lists">
/// For each count, its keys; null for the ints below it. A condition has one count, and a list for each of its parameters with an
/// entry for each instance.
/// </param>
internal readonly struct MethodKeys(Method method, int[] counts, KeyList?[] lists)
{
    /// <summary>How many indices or keys the user's method takes.</summary>
    public int Arity => method.IsCondition ? lists.Length : method.Indices;

    /// <summary>An instance, such as "Capacity(coal, 17)".</summary>
    public string Call(int instance)
    {
        if (Arity == 0)
            return method.Name;

        string[] keys = new string[Arity];
        for (int k = keys.Length - 1; k >= 0; k--)
        {
            int position = instance;
            if (!method.IsCondition && k > 0)
                instance = Math.DivRem(instance, counts[k], out position);
            keys[k] = ListOf(k)?.NameOf(position) ?? position.ToString(CultureInfo.InvariantCulture);
        }
        return $"{method.Name}({string.Join(", ", keys)})";
    }

    /// <summary>The instance of a constraint with these keys; or else why there is none.</summary>
    public string? TryFind(ReadOnlySpan<object?> keys, out int instance)
    {
        instance = 0;
        for (int k = 0; k < Arity; k++)
        {
            KeyList? list = ListOf(k);
            int position = list?.Find(keys[k]) ?? keys[k] as int? ?? KeyList.Absent;
            if ((uint)position < (uint)counts[k])
            {
                instance = instance * counts[k] + position;
                continue;
            }
            return list is null
                ? Invariant(
                    $"Index {k + 1} of {method.Name} is an int below {counts[k]}, which {KeyText.Of(keys[k])} is not."
                )
                : Invariant(
                    $"Index {k + 1} of {method.Name} is an element of {list.Source}, which {list.Show(keys[k])} is not."
                );
        }
        return null;
    }

    KeyList? ListOf(int index) => index < lists.Length ? lists[index] : null;
}
