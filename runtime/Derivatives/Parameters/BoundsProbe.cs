using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using QepGen.Generated;
using QepGen.Tape;

namespace QepGen.Derivatives.Parameters;

/// <summary>
/// Runs the user's [Bounds] method at other values of a parameter. It works on a shallow copy of the model that has the
/// parameter to itself, so nothing of the user's is written, and models may share their data among threads.
/// </summary>
[UnconditionalSuppressMessage(
    "Trimming",
    "IL2070",
    Justification = "Where a member was trimmed away there is no probe."
)]
[UnconditionalSuppressMessage(
    "Trimming",
    "IL2075",
    Justification = "Where a member was trimmed away there is no probe."
)]
internal sealed class BoundsProbe
{
    const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    readonly Model model;
    readonly object copy;
    readonly FieldInfo field;
    readonly NamedPoint? named;
    readonly BoundsSetter setBounds;

    BoundsProbe(Model model, object copy, FieldInfo field, NamedPoint? named, double[] values)
    {
        this.model = model;
        this.copy = copy;
        this.field = field;
        this.named = named;
        Values = values;
        setBounds = model.Bounds?.Method.CreateDelegate<BoundsSetter>(copy) ?? model.Point!.FlatBounds(copy)!;
    }

    /// <summary>The parameter's elements in the user's model.</summary>
    public double[] Values { get; }

    /// <summary>Null unless the parameter is an instance field or an automatic property of the model.</summary>
    public static BoundsProbe? For(Model model, string parameter)
    {
        if (model.BoundsMethod?.Target is not { } instance || FindField(instance.GetType(), parameter) is not { } field)
            return null;
        NamedPoint? named = Array.Find(model.Parameters, other => other.Name == parameter)?.Point;
        named?.Open(model.Type);
        double[]? values = field.GetValue(instance) switch
        {
            double single => [single],
            double[] array => array,
            _ => named?.Values,
        };
        return values is null ? null : new BoundsProbe(model, ShallowCopy.Of(instance), field, named, values);
    }

    /// <summary>The lower bounds, then the upper ones, at other values of the parameter. They are NaN if the user's method throws.</summary>
    public double[] BoundsAt(double[] values, int variables)
    {
        field.SetValue(copy, named?.MakeObject(values) ?? (field.FieldType == typeof(double) ? values[0] : values));
        double[] bounds = new double[2 * variables];
        model.WriteDeclaredBounds(bounds.AsSpan(0, variables), bounds.AsSpan(variables));
        try
        {
            setBounds(bounds.AsSpan(0, variables), bounds.AsSpan(variables));
        }
        catch (Exception cause) when (cause is not OutOfMemoryException)
        {
            // The method may refuse values that the user never gave it.
            Array.Fill(bounds, double.NaN);
        }
        return bounds;
    }

    static FieldInfo? FindField(Type? type, string member)
    {
        if (type is null)
            return null;
        return type.GetField(member, Declared)
            ?? type.GetField($"<{member}>k__BackingField", Declared)
            ?? FindField(type.BaseType, member);
    }
}
