using System.Globalization;

namespace QepGen.CodeFixes;

/// <summary>What several fixes need to write code that fits in.</summary>
internal static class Edits
{
    public static TextChange Insert(int position, string text) => new(new TextSpan(position, 0), text);

    public static string Indent(this SyntaxNode node) =>
        string.Concat(
            node.SyntaxTree.GetText().Lines.GetLineFromPosition(node.SpanStart).ToString().TakeWhile(char.IsWhiteSpace)
        );

    public static string NewLine(this SyntaxNode node) =>
        node.SyntaxTree.GetText().Lines[0] is var first && first.EndIncludingLineBreak - first.End == 2 ? "\r\n" : "\n";

    /// <summary>The modifiers that code moved out of the method still needs.</summary>
    public static string ModifiersToKeep(this MethodDeclarationSyntax method) =>
        string.Concat(
            method
                .Modifiers.Where(word => word.Kind() is SyntaxKind.StaticKeyword or SyntaxKind.UnsafeKeyword)
                .Select(word => word.Text + " ")
        );

    /// <summary>A name like the wanted one that means nothing yet at the node.</summary>
    public static string FreeName(this SemanticModel semantics, SyntaxNode at, string wanted)
    {
        string name = wanted;
        for (int number = 2; !semantics.LookupSymbols(at.SpanStart, name: name).IsEmpty; number++)
            name = wanted + number.ToString(CultureInfo.InvariantCulture);
        return name;
    }

    /// <summary>A type of the library, as briefly as it can be named at the node.</summary>
    public static string LibraryType(this SemanticModel semantics, SyntaxNode at, string name) =>
        semantics.Compilation.GetTypeByMetadataName("QepGen." + name)?.ToMinimalDisplayString(semantics, at.SpanStart)
        ?? "global::QepGen." + name;

    public static bool Is(this ISymbol? a, ISymbol? b) => SymbolEqualityComparer.Default.Equals(a, b);

    public static bool IsDouble(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Double;

    public static ExpressionSyntax WithoutParentheses(this ExpressionSyntax expression) =>
        expression is ParenthesizedExpressionSyntax outer ? outer.Expression.WithoutParentheses() : expression;
}
