using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Lowering;

/// <summary>Finds the code behind symbols, for one model.</summary>
internal sealed class SourceIndex(Compilation compilation, INamedTypeSymbol model, CancellationToken cancellation)
{
    readonly Dictionary<SyntaxTree, SemanticModel> semantics = [];
    readonly Dictionary<SyntaxNode, Body?> bodies = [];
    readonly Dictionary<ISymbol, bool> reachable = new(SymbolEqualityComparer.Default);
    readonly Dictionary<ISymbol, HashSet<ISymbol>> mentions = new(SymbolEqualityComparer.Default);
    ILookup<string, ISymbol>? members;

    public Compilation Compilation => compilation;

    public INamedTypeSymbol Model => model;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Null if the method has no body in this compilation.</summary>
    public Body? BodyOf(IMethodSymbol method) =>
        DeclarationOf(method)
            is { } declaration
                and (
                    BaseMethodDeclarationSyntax
                    or AccessorDeclarationSyntax
                    or ArrowExpressionClauseSyntax
                    or LocalFunctionStatementSyntax
                )
            ? BodyOf(declaration)
            : null;

    /// <exception cref="BrokenCodeException">The code does not compile.</exception>
    public Body? BodyOf(SyntaxNode declaration)
    {
        if (bodies.TryGetValue(declaration, out Body? body))
            return body;
        SemanticModel model = SemanticsOf(declaration.SyntaxTree);
        if (
            model
                .GetDiagnostics(declaration.Span, cancellation)
                .Any(found => found.DefaultSeverity == DiagnosticSeverity.Error)
        )
            throw new BrokenCodeException();
        IOperation? root = model.GetOperation(declaration, cancellation);
        if (
            root is not null
            && root.DescendantsAndSelf()
                .Any(operation => operation is IInvalidOperation || operation.Type is IErrorTypeSymbol)
        )
            throw new BrokenCodeException();
        return bodies[declaration] = root is null ? null : new Body(root);
    }

    public SyntaxNode? DeclarationOf(ISymbol symbol)
    {
        symbol = symbol.OriginalDefinition;
        symbol = (symbol as IMethodSymbol)?.PartialImplementationPart ?? symbol;
        return symbol
            .DeclaringSyntaxReferences.FirstOrDefault(part => compilation.ContainsSyntaxTree(part.SyntaxTree))
            ?.GetSyntax(cancellation);
    }

    public SemanticModel SemanticsOf(SyntaxTree tree)
    {
        if (!semantics.TryGetValue(tree, out SemanticModel? found))
            semantics[tree] = found = compilation.GetSemanticModel(tree);
        return found;
    }

    /// <summary>Whether code in another part of the model's class can name it.</summary>
    public bool CanReach(ISymbol symbol)
    {
        if (reachable.TryGetValue(symbol, out bool known))
            return known;
        return reachable[symbol] = symbol switch
        {
            ITypeParameterSymbol
            or IDynamicTypeSymbol
            or IMethodSymbol { MethodKind: MethodKind.LocalFunction or MethodKind.BuiltinOperator } => true,
            IArrayTypeSymbol array => CanReach(array.ElementType),
            IPointerTypeSymbol or IFunctionPointerTypeSymbol or IFieldSymbol { AssociatedSymbol: IPropertySymbol } =>
                false,
            INamedTypeSymbol named when named.IsFileLocal || !named.TypeArguments.All(CanReach) => false,
            _ => (symbol.ContainingType is null || CanReach(symbol.ContainingType))
                && compilation.IsSymbolAccessibleWithin(symbol, model),
        };
    }

    /// <summary>The fields, properties and methods that running a method may come to, through any chain of calls in this compilation.</summary>
    public HashSet<ISymbol> Mentions(IMethodSymbol method) =>
        mentions.TryGetValue(method, out HashSet<ISymbol>? found)
            ? found
            : mentions[method] = Mentions([method], avoided: null);

    /// <summary>The same for several methods, without one member and what is reached through it alone.</summary>
    public HashSet<ISymbol> Mentions(IEnumerable<IMethodSymbol> methods, ISymbol? avoided)
    {
        var found = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        var pending = new Stack<IMethodSymbol>(methods);
        while (pending.Count > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (ISymbol member in DirectMentions(pending.Pop()))
            {
                if (!member.Same(avoided) && found.Add(member) && Operations.CodeOf(member) is { } code)
                    pending.Push(code);
            }
        }
        return found;
    }

    /// <summary>The members in the method's code; for a call that is dispatched at run time, also those of its name that it may come to.</summary>
    public IEnumerable<ISymbol> DirectMentions(IMethodSymbol method)
    {
        IEnumerable<ISymbol> named = OperationsOf(method)
            .Select(operation => Operations.MemberOf(operation)?.OriginalDefinition)
            .OfType<ISymbol>();
        if (method.ContainingType is null || !method.IsOverridable())
            return named;
        ISymbol called = method.AssociatedSymbol ?? method;
        members ??= MembersOf(compilation.Assembly.GlobalNamespace).ToLookup(PlainName);
        return named.Concat(
            members[PlainName(called)]
                .Where(other => other.IsOverride || called.ContainingType.TypeKind == TypeKind.Interface)
        );

        static string PlainName(ISymbol member) =>
            member is IPropertySymbol { IsIndexer: true }
                ? "this[]"
                : member.Name.Substring(member.Name.LastIndexOf('.') + 1);
    }

    /// <summary>None if the method has no source.</summary>
    public IEnumerable<IOperation> OperationsOf(IMethodSymbol method) =>
        DeclarationOf(method) is { } declaration
            ? SemanticsOf(declaration.SyntaxTree).GetOperation(declaration, cancellation).DescendantsAndSelf()
            : [];

    public bool HasCollectionExpressions =>
        compilation is CSharpCompilation { LanguageVersion: >= LanguageVersion.CSharp12 };

    static IEnumerable<ISymbol> MembersOf(INamespaceOrTypeSymbol owner) =>
        owner
            .GetMembers()
            .SelectMany(member =>
                member is INamespaceOrTypeSymbol inner ? MembersOf(inner)
                : member is IMethodSymbol or IPropertySymbol ? [member]
                : []
            );
}
