using Microsoft.CodeAnalysis.Operations;

namespace QepGen.CodeFixes;

/// <summary>Marks the helper that holds a repeated sum as an aggregate, or moves the sum into a new one.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class AggregateFix() : TextFix("QEP308")
{
    /// <summary>Two new methods might be given one name.</summary>
    public override FixAllProvider? GetFixAllProvider() => null;

    protected override Proposal? Propose(SyntaxNode underlined, SemanticModel semantics)
    {
        if (
            underlined is not StatementSyntax loop
            || loop.FirstAncestorOrSelf<MethodDeclarationSyntax>() is not { } declaration
        )
            return null;
        if (semantics.GetDeclaredSymbol(declaration) is not { } method || !HasOurAttribute(method.ContainingType))
            return null;
        if (IsGivenOnlyParts(method, declaration, semantics))
            return null;

        string name = semantics.LibraryType(declaration, "AggregateAttribute");
        string attribute =
            $"[{name.Substring(0, name.Length - "Attribute".Length)}]{declaration.NewLine()}{declaration.Indent()}";
        if (CanBeMarked(method))
            return new Proposal(
                $"Mark '{method.Name}' as an [Aggregate]",
                Edits.Insert(declaration.SpanStart, attribute)
            );
        return FindSum(loop, declaration, semantics) is { } sum
            ? Extract(sum, declaration, attribute, semantics)
            : null;
    }

    static bool HasOurAttribute(ISymbol symbol) =>
        symbol.GetAttributes().Any(attribute => attribute.AttributeClass?.ContainingAssembly?.Name == "QepGen");

    static bool IsPoint(ISymbol symbol) =>
        symbol is IParameterSymbol { RefKind: RefKind.None, Type: INamedTypeSymbol { Name: "ReadOnlySpan" } span }
        && span.TypeArguments[0].IsDouble();

    static bool CanBeMarked(IMethodSymbol method)
    {
        bool hasSignature = method.Parameters is [var point] && IsPoint(point) && method.ReturnType.IsDouble();
        bool isFixed = method is { IsGenericMethod: false, IsVirtual: false, IsOverride: false };
        bool isOverloaded = method.ContainingType.GetMembers(method.Name).Length > 1;
        return hasSignature && isFixed && !isOverloaded && !HasOurAttribute(method);
    }

    /// <summary>On a part of the point, an aggregate would be an ordinary helper again.</summary>
    static bool IsGivenOnlyParts(IMethodSymbol method, MethodDeclarationSyntax declaration, SemanticModel semantics)
    {
        IInvocationOperation[] calls =
        [
            .. declaration
                .Parent!.DescendantNodes()
                .OfType<InvocationExpressionSyntax>()
                .Select(call => semantics.GetOperation(call))
                .OfType<IInvocationOperation>()
                .Where(call => call.TargetMethod.Is(method)),
        ];
        return !HasOurAttribute(method) && calls.Length > 0 && calls.All(call => call.Arguments.Any(IsPart));

        static bool IsPart(IArgumentOperation argument) =>
            IsPoint(argument.Parameter!) && argument.Value is not IParameterReferenceOperation;
    }

    /// <summary>Null unless the loop needs nothing of its method but the point and a total that starts at a constant.</summary>
    static Sum? FindSum(StatementSyntax loop, MethodDeclarationSyntax method, SemanticModel semantics)
    {
        ISymbol[] needed =
        [
            .. Mentions(loop, semantics)
                .Where(symbol => Declares(method, symbol) && !Declares(loop, symbol))
                .Distinct(SymbolEqualityComparer.Default)
                .OrderBy(IsPoint),
        ];
        if (needed is not [ILocalSymbol total, var point] || !IsPoint(point) || !total.Type.IsDouble())
            return null;
        if (
            total.DeclaringSyntaxReferences[0].GetSyntax()
            is not VariableDeclaratorSyntax { Initializer.Value: var start } declarator
        )
            return null;
        if (loop.Parent is not BlockSyntax block || declarator.Parent!.Parent!.Parent != block)
            return null;

        bool startsAtConstant =
            semantics.GetConstantValue(start).HasValue
            && !Mentions(start, semantics).Any(symbol => Declares(method, symbol));
        bool isUsedEarlier = block
            .Statements.TakeWhile(statement => statement != loop)
            .SelectMany(earlier => Mentions(earlier, semantics))
            .Any(total.Is);
        bool canBeLeft = semantics.AnalyzeControlFlow(loop) is not { ExitPoints: [] };
        bool pointChanges = semantics.AnalyzeDataFlow(method.Body!)!.WrittenInside.Any(point.Is);
        if (!startsAtConstant || isUsedEarlier || canBeLeft || pointChanges)
            return null;

        return new Sum(
            loop,
            declarator.Identifier,
            start,
            (ParameterSyntax)point.DeclaringSyntaxReferences[0].GetSyntax()
        );
    }

    static Proposal Extract(Sum sum, MethodDeclarationSyntax method, string attribute, SemanticModel semantics)
    {
        string local = sum.Total.ValueText;
        string name = semantics.FreeName(sum.Loop, char.ToUpperInvariant(local[0]) + local.Substring(1));
        string total = sum.Total.Text;
        string point = sum.Point.Identifier.Text;

        string outer = method.NewLine() + method.Indent();
        string inner = method.NewLine() + sum.Loop.Indent();
        string header = $"{attribute}{method.ModifiersToKeep()}double {name}({sum.Point.Type} {point})";
        string body =
            $"{inner}double {total} = {sum.Start};{inner}{sum.Loop.ToFullString().Trim()}{inner}return {total};";
        return new Proposal(
            "Move the sum into an [Aggregate]",
            new TextChange(sum.Start.Span, $"{name}({point})"),
            new TextChange(sum.Loop.FullSpan, ""),
            Edits.Insert(method.Span.End, $"{method.NewLine()}{outer}{header}{outer}{{{body}{outer}}}")
        );
    }

    static IEnumerable<ISymbol> Mentions(SyntaxNode code, SemanticModel semantics) =>
        code.DescendantNodesAndSelf()
            .OfType<SimpleNameSyntax>()
            .Select(name => semantics.GetSymbolInfo(name).Symbol)
            .OfType<ISymbol>();

    static bool Declares(SyntaxNode code, ISymbol symbol) =>
        symbol.Locations.Any(place => place.SourceTree == code.SyntaxTree && code.Span.Contains(place.SourceSpan));

    /// <summary>A loop over the point, with the name and the first value of the local that it adds to.</summary>
    sealed record Sum(StatementSyntax Loop, SyntaxToken Total, ExpressionSyntax Start, ParameterSyntax Point);
}
