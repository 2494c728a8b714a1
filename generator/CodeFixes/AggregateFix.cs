using Microsoft.CodeAnalysis.Operations;

namespace QepGen.CodeFixes;

/// <summary>Marks the helper that holds a repeated sum as an aggregate, or moves the sum into a new one.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class AggregateFix() : TextFix("QEP308")
{
    /// <summary>Two new methods might be given one name.</summary>
    public override FixAllProvider? GetFixAllProvider() => null;

    protected override Mend? Propose(SyntaxNode underlined, SemanticModel semantics)
    {
        if (
            underlined is not StatementSyntax loop
            || loop.FirstAncestorOrSelf<MethodDeclarationSyntax>() is not { } declaration
            || semantics.GetDeclaredSymbol(declaration) is not { } method
            || !IsOurs(method.ContainingType)
            || IsGivenOnlyParts(method, declaration, semantics)
        )
        {
            return null;
        }

        string name = semantics.LibraryType(declaration, "AggregateAttribute");
        string attribute =
            $"[{name.Substring(0, name.Length - "Attribute".Length)}]{declaration.NewLine()}{declaration.Indent()}";
        return CanBeMarked(method)
            ? new($"Mark '{method.Name}' as an [Aggregate]", Edits.Insert(declaration.SpanStart, attribute))
            : Extract(loop, declaration, attribute, semantics);
    }

    static bool IsOurs(ISymbol symbol) =>
        symbol.GetAttributes().Any(attribute => attribute.AttributeClass?.ContainingAssembly?.Name == "QepGen");

    static bool IsPoint(ISymbol symbol) =>
        symbol
            is IParameterSymbol
            {
                RefKind: RefKind.None,
                Type: INamedTypeSymbol { Name: "ReadOnlySpan", TypeArguments: [var element] }
            }
        && element.IsDouble();

    static bool CanBeMarked(IMethodSymbol method) =>
        method is { Parameters: [var point], IsGenericMethod: false, IsVirtual: false, IsOverride: false }
        && IsPoint(point)
        && method.ReturnType.IsDouble()
        && !IsOurs(method)
        && method.ContainingType.GetMembers(method.Name).Length == 1;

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
        return !IsOurs(method)
            && calls.Length > 0
            && calls.All(call =>
                call.Arguments.Any(argument =>
                    IsPoint(argument.Parameter!) && argument.Value is not IParameterReferenceOperation
                )
            );
    }

    /// <summary>For a loop that needs nothing of its method but the point and a total that starts at a constant.</summary>
    static Mend? Extract(
        StatementSyntax loop,
        MethodDeclarationSyntax declaration,
        string attribute,
        SemanticModel semantics
    )
    {
        ISymbol[] needed =
        [
            .. Mentions(loop, semantics)
                .Where(symbol => DeclaredIn(declaration, symbol) && !DeclaredIn(loop, symbol))
                .Distinct(SymbolEqualityComparer.Default)
                .OrderBy(IsPoint),
        ];
        if (
            needed is not [ILocalSymbol total, var point]
            || !IsPoint(point)
            || !total.Type.IsDouble()
            || loop.Parent is not BlockSyntax block
            || total.DeclaringSyntaxReferences[0].GetSyntax()
                is not VariableDeclaratorSyntax { Initializer.Value: var start } variable
            || variable.Parent!.Parent!.Parent != block
            || !semantics.GetConstantValue(start).HasValue
            || Mentions(start, semantics).Any(symbol => DeclaredIn(declaration, symbol))
            || semantics.AnalyzeControlFlow(loop) is not { ExitPoints: [] }
            || semantics
                .AnalyzeDataFlow(declaration.Body!)!
                .WrittenInside.Contains(point, SymbolEqualityComparer.Default)
            || block
                .Statements.Where(earlier => earlier.SpanStart < loop.SpanStart)
                .SelectMany(earlier => Mentions(earlier, semantics))
                .Any(symbol => symbol.Is(total))
        )
        {
            return null;
        }

        string name = semantics.FreeName(loop, char.ToUpperInvariant(total.Name[0]) + total.Name.Substring(1)),
            sum = variable.Identifier.Text;
        string newLine = declaration.NewLine(),
            outer = newLine + declaration.Indent(),
            inner = newLine + loop.Indent();
        var parameter = (ParameterSyntax)point.DeclaringSyntaxReferences[0].GetSyntax();
        string aggregate =
            $"{newLine}{outer}{attribute}{declaration.ModifiersToKeep()}double {name}({parameter.Type} {parameter.Identifier.Text}){outer}{{"
            + $"{inner}double {sum} = {start};{inner}{loop.ToFullString().Trim()}{inner}return {sum};{outer}}}";
        return new(
            "Move the sum into an [Aggregate]",
            new TextChange(start.Span, $"{name}({parameter.Identifier.Text})"),
            new TextChange(loop.FullSpan, ""),
            Edits.Insert(declaration.Span.End, aggregate)
        );
    }

    static IEnumerable<ISymbol> Mentions(SyntaxNode code, SemanticModel semantics) =>
        code.DescendantNodesAndSelf()
            .OfType<SimpleNameSyntax>()
            .Select(name => semantics.GetSymbolInfo(name).Symbol)
            .OfType<ISymbol>();

    static bool DeclaredIn(SyntaxNode code, ISymbol symbol) =>
        symbol.Locations.Any(place => place.SourceTree == code.SyntaxTree && code.Span.Contains(place.SourceSpan));
}
