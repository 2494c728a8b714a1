using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Reading;

namespace QepGen.Generator.Lowering;

/// <summary>Finds the code behind symbols, for one model.</summary>
internal sealed class SourceIndex(Compilation compilation, INamedTypeSymbol model, CancellationToken cancellation)
{
    readonly Dictionary<SyntaxTree, SemanticModel> semantics = [];
    readonly Dictionary<SyntaxNode, Body?> bodies = [];
    readonly Dictionary<ISymbol, bool> reachable = new(SymbolEqualityComparer.Default);
    readonly Dictionary<ISymbol, HashSet<ISymbol>> mentions = new(SymbolEqualityComparer.Default);

    public Compilation Compilation => compilation;

    public INamedTypeSymbol Model => model;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Null if the method has no body in this compilation.</summary>
    public Body? BodyOf(IMethodSymbol method) =>
        DeclarationOf(method) is { } declaration and (BaseMethodDeclarationSyntax or AccessorDeclarationSyntax or ArrowExpressionClauseSyntax or LocalFunctionStatementSyntax)
            ? BodyOf(declaration)
            : null;

    /// <exception cref="BrokenCodeException">The code does not compile.</exception>
    public Body? BodyOf(SyntaxNode declaration)
    {
        if (bodies.TryGetValue(declaration, out Body? body)) return body;
        SemanticModel model = SemanticsOf(declaration.SyntaxTree);
        if (model.GetDiagnostics(declaration.Span, cancellation).Any(found => found.DefaultSeverity == DiagnosticSeverity.Error)) throw new BrokenCodeException();
        IOperation? root = model.GetOperation(declaration, cancellation);
        if (root is not null && root.DescendantsAndSelf().Any(operation => operation is IInvalidOperation || operation.Type is IErrorTypeSymbol)) throw new BrokenCodeException();
        return bodies[declaration] = root is null ? null : new Body(root);
    }

    public SyntaxNode? DeclarationOf(ISymbol symbol)
    {
        symbol = symbol.OriginalDefinition;
        symbol = (symbol as IMethodSymbol)?.PartialImplementationPart ?? symbol;
        return symbol.DeclaringSyntaxReferences.FirstOrDefault(part => compilation.ContainsSyntaxTree(part.SyntaxTree))?.GetSyntax(cancellation);
    }

    public SemanticModel SemanticsOf(SyntaxTree tree)
    {
        if (!semantics.TryGetValue(tree, out SemanticModel? found)) semantics[tree] = found = compilation.GetSemanticModel(tree);
        return found;
    }

    /// <summary>Whether code in another part of the model's class can name it.</summary>
    public bool CanReach(ISymbol symbol)
    {
        if (reachable.TryGetValue(symbol, out bool known)) return known;
        return reachable[symbol] = symbol switch
        {
            ITypeParameterSymbol or IDynamicTypeSymbol or IMethodSymbol { MethodKind: MethodKind.LocalFunction or MethodKind.BuiltinOperator } => true,
            IArrayTypeSymbol array => CanReach(array.ElementType),
            IPointerTypeSymbol or IFunctionPointerTypeSymbol or IFieldSymbol { AssociatedSymbol: IPropertySymbol } => false,
            INamedTypeSymbol named when named.IsFileLocal || !named.TypeArguments.All(CanReach) => false,
            _ => (symbol.ContainingType is null || CanReach(symbol.ContainingType)) && compilation.IsSymbolAccessibleWithin(symbol, model),
        };
    }

    /// <summary>The fields, properties and methods that running a method may come to, through any chain of calls in this compilation.</summary>
    public HashSet<ISymbol> Mentions(IMethodSymbol method)
    {
        if (mentions.TryGetValue(method, out HashSet<ISymbol>? found)) return found;
        found = mentions[method] = new(SymbolEqualityComparer.Default);
        var pending = new Stack<IMethodSymbol>([method]);
        while (pending.Count > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (ISymbol member in DirectMentions(pending.Pop()))
            {
                if (found.Add(member) && Operations.CodeOf(member) is { } code) pending.Push(code);
            }
        }
        return found;
    }

    public IEnumerable<ISymbol> DirectMentions(IMethodSymbol method) => WithOverrides(method).Select(DeclarationOf).OfType<SyntaxNode>()
        .SelectMany(declaration => SemanticsOf(declaration.SyntaxTree).GetOperation(declaration, cancellation).DescendantsAndSelf())
        .Select(operation => Operations.MemberOf(operation)?.OriginalDefinition).OfType<ISymbol>();

    public bool HasCollectionExpressions => compilation is CSharpCompilation { LanguageVersion: >= LanguageVersion.CSharp12 };

    /// <summary>A call that is dispatched at run time may come to any method of that name.</summary>
    IEnumerable<IMethodSymbol> WithOverrides(IMethodSymbol method) => method.ContainingType is not null && method.IsOverridable()
        ? compilation.GetSymbolsWithName((method.AssociatedSymbol ?? method).Name, SymbolFilter.Member, cancellation).Select(Operations.CodeOf).OfType<IMethodSymbol>()
        : [method];
}
