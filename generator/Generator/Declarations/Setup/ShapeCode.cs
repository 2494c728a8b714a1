using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>Writes the code that tells the runtime how a type holds variables, with a getter and a setter for each member.</summary>
internal sealed class ShapeCode(Compilation compilation, INamedTypeSymbol model, SetupCode setup)
{
    const string Runtime = SetupCode.Runtime;

    readonly Dictionary<VariableLayout, string> composites = [];
    readonly KeyLabels labels = new(compilation, model);

    /// <summary>Declares the holder of a twin.</summary>
    /// <param name="layout">Its type.</param>
    /// <param name="name">What messages call the whole value.</param>
    /// <param name="source">What they call the code that gives it.</param>
    /// <param name="value">That code.</param>
    /// <param name="settings">An initializer for the holder.</param>
    public Twin Declare(VariableLayout layout, string name, string source, string value, string settings = "")
    {
        string arguments = $"{SetupCode.Quoted(name)}, {SetupCode.Quoted(source)}, {ShapeOf(layout)}, () => {value}";
        string creation = $"new {Runtime}.NamedPoint<{NameOf(layout.Type)}>({arguments}){settings}";
        return new Twin(layout, setup.Declare(name, creation));
    }

    string ShapeOf(VariableLayout layout) =>
        layout switch
        {
            { Kind: VariableKind.Number } => $"{Runtime}.NumberShape.Instance",
            { Key: { } key, Element: { } element } =>
                $"new {Runtime}.DictionaryShape<{NameOf(key)}, {NameOf(element.Type)}>({ShapeOf(element)}, {labels.LambdaFor(key)})",
            { Element: { } element } =>
                $"new {Runtime}.SequenceShape<{NameOf(layout.Type)}, {NameOf(element.Type)}>({ShapeOf(element)})",
            _ => composites.TryGetValue(layout, out string? known) ? known : DeclareComposite(layout),
        };

    string DeclareComposite(VariableLayout layout)
    {
        string owner = NameOf(layout.Type);
        string shape = setup.Declare(layout.Type.Name + "Shape", $"new {Runtime}.CompositeShape<{owner}>()");
        composites[layout] = shape;
        foreach (VariableMember member in layout.Members)
        {
            string type = NameOf(member.Layout.Type);
            (string read, string write) = Accessors(layout.Type, member.Symbol, type);
            string?[] arguments =
            [
                SetupCode.Quoted(member.Name),
                ShapeOf(member.Layout),
                $"static owner => {read}",
                $"static (ref {owner} owner, {type} value) => {write}",
                member.Lower is { } lower ? $"lower: {Literal.Real(lower)}" : null,
                member.Upper is { } upper ? $"upper: {Literal.Real(upper)}" : null,
            ];
            setup.Lines.Add($"{shape}.Add<{type}>({string.Join(", ", arguments.OfType<string>())});");
        }
        return shape;
    }

    /// <summary>Expressions in 'owner' and 'value'. What the language keeps from being written is reached through its field.</summary>
    (string Read, string Write) Accessors(ITypeSymbol owner, ISymbol member, string type)
    {
        string name = Symbols.Escaped(member.Name);
        bool isOwn = owner.IsValueType || owner.Same(member.ContainingType);
        string plain = isOwn ? $"owner.{name}" : $"(({NameOf(member.ContainingType)})owner).{name}";
        if (owner.IsComplexNumber())
            return (plain, name == "Real" ? "owner = new(value, owner.Imaginary)" : "owner = new(owner.Real, value)");
        if (member is IFieldSymbol && CanUse(member))
            return (plain, $"{SetupCode.Services}.Unsafe.AsRef(in {plain}) = value");

        var property = member as IPropertySymbol;
        bool isReadable = CanUse(property?.GetMethod) && !HasBody(property!.GetMethod!);
        bool isWritable = isReadable && CanUse(property!.SetMethod) && !HasBody(property.SetMethod!);
        if (isWritable && !property!.SetMethod!.IsInitOnly)
            return (plain, $"{plain} = value");
        if (!member.ContainingType.IsGenericType)
        {
            string field = FieldAccess(member, type);
            return (isReadable ? plain : field, $"{field} = value");
        }
        if (isWritable && (owner.IsRecord || owner.IsValueType))
            return (plain, $"owner = owner with {{ {name} = value }}");

        throw new DiagnosticException(
            Errors.BadVariables,
            PlaceOf(member),
            $"'{member.Name}' holds variables, but generated code cannot set it, since '{member.ContainingType.Name}' is generic. Make it a public field, or give it a public setter."
        );
    }

    string FieldAccess(ISymbol member, string type)
    {
        string field = member is IFieldSymbol ? member.Name : $"<{member.Name}>k__BackingField";
        string byReference = member.ContainingType.IsValueType ? "ref " : "";
        string owner = $"{byReference}{NameOf(member.ContainingType)} owner";
        string accessor = setup.DeclareAccessor("Field", field, $"ref {type}", owner);
        return $"{accessor}({byReference}owner)";
    }

    string NameOf(ITypeSymbol type) =>
        CanUse(type) && type is not INamedTypeSymbol { IsFileLocal: true }
            ? type.FullName()
            : throw new DiagnosticException(
                Errors.BadVariables,
                PlaceOf(type),
                $"'{type.ShortName()}' is part of the variables, but the code generated into '{model.Name}' cannot name it. Make it internal."
            );

    bool CanUse(ISymbol? symbol) => symbol is not null && compilation.IsSymbolAccessibleWithin(symbol, model);

    Location PlaceOf(ISymbol symbol) =>
        symbol.Locations.FirstOrDefault(place => place.IsInSource) ?? model.Locations[0];

    static bool HasBody(IMethodSymbol accessor) =>
        accessor.DeclaringSyntaxReferences.Any(part =>
            part.GetSyntax()
                is AccessorDeclarationSyntax { Body: not null }
                    or AccessorDeclarationSyntax { ExpressionBody: not null }
                    or ArrowExpressionClauseSyntax
        );
}
