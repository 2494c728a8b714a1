using QepGen.Generator.Ir;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Emit;

/// <summary>Prints the private method that hands a model to the runtime. The routines are its local functions.</summary>
internal sealed class FactoryEmitter(SourceWriter source, Placement placement, LoweredModel model, ModelCode compiled)
{
    const string Runtime = RuntimeTypes.Namespace;

    readonly RoutinePrinter printer = new(source);

    public void Emit()
    {
        source.Open($"private {Runtime}.Model {placement.Factory}()");
        foreach (string line in model.Setup)
            source.Line(line);
        foreach (Instruction declaration in compiled.Shared)
            printer.Print(declaration);

        source.Open($"{Runtime}.Method[] {compiled.MethodsName} =");
        foreach (LoweredMethod method in compiled.Methods)
            source.Line(Creation(method) + ",");
        source.Close("};");

        string arguments = $"typeof({placement.FullName}), {compiled.MethodsName}, {Creation(compiled.Code)}";
        source.Open($"return new {Runtime}.Model({arguments})");
        EmitSettings();
        source.Close("};");

        EmitRoutines(compiled.Code);
        if (compiled.ByParameters is not null)
            EmitRoutines(compiled.ByParameters);
        foreach (string accessor in model.Accessors)
            source.Line(accessor);
        source.Close();
    }

    void EmitSettings()
    {
        if (!double.IsNegativeInfinity(model.Lower))
            source.Line($"Lower = {Literal.Real(model.Lower)},");
        if (!double.IsPositiveInfinity(model.Upper))
            source.Line($"Upper = {Literal.Real(model.Upper)},");
        if (model.Bounds is not null)
            source.Line($"Bounds = {model.Bounds},");
        if (model.Point is not null)
            source.Line($"Point = {model.Point},");
        if (compiled.Methods.Any(method => method.Shape.Keys.Length > 0))
            source.Line($"Keys = {ArrayOf("IndexSet?[]", compiled.Methods.Select(KeysOf))},");
        if (compiled.Methods.Any(method => method.Shape.Choices.Length > 0))
            source.Line($"Choices = {ArrayOf("Choice", compiled.Methods.SelectMany(ChoicesOf))},");
        if (model.Parameters.Count > 0)
            source.Line($"Parameters = {ArrayOf("Parameter", model.Parameters.Select(Creation))},");
        if (compiled.ByParameters is not null)
            source.Line($"ByParameters = {Creation(compiled.ByParameters)},");
    }

    void EmitRoutines(RoutineSet code)
    {
        foreach (Routine routine in code.Kernels.Append(code.Describe).Concat(code.Patterns))
        {
            source.BlankLine();
            printer.Print(routine);
        }
    }

    static string Creation(RoutineSet code)
    {
        string kernels = ArrayOf("Kernel", code.Kernels.Select(kernel => kernel.Name));
        return Initialized(
            $"new {Runtime}.Code({code.Describe.Name}, {kernels}, readsData: {(code.ReadsData ? "true" : "false")})",
            code.HasBranches ? null : "HasBranches = false"
        );
    }

    static string Creation(LoweredMethod method)
    {
        MethodShape shape = method.Shape;
        string forms = $"({Runtime}.ConstraintForms){Literal.Integer((int)method.Forms)} /* {method.Forms} */";
        return Initialized(
            $"new {Runtime}.Method({TermPrinter.Quoted(shape.Name)}, {Runtime}.Role.{shape.Role})",
            shape.Indices > 0 ? $"Indices = {Literal.Integer(shape.Indices)}" : null,
            shape.FillsSpan ? "FillsSpan = true" : null,
            shape.Maximize ? "Maximize = true" : null,
            shape.Kept ? "Kept = true" : null,
            method.IsTable ? "IsTable = true" : null,
            shape.IsCondition ? "IsCondition = true" : null,
            shape.Relation != Relation.None ? $"Relation = {Runtime}.Relation.{shape.Relation}" : null,
            shape.Of is { } player ? $"Of = {Literal.Integer(player)}" : null,
            method.Forms != Forms.None ? $"Forms = {forms}" : null
        );
    }

    static string Creation(LoweredParameter parameter) =>
        Initialized(
            $"new {Runtime}.Parameter({TermPrinter.Quoted(parameter.Name)})",
            parameter.Length is { } length ? $"Length = () => {length}" : null,
            parameter.Point is { } point ? $"Point = {point}" : null,
            parameter.Obstacle is { } obstacle ? $"Obstacle = {TermPrinter.Quoted(obstacle)}" : null,
            parameter.ReadByBounds is { } bounds ? $"ReadByBounds = {TermPrinter.Quoted(bounds)}" : null,
            parameter.Alias is { } alias ? $"Alias = () => {alias}" : null,
            parameter.AliasInBounds is { } aliasInBounds ? $"AliasInBounds = () => {aliasInBounds}" : null
        );

    static string KeysOf(LoweredMethod method) => ArrayOf("IndexSet?", method.Shape.Keys.Select(set => set ?? "null"));

    static IEnumerable<string> ChoicesOf(LoweredMethod method, int position)
    {
        foreach ((int member, Parts? parts) in method.Shape.Choices)
        {
            string arguments = $"{Literal.Integer(position)}, {Literal.Integer(member)}";
            yield return parts is null
                ? $"new {Runtime}.Choice({arguments})"
                : $"new {Runtime}.ChoiceOfParts<{parts.Types}>({arguments}, {parts.Owner}, {parts.Players ?? "null"})";
        }
    }

    static string ArrayOf(string type, IEnumerable<string> elements) =>
        $"new {Runtime}.{type}[] {{ {string.Join(", ", elements)} }}";

    /// <summary>A creation with the settings that are not null.</summary>
    static string Initialized(string creation, params string?[] settings)
    {
        string given = string.Join(", ", settings.Where(setting => setting is not null));
        return given.Length == 0 ? creation : $"{creation} {{ {given} }}";
    }
}
