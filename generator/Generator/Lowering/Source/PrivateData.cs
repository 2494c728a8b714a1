using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Reads the fields of other classes that the model cannot name. Each gets an accessor, an extern function that the
/// runtime or the ahead-of-time compiler turns into a plain reference to the field, with no reflection.
/// </summary>
internal sealed class PrivateData(SourceIndex source)
{
    const string Services = "System.Runtime.CompilerServices";

    readonly Dictionary<ISymbol, string> names = new(SymbolEqualityComparer.Default);

    /// <summary>The declarations of the accessors that are in use.</summary>
    public List<string> Accessors { get; } = [];

    /// <summary>Whether the operation names such a field in a way that a call of its accessor can replace.</summary>
    public bool CanReplace(IOperation use)
    {
        bool hasPlainOwner = use.Syntax switch
        {
            IdentifierNameSyntax name => NameSyntaxFacts.IsLeftmost(name),
            MemberAccessExpressionSyntax { Expression: not BaseExpressionSyntax } access => access.Parent
                is not ExpressionColonSyntax
                && !Transcriber.ContinuesConditionalAccess(access),
            _ => false,
        };
        ISymbol? member = Operations.MemberOf(use) ?? Body.VariableOf(use);
        bool isOnlyStorage =
            member is not IPropertySymbol || FieldLayout.IsStored(member, false) && FieldLayout.IsStored(member, true);
        return hasPlainOwner && isOnlyStorage && member is not null && NeedsAccessor(member);
    }

    /// <summary>The template that reads the member of hole 0, or the static member; null if it has no accessor.</summary>
    public string? TemplateOf(ISymbol member) =>
        NeedsAccessor(member) ? $"{AccessorOf(member)}({(member.IsStatic ? "default!" : Template.Hole(0))})" : null;

    /// <summary>The name of the function that takes the member's owner, and gives a reference to the member.</summary>
    public string AccessorOf(ISymbol member)
    {
        if (names.TryGetValue(member, out string? name))
            return name;

        name = $"QepGenField{Literal.Integer(names.Count + 1)}";
        names[member] = name;
        string kind = $"global::{Services}.UnsafeAccessorKind.{(member.IsStatic ? "StaticField" : "Field")}";
        string attribute = $"[global::{Services}.UnsafeAccessor({kind}, Name = {Literals.Text(FieldNameOf(member)!)})]";
        string type = source.Aliases.FullName(member.ValueType()!);
        Accessors.Add($"{attribute} static extern ref {type} {name}({OwnerParameter(member)});");
        return name;
    }

    bool NeedsAccessor(ISymbol member)
    {
        if (FieldNameOf(member) is null || source.DeclarationOf(member) is null)
            return false;

        // Before .NET 10 an accessor cannot be relied on in a generic model, and cannot name a static class.
        INamedTypeSymbol owner = member.ContainingType;
        bool needsNet10 = owner.IsStatic || source.Model.IsGenericType;
        string attribute = needsNet10 ? "UnsafeAccessorTypeAttribute" : "UnsafeAccessorAttribute";
        bool isSupported =
            !owner.IsGenericType && source.Compilation.GetTypeByMetadataName($"{Services}.{attribute}") is not null;
        bool isHidden = member is IParameterSymbol ? !owner.Same(source.Model) : !source.CanReach(member);
        return isHidden && isSupported && source.CanReach(owner) && source.CanReach(member.ValueType()!);
    }

    /// <summary>The name of the field in metadata; null if the member has none.</summary>
    static string? FieldNameOf(ISymbol member) =>
        member switch
        {
            IFieldSymbol { IsConst: false, IsVolatile: false, RefKind: RefKind.None } stored => stored.Name,
            IPropertySymbol property => property
                .ContainingType.GetMembers()
                .FirstOrDefault(other => other is IFieldSymbol backing && backing.AssociatedSymbol.Same(property))
                ?.Name,
            IParameterSymbol { ContainingSymbol: IMethodSymbol constructor } when FieldLayout.IsPrimary(constructor) =>
                $"<{member.Name}>P",
            _ => null,
        };

    string OwnerParameter(ISymbol member)
    {
        INamedTypeSymbol owner = member.ContainingType;
        if (!owner.IsStatic)
            return $"{(owner.IsValueType && !member.IsStatic ? "in " : "")}{source.Aliases.FullName(owner)} owner";

        string space = owner.ContainingNamespace.IsGlobalNamespace ? "" : owner.ContainingNamespace + ".";
        string nesting = string.Join("+", owner.AndEnclosing().Reverse().Select(part => part.MetadataName));
        return $"[global::{Services}.UnsafeAccessorType({Literals.Text(space.Replace("@", "") + nesting)})] object owner";
    }
}
