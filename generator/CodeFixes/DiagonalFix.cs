namespace QepGen.CodeFixes;

/// <summary>Turns f(x, y) into f(x, y) − f(x, x).</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class DiagonalFix() : TextFix("QEP303")
{
    /// <summary>A formula with more characters gets a method of its own, and is not written twice.</summary>
    const int LongestRepeated = 60;

    protected override Proposal? Propose(SyntaxNode underlined, SemanticModel semantics)
    {
        if (
            underlined.FirstAncestorOrSelf<MethodDeclarationSyntax>()
            is not { ParameterList.Parameters: [var x, var y] } method
        )
            return null;

        ExpressionSyntax? formula = method.ExpressionBody?.Expression
            ?? (method.Body?.Statements is [ReturnStatementSyntax only] ? only.Expression : null);
        TextChange change =
            formula is not null && CanBeRepeated(formula)
                ? Repeat(formula, x, y, semantics)
                : MoveToHelper(
                    method,
                    (SyntaxNode?)formula ?? method.Body!,
                    x.Identifier.Text,
                    y.Identifier.Text,
                    semantics
                );
        return new Proposal("Subtract f(x, x)", change);
    }

    static bool CanBeRepeated(ExpressionSyntax formula) =>
        formula.Span.Length <= LongestRepeated
        && !formula
            .DescendantNodesAndSelf()
            .Any(part => part is VariableDesignationSyntax or AssignmentExpressionSyntax);

    static TextChange Repeat(ExpressionSyntax formula, ParameterSyntax x, ParameterSyntax y, SemanticModel semantics)
    {
        ISymbol? second = semantics.GetDeclaredSymbol(y);
        IEnumerable<IdentifierNameSyntax> uses = formula
            .DescendantNodes()
            .OfType<IdentifierNameSyntax>()
            .Where(name => semantics.GetSymbolInfo(name).Symbol.Is(second));
        ExpressionSyntax diagonal = formula.ReplaceNodes(uses, (name, _) =>
            name.WithIdentifier(x.Identifier).WithTriviaFrom(name)
        );

        bool isSum = formula.Kind() is SyntaxKind.AddExpression or SyntaxKind.SubtractExpression;
        bool isTerm =
            formula is InvocationExpressionSyntax or ElementAccessExpressionSyntax or ParenthesizedExpressionSyntax
            || formula.Kind() is SyntaxKind.MultiplyExpression or SyntaxKind.DivideExpression;
        string left = isSum || isTerm ? $"{formula}" : $"({formula})";
        string right = isTerm ? $"{diagonal}" : $"({diagonal})";
        return new TextChange(formula.Span, $"{left} - {right}");
    }

    /// <summary>A new body and a new header go between the method's header and its body, which so becomes the helper's.</summary>
    static TextChange MoveToHelper(
        MethodDeclarationSyntax method,
        SyntaxNode body,
        string x,
        string y,
        SemanticModel semantics
    )
    {
        string name = semantics.FreeName(body, method.Identifier.ValueText + "Unshifted");
        string difference = $" => {name}({x}, {y}) - {name}({x}, {x});";
        string header = $"{method.Indent()}{method.ModifiersToKeep()}double {name}{method.ParameterList}";
        return Edits.Insert(method.ParameterList.Span.End, difference + method.NewLine() + method.NewLine() + header);
    }
}
