using System.Text;
using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Copies passive code so that it means the same in the generated file, whatever file and type it came from.</summary>
internal sealed class Transcriber(Survey survey, SourceIndex source, TypeNames types, Expr? receiver)
{
    readonly SemanticModel semantics = source.SemanticsOf(survey.Root.Syntax.SyntaxTree);
    readonly StringBuilder text = new();

    /// <summary>What the holes of the templates written so far stand for.</summary>
    public List<Expr> Operands { get; } = [];

    public string Hole(Expr expr)
    {
        if (!Operands.Contains(expr))
            Operands.Add(expr);
        return Template.Hole(Operands.IndexOf(expr));
    }

    public string Transcribe(SyntaxNode node)
    {
        text.Clear();
        Write(node);
        return text.ToString().Trim();
    }

    void Write(SyntaxNode node)
    {
        if (InferredName(node) is { } inferred)
            text.Append(inferred);
        ITypeSymbol? cast = types.HasArguments && node is ExpressionSyntax operand ? CastOf(operand) : null;
        if (cast is not null)
            text.Append("((").Append(types.Name(cast, node)).Append(")(");
        if (Replacement(node) is { } replacement)
        {
            Space(node.HasLeadingTrivia).Append(replacement);
            Space(node.HasTrailingTrivia);
        }
        else if (!WriteSpecial(node))
        {
            WriteChildren(node);
        }
        if (cast is not null)
            text.Append("))");
    }

    /// <summary>With its type argument put in, a value of a type parameter could choose another overload or another member.</summary>
    ITypeSymbol? CastOf(ExpressionSyntax operand)
    {
        if (
            semantics.GetOperation(operand, source.Cancellation)
            is not { Type: ITypeParameterSymbol type, Parent: { } user }
        )
            return null;
        return user is IConversionOperation { IsImplicit: true } ? user.Type
            : user is not IArgumentOperation && Operations.MemberOf(user) is { } member
                ? types.InterfaceNeeded(type, member)
            : null;
    }

    void WriteChildren(SyntaxNode node)
    {
        foreach (SyntaxNodeOrToken child in node.ChildNodesAndTokens())
        {
            if (child.AsNode() is { } inner)
                Write(inner);
            else
                WriteToken(child.AsToken());
        }
    }

    void WriteToken(SyntaxToken token)
    {
        // A copy of a static local function or lambda may have to capture what were constants or parameters.
        if (token.IsKind(SyntaxKind.StaticKeyword))
            return;
        Space(token.HasLeadingTrivia).Append(token.Text.Replace("\u0001", "\\u0001"));
        Space(token.HasTrailingTrivia);
    }

    StringBuilder Space(bool wanted) =>
        wanted && text.Length > 0 && text[text.Length - 1] != ' ' ? text.Append(' ') : text;

    string? Replacement(SyntaxNode node)
    {
        if (survey.Holes.TryGetValue(node, out Expr? known))
            return Hole(known);
        if (survey.Literals.TryGetValue(node, out string? literal))
            return literal;
        if (node is ThisExpressionSyntax)
            return Hole(receiver!);
        bool canNameType =
            node is QualifiedNameSyntax or AliasQualifiedNameSyntax or MemberAccessExpressionSyntax
            || node is SimpleNameSyntax name && IsLeftmost(name);
        if (!canNameType || node is IdentifierNameSyntax { IsVar: true })
            return null;
        return semantics.GetSymbolInfo(node, source.Cancellation).Symbol switch
        {
            ITypeSymbol { IsTupleType: true } tuple
                when node.Parent is ObjectCreationExpressionSyntax or MemberAccessExpressionSyntax => TupleAsGeneric(
                (INamedTypeSymbol)tuple,
                node
            ),
            ITypeSymbol type => types.Name(type, node),
            ILocalSymbol { HasConstantValue: true } constant => Literals.Of(
                constant.ConstantValue,
                types.Name(constant.Type, node)
            ),
            _ => null,
        };
    }

    string TupleAsGeneric(INamedTypeSymbol tuple, SyntaxNode at) =>
        $"global::System.ValueTuple<{string.Join(", ", tuple.TypeArguments.Select(part => types.Name(part, at)))}>";

    bool WriteSpecial(SyntaxNode node)
    {
        switch (node)
        {
            case SimpleNameSyntax name
                when IsLeftmost(name)
                    && semantics.GetSymbolInfo(name, source.Cancellation).Symbol
                        is (
                                IFieldSymbol
                                or IPropertySymbol
                                or IEventSymbol
                                or IMethodSymbol { MethodKind: MethodKind.Ordinary }
                            )
                            and var member:
                Space(name.HasLeadingTrivia)
                    .Append(member.IsStatic ? types.Name(member.ContainingType, name) : Hole(receiver!))
                    .Append('.');
                Tight(() => WriteChildren(name));
                return true;

            // Called as a static method, an extension cannot come to mean another that is nearer to the generated code.
            case InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access } call
                when ExtensionOf(call, semantics) is { } extension:
                Space(call.HasLeadingTrivia).Append(types.Name(extension.ContainingType, call)).Append('.');
                Tight(() => WriteChildren(access.Name));
                text.Append(extension.Parameters[0].RefKind == RefKind.Ref ? "(ref " : "(");
                Tight(() => Write(access.Expression));
                foreach (ArgumentSyntax argument in call.ArgumentList.Arguments)
                {
                    text.Append(", ");
                    Write(argument);
                }
                WriteToken(call.ArgumentList.CloseParenToken);
                return true;

            // In an interpolation, the colon of global:: would start a format.
            case InterpolationSyntax hole:
                text.Append(hole.OpenBraceToken.Text).Append('(');
                Write(hole.Expression);
                text.Append(')').Append(hole.AlignmentClause is null ? "" : ", ");
                if (hole.AlignmentClause is not null)
                    text.Append(
                        Literals.Of(
                            semantics.GetConstantValue(hole.AlignmentClause.Value, source.Cancellation).Value,
                            "int"
                        )
                    );
                text.Append(hole.FormatClause?.ToString()).Append(hole.CloseBraceToken.Text);
                return true;
            case StackAllocArrayCreationExpressionSyntax { Type: ArrayTypeSyntax array } stack:
                WriteStack(stack, stack.Initializer, array.RankSpecifiers[0].Sizes[0]);
                return true;
            case ImplicitStackAllocArrayCreationExpressionSyntax stack:
                WriteStack(stack, stack.Initializer, null);
                return true;
            default:
                return false;
        }
    }

    /// <summary>The static form of an extension method, where the call can be written that way.</summary>
    public static IMethodSymbol? ExtensionOf(SyntaxNode node, SemanticModel semantics) =>
        node is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax }
        && !node.GetFirstToken().IsKind(SyntaxKind.DotToken)
        && node.GetFirstToken().Parent?.Parent is not ElementBindingExpressionSyntax
            ? (semantics.GetSymbolInfo(node).Symbol as IMethodSymbol)?.ReducedFrom
            : null;

    void WriteStack(ExpressionSyntax stack, InitializerExpressionSyntax? initializer, ExpressionSyntax? size)
    {
        ITypeSymbol type = semantics.GetTypeInfo(stack, source.Cancellation).Type!;
        string element = types.Name(type.ElementType() ?? ((IPointerTypeSymbol)type).PointedAtType, stack);
        Space(stack.HasLeadingTrivia).Append(Template.Scratch).Append(".Stack<").Append(element).Append(">(");
        if (initializer is null)
        {
            Write(size!);
        }
        else
        {
            text.Append(source.HasCollectionExpressions ? "[" : $"new {element}[] {{");
            foreach (ExpressionSyntax item in initializer.Expressions)
            {
                Write(item);
                text.Append(',');
            }
            text.Append(source.HasCollectionExpressions ? "]" : "}");
        }
        text.Append(')');
    }

    void Tight(Action write)
    {
        int start = text.Length;
        write();
        if (text.Length > start && text[start] == ' ')
            text.Remove(start, 1);
    }

    /// <summary>A member of an anonymous object or a tuple takes its name from its expression, which is about to change.</summary>
    static string? InferredName(SyntaxNode node) =>
        node switch
        {
            AnonymousObjectMemberDeclaratorSyntax { NameEquals: null } member
                when member.Expression.TryGetInferredMemberName() is { } name => $" {Symbols.Escaped(name)} = ",
            ArgumentSyntax
            {
                NameColon: null,
                Parent: TupleExpressionSyntax tuple,
                Expression: IdentifierNameSyntax name
            }
                when !tuple
                    .AncestorsAndSelf()
                    .Any(outer => outer.Parent is AssignmentExpressionSyntax assignment && assignment.Left == outer)
                    && !SyntaxFacts.IsReservedTupleElementName(name.Identifier.ValueText)
                    && tuple.Arguments.Count(other =>
                        (other.NameColon?.Name.Identifier.ValueText ?? other.Expression.TryGetInferredMemberName())
                        == name.Identifier.ValueText
                    ) == 1 => $"{name.Identifier.Text}: ",
            _ => null,
        };

    /// <summary>Whether the name is looked up in the scope, and not in whatever stands before it.</summary>
    static bool IsLeftmost(SimpleNameSyntax name) =>
        name.Parent switch
        {
            MemberAccessExpressionSyntax access => access.Expression == name
                && access
                    .Ancestors()
                    .TakeWhile(outer => outer is MemberAccessExpressionSyntax or ExpressionColonSyntax)
                    .LastOrDefault()
                    is not ExpressionColonSyntax,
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
}
