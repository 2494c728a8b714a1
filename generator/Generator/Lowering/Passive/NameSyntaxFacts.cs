using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>Questions about the names in code that is copied.</summary>
internal static class NameSyntaxFacts
{
    public static bool MayNameType(SyntaxNode node) =>
        node switch
        {
            IdentifierNameSyntax { IsVar: true } => false,
            SimpleNameSyntax name => IsLeftmost(name),
            _ => node is QualifiedNameSyntax or AliasQualifiedNameSyntax or MemberAccessExpressionSyntax,
        };

    /// <summary>Whether the name is looked up in the scope, and not in whatever stands before it.</summary>
    public static bool IsLeftmost(SimpleNameSyntax name) =>
        name.Parent switch
        {
            MemberAccessExpressionSyntax access => access.Expression == name && !IsPropertyPatternName(access),
            QualifiedNameSyntax
            or AliasQualifiedNameSyntax
            or MemberBindingExpressionSyntax
            or BaseExpressionColonSyntax
            or NameEqualsSyntax => false,
            AssignmentExpressionSyntax { Parent: InitializerExpressionSyntax initializer } assignment => assignment.Left
                != name
                || initializer.Kind()
                    is not (SyntaxKind.ObjectInitializerExpression or SyntaxKind.WithInitializerExpression),
            _ => true,
        };

    /// <summary>
    /// A member of an anonymous object or a tuple takes its name from its expression, which is about to change. This is the
    /// text that gives it the name explicitly.
    /// </summary>
    public static string? InferredName(SyntaxNode node) =>
        node switch
        {
            AnonymousObjectMemberDeclaratorSyntax { NameEquals: null } member
                when member.Expression.TryGetInferredMemberName() is { } name => $" {Symbols.Escaped(name)} = ",
            ArgumentSyntax
            {
                NameColon: null,
                Parent: TupleExpressionSyntax tuple,
                Expression: IdentifierNameSyntax name
            } when NamesElement(name.Identifier.ValueText, tuple) => $"{name.Identifier.Text}: ",
            _ => null,
        };

    /// <summary>Whether it is the <c>A.B</c> of a pattern <c>{ A.B: 0 }</c>.</summary>
    static bool IsPropertyPatternName(MemberAccessExpressionSyntax access) =>
        access.Ancestors().FirstOrDefault(outer => outer is not MemberAccessExpressionSyntax) is ExpressionColonSyntax;

    static bool NamesElement(string name, TupleExpressionSyntax tuple)
    {
        bool isDeconstruction = tuple
            .AncestorsAndSelf()
            .Any(outer => outer.Parent is AssignmentExpressionSyntax assignment && assignment.Left == outer);
        int namesakes = tuple.Arguments.Count(element =>
            (element.NameColon?.Name.Identifier.ValueText ?? element.Expression.TryGetInferredMemberName()) == name
        );
        return !isDeconstruction && namesakes == 1 && !SyntaxFacts.IsReservedTupleElementName(name);
    }
}
