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
    ILookup<string, ISymbol>? membersByName;

    public Compilation Compilation => compilation;
    public INamedTypeSymbol Model => model;
    public CancellationToken Cancellation => cancellation;
    public ExternAliases Aliases { get; } = new(compilation);

    public PrivateData PrivateData => field ??= new(this);
    public Implementations Implementations => field ??= new(this);

    public bool HasCollectionExpressions =>
        compilation is CSharpCompilation { LanguageVersion: >= LanguageVersion.CSharp12 };

    /// <summary>Null if the method has no body in this compilation.</summary>
    public Body? BodyOf(IMethodSymbol method)
    {
        SyntaxNode? declaration = DeclarationOf(method);
        return
            declaration
                is BaseMethodDeclarationSyntax
                    or AccessorDeclarationSyntax
                    or ArrowExpressionClauseSyntax
                    or LocalFunctionStatementSyntax
            ? BodyOf(declaration)
            : null;
    }

    /// <exception cref="BrokenCodeException">The code does not compile.</exception>
    public Body? BodyOf(SyntaxNode declaration)
    {
        if (bodies.TryGetValue(declaration, out Body? body))
            return body;

        SemanticModel file = SemanticsOf(declaration.SyntaxTree);
        if (
            file.GetDiagnostics(declaration.Span, cancellation)
                .Any(found => found.DefaultSeverity == DiagnosticSeverity.Error)
        )
            throw new BrokenCodeException();

        IOperation? root = file.GetOperation(declaration, cancellation);
        if (
            root.DescendantsAndSelf()
                .Any(operation => operation is IInvalidOperation || operation.Type is IErrorTypeSymbol)
        )
            throw new BrokenCodeException();

        body = root is null ? null : new Body(root);
        bodies[declaration] = body;
        return body;
    }

    /// <summary>The operations of a method, its root first; none if it has no source.</summary>
    public IEnumerable<IOperation> OperationsOf(IMethodSymbol method) =>
        OperationAt(DeclarationOf(method)).DescendantsAndSelf();

    /// <summary>The value in the declaration of a local, a field or a property, if it has one.</summary>
    public IOperation? InitializerOf(ISymbol symbol) =>
        (OperationAt(InitializerClauseOf(symbol)) as ISymbolInitializerOperation)?.Value;

    public EqualsValueClauseSyntax? InitializerClauseOf(ISymbol symbol) =>
        DeclarationOf(symbol) switch
        {
            VariableDeclaratorSyntax declarator => declarator.Initializer,
            PropertyDeclarationSyntax property => property.Initializer,
            _ => null,
        };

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
        if (!semantics.ContainsKey(tree))
            semantics.Add(tree, compilation.GetSemanticModel(tree));
        return semantics[tree];
    }

    /// <summary>Whether code in another part of the model's class can name it.</summary>
    public bool CanReach(ISymbol symbol)
    {
        if (reachable.TryGetValue(symbol, out bool canReach))
            return canReach;

        canReach = symbol switch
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
        reachable[symbol] = canReach;
        return canReach;
    }

    /// <summary>The fields, properties and methods that a method may come to, through any chain of calls in this compilation.</summary>
    public HashSet<ISymbol> Mentions(IMethodSymbol method)
    {
        if (!mentions.ContainsKey(method))
            mentions.Add(method, Mentions([method], avoided: null));
        return mentions[method];
    }

    /// <summary>The methods and all that they may run, without one member and what is reached through it alone.</summary>
    public IEnumerable<IMethodSymbol> Reachable(IEnumerable<IMethodSymbol> methods, ISymbol? avoided = null) =>
        methods.Union<IMethodSymbol>(
            Mentions(methods, avoided).Select(Operations.CodeOf).OfType<IMethodSymbol>(),
            SymbolEqualityComparer.Default
        );

    /// <summary>The members in the method's own code, and those that may run in its place.</summary>
    public IEnumerable<ISymbol> DirectMentions(IMethodSymbol method) =>
        OperationsOf(method)
            .Select(operation => Operations.MemberOf(operation)?.OriginalDefinition)
            .OfType<ISymbol>()
            .Concat(OverridesOf(method));

    /// <summary>For a method that is dispatched at run time, the members of the project with its name that a call may come to.</summary>
    public IEnumerable<ISymbol> OverridesOf(IMethodSymbol method)
    {
        if (method.ContainingType is null || !method.IsOverridable())
            return [];

        ISymbol called = method.AssociatedSymbol ?? method;
        membersByName ??= MembersOf(compilation.Assembly.GlobalNamespace).ToLookup(PlainName);
        return membersByName[PlainName(called)]
            .Where(other => other.IsOverride || called.ContainingType.TypeKind == TypeKind.Interface);
    }

    HashSet<ISymbol> Mentions(IEnumerable<IMethodSymbol> methods, ISymbol? avoided)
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

    IOperation? OperationAt(SyntaxNode? node) =>
        node is null ? null : SemanticsOf(node.SyntaxTree).GetOperation(node, cancellation);

    /// <summary>The name without the interface that an explicit implementation puts before it.</summary>
    static string PlainName(ISymbol member) =>
        member is IPropertySymbol { IsIndexer: true }
            ? "this[]"
            : member.Name.Substring(member.Name.LastIndexOf('.') + 1);

    static IEnumerable<ISymbol> MembersOf(INamespaceOrTypeSymbol owner) =>
        owner
            .GetMembers()
            .SelectMany(member =>
                member switch
                {
                    INamespaceOrTypeSymbol inner => MembersOf(inner),
                    IMethodSymbol or IPropertySymbol => [member],
                    _ => [],
                }
            );
}
