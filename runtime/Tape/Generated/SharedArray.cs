using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace QepGen.Generated;

/// <summary>Finds a parameter's array inside objects whose fields generated code cannot name.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SharedArray
{
    const BindingFlags OwnFields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>Whether any chain of fields and elements leads from the holder to the array.</summary>
    /// <param name="holder">Where the search starts.</param>
    /// <param name="array">The parameter's array; or its <see cref="NamedPoint"/>, for any object in it that holds numbers.</param>
    /// <param name="model">The model. Its own fields hold the array by right, so only those of a library's base class count.</param>
    public static bool IsHeldBy(object? holder, object? array, object model)
    {
        IReadOnlySet<object>? parts = (array as NamedPoint)?.Objects();
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var pending = new Stack<object?>([holder]);
        while (pending.TryPop(out object? next))
        {
            if (next is null || !seen.Add(next))
                continue;
            if (parts?.Contains(next) ?? ReferenceEquals(next, array))
                return true;

            Assembly? skipped = ReferenceEquals(next, model) ? model.GetType().Assembly : null;
            foreach (object? part in PartsOf(next, skipped))
                pending.Push(part);
        }
        return false;
    }

    static IEnumerable<object?> PartsOf(object whole, Assembly? skipped) =>
        whole switch
        {
            string or MemberInfo or Assembly => [],
            IndexSet set => [set.Current.Items],
            Delegate function => function.GetInvocationList().Select(entry => entry.Target),
            Array items => MayHoldObjects(items.GetType().GetElementType()!) ? items.Cast<object?>() : [],
            _ => FieldsOf(whole, skipped),
        };

    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2075",
        Justification = "A field without metadata is not searched, as the manual says."
    )]
    static List<object?> FieldsOf(object whole, Assembly? skipped)
    {
        List<object?> values = [];
        for (Type? type = whole.GetType(); type is not null; type = type.BaseType)
        {
            if (type.Assembly == skipped)
                continue;
            foreach (FieldInfo field in type.GetFields(OwnFields))
            {
                if (MayHoldObjects(field.FieldType))
                    values.Add(field.GetValue(whole));
            }
        }
        return values;
    }

    static bool MayHoldObjects(Type type) =>
        !type.IsPrimitive && !type.IsEnum && !type.IsPointer && !type.IsFunctionPointer;
}
