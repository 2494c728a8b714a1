using System.Text;
using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Copies passive code so that it means the same in the generated file, whatever file and type it came from.</summary>
/// <param name="summary">Describes the code.</param>
/// <param name="source">The user's project.</param>
/// <param name="types">Spells types.</param>
/// <param name="receiver">The value of <c>this</c>.</param>
internal sealed class Transcriber(PassiveSummary summary, SourceIndex source, TypeNames types, Expr? receiver)
{
    readonly SemanticModel semantics = source.SemanticsOf(summary.Root.Syntax.SyntaxTree);
    readonly StringBuilder text = new();

    /// <summary>What the holes of the templates written so far stand for.</summary>
    public List<Expr> Operands { get; } = [];

    /// <summary>The static form of an extension method, where the call can be written that way.</summary>
    public static IMethodSymbol? ExtensionOf(SyntaxNode node, SemanticModel semantics)
    {
        if (node is not InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax })
            return null;

        return ContinuesConditionalAccess(node)
            ? null
            : (semantics.GetSymbolInfo(node).Symbol as IMethodSymbol)?.ReducedFrom;
    }

    /// <summary>In a?.b.c and a?[0].c, what stands before c is not an expression of its own.</summary>
    public static bool ContinuesConditionalAccess(SyntaxNode node)
    {
        SyntaxToken first = node.GetFirstToken();
        return first.IsKind(SyntaxKind.DotToken) || first.Parent?.Parent is ElementBindingExpressionSyntax;
    }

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
        text.Append(NameSyntaxFacts.InferredName(node));
        ITypeSymbol? cast = CastOf(node);
        if (cast is not null)
            text.Append("((").Append(types.Name(cast, node)).Append(")(");

        if (Replacement(node) is { } replacement)
        {
            Space(node.HasLeadingTrivia).Append(replacement);
            Space(node.HasTrailingTrivia);
        }
        else
        {
            Rewrite(node);
        }

        if (cast is not null)
            text.Append("))");
    }

    ITypeSymbol? CastOf(SyntaxNode node)
    {
        // A cast to its own type makes a copy of a struct.
        if (summary.HiddenCopies.TryGetValue(node, out ITypeSymbol? copied))
            return copied;
        if (
            !types.HasArguments
            || node is not ExpressionSyntax
            || OperationOf(node) is not { Type: ITypeParameterSymbol type, Parent: { } user }
        )
            return null;

        // With its type argument put in, a value of a type parameter could choose another overload or another member.
        if (user is IConversionOperation { IsImplicit: true })
            return user.Type;
        return user is not IArgumentOperation && Operations.MemberOf(user) is { } member
            ? types.InterfaceNeeded(type, member)
            : null;
    }

    /// <summary>The text that stands for the whole node, if any.</summary>
    string? Replacement(SyntaxNode node)
    {
        if (summary.Holes.TryGetValue(node, out Expr? known))
            return Hole(known);
        if (summary.Constants.TryGetValue(node, out string? literal))
            return literal;
        if (node is ThisExpressionSyntax)
            return Hole(receiver!);

        // The size of a struct needs an unsafe context, which the generated code lacks.
        if (
            node is SizeOfExpressionSyntax
            && OperationOf(node) is ISizeOfOperation { ConstantValue.HasValue: false } size
        )
            return $"global::System.Runtime.CompilerServices.Unsafe.SizeOf<{types.Name(size.TypeOperand, node)}>()";
        if (!NameSyntaxFacts.MayNameType(node))
            return null;

        return SymbolOf(node) switch
        {
            INamedTypeSymbol { IsTupleType: true } tuple
                when node.Parent is ObjectCreationExpressionSyntax or MemberAccessExpressionSyntax =>
                $"global::System.ValueTuple<{string.Join(", ", tuple.TypeArguments.Select(part => types.Name(part, node)))}>",
            ITypeSymbol type => types.Name(type, node),
            ILocalSymbol { HasConstantValue: true } constant => Literals.Of(
                constant.ConstantValue,
                types.Name(constant.Type, node)
            ),
            _ => null,
        };
    }

    void Rewrite(SyntaxNode node)
    {
        switch (node)
        {
            case IdentifierNameSyntax or MemberAccessExpressionSyntax when PrivateMemberAt(node) is { } hidden:
                WriteThroughAccessor(node, hidden);
                break;
            case SimpleNameSyntax name when NameSyntaxFacts.IsLeftmost(name) && MemberNamed(name) is { } member:
                Space(name.HasLeadingTrivia)
                    .Append(member.IsStatic ? types.Name(member.ContainingType, name) : Hole(receiver!))
                    .Append('.');
                WithoutLeadingSpace(() => WriteChildren(name));
                break;
            case InvocationExpressionSyntax call when ExtensionOf(call, semantics) is { } extension:
                WriteAsStaticCall(call, extension);
                break;
            case BaseArgumentListSyntax arguments:
                WriteArguments(arguments);
                break;
            case ObjectCreationExpressionSyntax { ArgumentList: null, Initializer: { } initializer } creation
                when CallerArgumentsOf(creation) is [_, ..] supplied:
                WriteToken(creation.NewKeyword);
                Write(creation.Type);
                text.Append('(').Append(string.Join(", ", supplied)).Append(')');
                Write(initializer);
                break;
            case InterpolationSyntax hole:
                WriteInterpolation(hole);
                break;
            case StackAllocArrayCreationExpressionSyntax { Type: ArrayTypeSyntax array } stack:
                WriteStackAlloc(stack, stack.Initializer, array.RankSpecifiers[0].Sizes[0]);
                break;
            case ImplicitStackAllocArrayCreationExpressionSyntax stack:
                WriteStackAlloc(stack, stack.Initializer, null);
                break;
            default:
                WriteChildren(node);
                break;
        }
    }

    /// <summary>The field, or the parameter of a primary constructor, that the node names and the model cannot.</summary>
    ISymbol? PrivateMemberAt(SyntaxNode node) =>
        OperationOf(node) is { } use && source.PrivateData.CanReplace(use) ? SymbolOf(node) : null;

    void WriteThroughAccessor(SyntaxNode node, ISymbol member)
    {
        Space(node.HasLeadingTrivia).Append(source.PrivateData.AccessorOf(member)).Append('(');
        if (member.IsStatic)
            text.Append("default!");
        else if (node is MemberAccessExpressionSyntax access)
            WithoutLeadingSpace(() => Write(access.Expression));
        else
            text.Append(Hole(receiver!));
        text.Append(')');
        Space(node.HasTrailingTrivia);
    }

    /// <summary>Called as a static method, an extension cannot come to mean another that is nearer to the generated code.</summary>
    void WriteAsStaticCall(InvocationExpressionSyntax call, IMethodSymbol extension)
    {
        var access = (MemberAccessExpressionSyntax)call.Expression;
        Space(call.HasLeadingTrivia).Append(types.Name(extension.ContainingType, call)).Append('.');
        WithoutLeadingSpace(() => WriteChildren(access.Name));
        text.Append(extension.Parameters[0].RefKind == RefKind.Ref ? "(ref " : "(");
        WithoutLeadingSpace(() => Write(access.Expression));
        foreach (ArgumentSyntax argument in call.ArgumentList.Arguments)
        {
            text.Append(", ");
            Write(argument);
        }
        foreach (string supplied in CallerArgumentsOf(call))
            text.Append(", ").Append(supplied);
        WriteToken(call.ArgumentList.CloseParenToken);
    }

    void WriteArguments(BaseArgumentListSyntax list)
    {
        ChildSyntaxList parts = list.ChildNodesAndTokens();
        foreach (SyntaxNodeOrToken part in parts.Take(parts.Count - 1))
            Write(part);
        if (CallerArgumentsOf(list.Parent!) is [_, ..] supplied)
            text.Append(list.Arguments.Count > 0 ? ", " : "").Append(string.Join(", ", supplied));
        Write(parts.Last());
    }

    /// <summary>The expression gets parentheses, since the colon of global:: would start a format.</summary>
    void WriteInterpolation(InterpolationSyntax hole)
    {
        text.Append(hole.OpenBraceToken.Text).Append('(');
        Write(hole.Expression);
        text.Append(')');
        if (hole.AlignmentClause is { Value: var width })
            text.Append(", ").Append(Literals.Of(semantics.GetConstantValue(width, source.Cancellation).Value, "int"));
        text.Append(hole.FormatClause?.ToString()).Append(hole.CloseBraceToken.Text);
    }

    /// <summary>The memory comes from the runtime, since a stackalloc in the loops of a kernel would overflow the stack.</summary>
    void WriteStackAlloc(ExpressionSyntax stack, InitializerExpressionSyntax? initializer, ExpressionSyntax? size)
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
            text.Append(source.HasCollectionExpressions ? ']' : '}');
        }
        text.Append(')');
    }

    void WriteChildren(SyntaxNode node)
    {
        foreach (SyntaxNodeOrToken child in node.ChildNodesAndTokens())
            Write(child);
    }

    void Write(SyntaxNodeOrToken child)
    {
        if (child.AsNode() is { } node)
            Write(node);
        else
            WriteToken(child.AsToken());
    }

    void WriteToken(SyntaxToken token)
    {
        // A copy of a static local function or lambda may have to capture what were constants or parameters.
        if (token.IsKind(SyntaxKind.StaticKeyword))
            return;

        // The character that opens a hole must not appear in a literal.
        Space(token.HasLeadingTrivia).Append(token.Text.Replace("\u0001", "\\u0001"));
        Space(token.HasTrailingTrivia);
    }

    StringBuilder Space(bool isWanted) =>
        isWanted && text.Length > 0 && text[text.Length - 1] != ' ' ? text.Append(' ') : text;

    void WithoutLeadingSpace(Action write)
    {
        int start = text.Length;
        write();
        if (text.Length > start && text[start] == ' ')
            text.Remove(start, 1);
    }

    ISymbol? MemberNamed(SimpleNameSyntax name)
    {
        ISymbol? symbol = SymbolOf(name);
        return
            symbol
                is IFieldSymbol
                    or IPropertySymbol
                    or IEventSymbol
                    or IMethodSymbol { MethodKind: MethodKind.Ordinary }
            ? symbol
            : null;
    }

    string[] CallerArgumentsOf(SyntaxNode call) => [.. CallerArguments.Of(OperationOf(call))];

    ISymbol? SymbolOf(SyntaxNode node) => semantics.GetSymbolInfo(node, source.Cancellation).Symbol;

    IOperation? OperationOf(SyntaxNode node) => semantics.GetOperation(node, source.Cancellation);
}
