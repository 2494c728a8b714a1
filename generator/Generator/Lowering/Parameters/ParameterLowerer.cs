using System.Globalization;
using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Lowers a model again with its parameters as inputs. A parameter that cannot be followed is no error until a sensitivity
/// to it is asked for.
/// </summary>
internal sealed class ParameterLowerer(DeclaredModel model, SourceIndex source)
{
    public LoweredModel AddTo(LoweredModel lowered)
    {
        if (model.Parameters.Count == 0)
            return lowered;

        // The trials have graphs of their own, so that a failed one leaves nothing in the model's.
        bool allAreFollowed = Lower(model.Parameters, new Graph()).Obstacle is null;
        string?[] obstacles =
        [
            .. model.Parameters.Select(parameter => allAreFollowed ? null : Lower([parameter], new Graph()).Obstacle),
        ];

        // Two parameters may be followed each alone, and not together.
        ISymbol[] followed = [.. model.Parameters.Where((_, k) => obstacles[k] is null)];
        Outcome together = Lower(followed, lowered.Graph);
        return lowered with
        {
            ByParameters = together.Obstacle is null && followed.Length > 0 ? together.Methods : [],
            Imports = [.. lowered.Imports.Union(together.Imports)],
            Parameters =
            [
                .. model.Parameters.Select(
                    (parameter, k) => Describe(parameter, model.ParameterTwins[k], obstacles[k] ?? together.Obstacle)
                ),
            ],
        };
    }

    IMethodSymbol[] BoundsMethods => model.Bounds is null ? [] : [model.Bounds];

    Outcome Lower(IReadOnlyList<ISymbol> parameters, Graph graph)
    {
        var errors = new List<Diagnostic>();
        var context = new LoweringContext(model, source, graph, parameters);
        LoweredMethod[] methods = [.. new ModelLowerer(context, errors).Lower().Select(method => method.Lowered)];
        return new Outcome(methods, context.Imports, errors is [var first, ..] ? AsObstacle(first) : null);
    }

    LoweredParameter Describe(ISymbol parameter, Twin? twin, string? obstacle) =>
        new(
            parameter.Name,
            Length: twin is not null ? twin.Holder + ".Recount(this.GetType())"
                : parameter.ValueType().IsDouble() ? null
                : parameter.Access() + ".Length",
            Obstacle: obstacle ?? FindBypass(parameter),
            ReadByBounds: BoundsMethods
                .FirstOrDefault(bounds => source.Mentions(bounds).Contains(parameter.OriginalDefinition))
                ?.Name,
            Alias: new AliasFinder(source, parameter, twin).Expression(
                model.EntryPoints,
                twin is null ? [] : KeyHolders(parameter)
            ),
            AliasInBounds: new AliasFinder(source, parameter, twin).Expression(BoundsMethods, [])
        )
        {
            Point = twin?.Holder,
        };

    /// <summary>An object of a parameter may also be a key, through which its numbers would be read as data.</summary>
    IEnumerable<(string Code, string Name)> KeyHolders(ISymbol parameter)
    {
        foreach (KeyValuePair<string, ISymbol> set in model.Setup.Collections.Where(set => !set.Value.Same(parameter)))
            yield return (set.Key, set.Value.Name);
        if (model.Point is { } point)
            yield return (point.Code, "the keys of the variables");
    }

    /// <summary>Names the method and not the line, so that an edit above it leaves the generated code as it is.</summary>
    string AsObstacle(Diagnostic error)
    {
        ISymbol? method = source
            .SemanticsOf(error.Location.SourceTree!)
            .GetEnclosingSymbol(error.Location.SourceSpan.Start, source.Cancellation);
        while (method is IMethodSymbol { MethodKind: MethodKind.AnonymousFunction })
            method = method.ContainingSymbol;

        string place = ((method as IMethodSymbol)?.AssociatedSymbol ?? method)?.Name ?? source.Model.Name;
        return $"In '{place}', with the parameter taken as a variable: {error.GetMessage(CultureInfo.InvariantCulture)}";
    }

    /// <summary>A property's value may also be read through the member that it returns, where it would not be followed.</summary>
    string? FindBypass(ISymbol parameter)
    {
        if (parameter is not IPropertySymbol { GetMethod: { } getter } || FieldLayout.IsAutomatic(getter))
            return null;

        ISymbol[] behind = [.. source.Mentions(getter).Where(IsDataOfModel)];
        if (behind is not [var field])
            return null;

        IMethodSymbol? reader = source
            .Reachable([.. model.EntryPoints, .. BoundsMethods])
            .FirstOrDefault(method => !method.Same(getter) && source.DirectMentions(method).Any(field.Same));
        if (reader is null)
            return null;
        return $"'{(reader.AssociatedSymbol ?? reader).Name}' reads '{field.Name}', which is behind '{parameter.Name}', directly. Read the property there, or mark '{field.Name}' as the parameter.";
    }

    bool IsDataOfModel(ISymbol member) =>
        member is IFieldSymbol { IsConst: false, AssociatedSymbol: null } or IPropertySymbol
        && member.ContainingType.Same(model.Type);

    sealed record Outcome(LoweredMethod[] Methods, IEnumerable<string> Imports, string? Obstacle);
}
