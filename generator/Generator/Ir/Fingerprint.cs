using System.Globalization;
using System.Text;

namespace QepGen.Generator.Ir;

/// <summary>Writes a lowered model as a text that is equal for two models only if they generate the same code.</summary>
internal sealed class Fingerprint
{
    readonly StringBuilder text = new();

    public static string Of(LoweredModel model)
    {
        var fingerprint = new Fingerprint();
        fingerprint.AddLine([model.Size, model.Lower, model.Upper, model.Bounds, model.Point, .. model.Setup]);
        fingerprint.AddLine([.. model.Parameters, .. model.ExternAliases, .. model.Imports, .. model.Remarks]);
        fingerprint.AddLine([.. model.Accessors]);
        foreach (Expr expr in model.Graph.All)
            fingerprint.Add(expr);
        foreach (LoweredMethod method in model.Methods.Concat(model.ByParameters))
            fingerprint.Add(method);
        return fingerprint.text.ToString();
    }

    void Add(Expr expr)
    {
        AddLine([(int)expr.Op, expr.Type.Name, expr.Type.CanBeCaptured, expr.Number, expr.Text]);
        AddLine([expr.Hint, expr.IsActive, (int)expr.Effort]);
        AddLine(expr.Operands);
    }

    void Add(LoweredMethod method)
    {
        AddLine([method.Shape, method.Aggregate, (int)method.Forms, method.ChangesObjects]);
        AddLine([.. method.Shape.Counts, .. method.Shape.Variables ?? []]);
        AddLine([.. method.Shape.Choices, .. method.Shape.Keys]);
        AddLine(method.Indices);
        foreach (Statement step in Statement.Flatten(method.Body))
        {
            AddLine([(int)step.Kind, step.Text, step.IsEquality, step.Body.Count, step.Otherwise.Count]);
            AddLine(step.Targets);
            AddLine(step.Operands);
        }
    }

    void AddLine(object?[] parts)
    {
        foreach (object? part in parts)
        {
            object? exact = part switch
            {
                Expr expr => expr.Id,
                double number => BitConverter.DoubleToInt64Bits(number),
                _ => part,
            };
            text.Append(Convert.ToString(exact, CultureInfo.InvariantCulture)).Append('\0');
        }
        text.Append('\n');
    }
}
