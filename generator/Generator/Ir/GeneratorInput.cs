using System.Globalization;
using System.Text;

namespace QepGen.Generator.Ir;

/// <summary>Where the generated members go.</summary>
/// <param name="FileName">Unique in the compilation, even where case is ignored.</param>
/// <param name="Namespace">Null for none.</param>
/// <param name="Headers">The declarations of the enclosing types and then of the class, a line each.</param>
/// <param name="FullName">The class as an expression spells it.</param>
/// <param name="Factory">A member name that the class does not use.</param>
internal sealed record Placement(string FileName, string? Namespace, string Headers, string FullName, string Factory)
{
    /// <summary>False where the class is not partial, so that only extension methods can stand in for its members.</summary>
    public bool IsPartial { get; init; } = true;

    public bool HasSolve { get; init; } = true;

    public bool HasCreateSolver { get; init; } = true;
}

/// <summary>All that decides one generated file. Two are equal when they give the same file, so an unrelated edit costs no differentiation.</summary>
/// <param name="placement">Where the members go.</param>
/// <param name="model">Null where the class has errors; the members are then generated only to spare the user further ones.</param>
internal sealed class GeneratorInput(Placement placement, LoweredModel? model) : IEquatable<GeneratorInput>
{
    readonly string fingerprint = model is null ? "" : Fingerprint(model);

    public Placement Placement => placement;

    public LoweredModel? Model => model;

    public bool Equals(GeneratorInput? other) =>
        other is not null && Placement == other.Placement && fingerprint == other.fingerprint;

    public override bool Equals(object? obj) => Equals(obj as GeneratorInput);

    public override int GetHashCode() => fingerprint.GetHashCode();

    static string Fingerprint(LoweredModel model)
    {
        var text = new StringBuilder();
        Add(model.Size, model.Lower, model.Upper, model.Bounds);
        Add([.. model.Parameters, .. model.Imports, .. model.Remarks]);
        foreach (Expr expr in model.Graph.All)
            Add([
                (int)expr.Op,
                expr.Type.Name,
                expr.Type.CanBeCaptured,
                expr.Number,
                expr.Text,
                expr.Hint,
                expr.IsActive,
                (int)expr.Effort,
                .. expr.Operands,
            ]);
        foreach (LoweredMethod method in model.Methods.Concat(model.ByParameters))
        {
            Add([
                method.Shape,
                method.Aggregate,
                method.Forms,
                method.ChangesObjects,
                .. method.Shape.Counts,
                .. method.Shape.Variables ?? [],
                .. method.Indices,
            ]);
            foreach (Statement step in Statement.Flatten(method.Body))
                Add([
                    (int)step.Kind,
                    step.Text,
                    step.IsEquality,
                    step.Body.Count,
                    step.Otherwise.Count,
                    .. step.Targets,
                    .. step.Operands,
                ]);
        }
        return text.ToString();

        void Add(params object?[] parts)
        {
            foreach (object? part in parts)
            {
                object? plain = part switch
                {
                    Expr expr => expr.Id,
                    double number => BitConverter.DoubleToInt64Bits(number),
                    _ => part,
                };
                text.Append(Convert.ToString(plain, CultureInfo.InvariantCulture)).Append('\0');
            }
            text.Append('\n');
        }
    }
}
