namespace QepGen.CodeFixes;

/// <summary>Turns f(x, y) into f(x, y) − f(x, x).</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
internal sealed class DiagonalFix() : TextFix("QEP303")
{
    const string Title = "Subtract f(x, x)";

    /// <summary>A longer formula gets a method of its own, and is not written twice.</summary>
    const int LongestRepeated = 60;

    protected override Mend? Propose(SyntaxNode underlined, SemanticModel semantics)
    {
        if (
            underlined.FirstAncestorOrSelf<MethodDeclarationSyntax>()
            is not { ParameterList.Parameters: [var first, var second] } method
        )
            return null;
        string x = first.Identifier.Text,
            y = second.Identifier.Text;
        ExpressionSyntax? formula = method.ExpressionBody?.Expression
            ?? (method.Body?.Statements is [ReturnStatementSyntax only] ? only.Expression : null);
        if (
            formula is null
            || formula.Span.Length > LongestRepeated
            || formula
                .DescendantNodesAndSelf()
                .Any(part => part is VariableDesignationSyntax or AssignmentExpressionSyntax)
        )
        {
            string name = semantics.FreeName(
                    (SyntaxNode?)formula ?? method.Body!,
                    method.Identifier.ValueText + "Unshifted"
                ),
                newLine = method.NewLine();
            return new(
                Title,
                Edits.Insert(
                    method.ParameterList.Span.End,
                    $" => {name}({x}, {y}) - {name}({x}, {x});{newLine}{newLine}{method.Indent()}{method.ModifiersToKeep()}double {name}{method.ParameterList}"
                )
            );
        }

        ISymbol? chosen = semantics.GetDeclaredSymbol(second);
        ExpressionSyntax diagonal = formula.ReplaceNodes(
            formula
                .DescendantNodes()
                .OfType<IdentifierNameSyntax>()
                .Where(name => semantics.GetSymbolInfo(name).Symbol.Is(chosen)),
            (name, _) => name.WithIdentifier(first.Identifier).WithTriviaFrom(name)
        );
        bool isSum = formula.Kind() is SyntaxKind.AddExpression or SyntaxKind.SubtractExpression;
        bool isTerm =
            formula is InvocationExpressionSyntax or ElementAccessExpressionSyntax or ParenthesizedExpressionSyntax
            || formula.Kind() is SyntaxKind.MultiplyExpression or SyntaxKind.DivideExpression;
        return new(
            Title,
            new TextChange(
                formula.Span,
                $"{(isSum || isTerm ? $"{formula}" : $"({formula})")} - {(isTerm ? $"{diagonal}" : $"({diagonal})")}"
            )
        );
    }
}
