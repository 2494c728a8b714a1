using System.Globalization;
using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers a model again with its parameters as inputs. One that cannot be followed is no error until a sensitivity is asked for.</summary>
internal static class ParameterLowerer
{
    public static LoweredModel AddParameters(LoweredModel lowered, DeclaredModel model, SourceIndex source)
    {
        if (model.Parameters.Count == 0)
            return lowered;
        string?[] obstacles = new string?[model.Parameters.Count];
        if (Lower(model.Parameters, new Graph(), out _, out _) is not null)
        {
            for (int k = 0; k < obstacles.Length; k++)
                obstacles[k] = Lower([model.Parameters[k]], new Graph(), out _, out _);
        }

        // Two parameters may be followed each alone, and not together.
        string? together = Lower(
            [.. model.Parameters.Where((_, k) => obstacles[k] is null)],
            lowered.Graph,
            out List<MethodReading> methods,
            out LoweringContext context
        );
        return lowered with
        {
            ByParameters =
                together is null && obstacles.Contains(null) ? [.. methods.Select(method => method.Lowered)] : [],
            Imports = [.. lowered.Imports.Union(context.Imports)],
            Parameters =
            [
                .. model.Parameters.Select(
                    (parameter, k) =>
                        new LoweredParameter(
                            parameter.Name,
                            parameter.ValueType().IsDouble() ? null : parameter.Access() + ".Length",
                            obstacles[k] ?? together ?? Hidden(parameter, model, source),
                            model.Bounds is { } bounds && source.Mentions(bounds).Contains(parameter)
                                ? bounds.Name
                                : null,
                            new AliasFinder(source, parameter).Expression(
                                model.Methods.Concat(model.Aggregates).Select(method => method.Symbol)
                            ),
                            new AliasFinder(source, parameter).Expression(model.Bounds is null ? [] : [model.Bounds])
                        )
                ),
            ],
        };

        string? Lower(
            IReadOnlyList<ISymbol> parameters,
            Graph graph,
            out List<MethodReading> methods,
            out LoweringContext context
        )
        {
            var errors = new List<Diagnostic>();
            context = new LoweringContext(model, source, graph, parameters);
            methods = new ModelLowerer(context, errors).Lower();
            return errors is [var first, ..] ? Describe(first, source) : null;
        }
    }

    /// <summary>Names the method and not the line, so that an edit above it leaves the generated code as it is.</summary>
    static string Describe(Diagnostic error, SourceIndex source)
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
    static string? Hidden(ISymbol parameter, DeclaredModel model, SourceIndex source)
    {
        if (parameter is not IPropertySymbol { GetMethod: { } getter } || FieldLayout.IsAutomatic(getter))
            return null;
        ISymbol[] behind =
        [
            .. source
                .Mentions(getter)
                .Where(member =>
                    member is IFieldSymbol { IsConst: false, AssociatedSymbol: null } or IPropertySymbol
                    && member.ContainingType.Same(model.Type)
                ),
        ];
        if (behind is not [var store])
            return null;
        IEnumerable<IMethodSymbol> roots = model
            .Methods.Concat(model.Aggregates)
            .Select(method => method.Symbol)
            .Concat(model.Bounds is null ? [] : [model.Bounds]);
        IMethodSymbol? reader = roots
            .SelectMany(root => source.Mentions(root).Select(Operations.CodeOf).OfType<IMethodSymbol>().Prepend(root))
            .FirstOrDefault(method =>
                !method.Same(getter) && source.DirectMentions(method).Contains(store, SymbolEqualityComparer.Default)
            );
        return reader is null
            ? null
            : $"'{(reader.AssociatedSymbol ?? reader).Name}' reads '{store.Name}', which is behind '{parameter.Name}', directly. Read the property there, or mark '{store.Name}' as the parameter.";
    }
}
