using System.Collections.Immutable;

namespace QepGen.Generator.Lowering;

/// <summary>Questions about Roslyn's operations.</summary>
internal static class Operations
{
    /// <summary>A message quotes at most this many characters of code.</summary>
    const int LongestQuote = 60;

    /// <summary>The field, property or method that the operation uses.</summary>
    public static ISymbol? MemberOf(IOperation operation) =>
        operation switch
        {
            IMemberReferenceOperation reference => reference.Member,
            IInvocationOperation call => call.TargetMethod,
            IObjectCreationOperation creation => creation.Constructor,
            IBinaryOperation binary => binary.OperatorMethod,
            IUnaryOperation unary => unary.OperatorMethod,
            IIncrementOrDecrementOperation step => step.OperatorMethod,
            IConversionOperation conversion => conversion.OperatorMethod,
            ICompoundAssignmentOperation compound => compound.OperatorMethod,
            _ => null,
        };

    /// <summary>What runs when the member is read or called.</summary>
    public static IMethodSymbol? CodeOf(ISymbol member) =>
        member as IMethodSymbol ?? (member as IPropertySymbol)?.GetMethod;

    public static ImmutableArray<IArgumentOperation> ArgumentsOf(IOperation? operation) =>
        operation switch
        {
            IInvocationOperation call => call.Arguments,
            IObjectCreationOperation creation => creation.Arguments,
            IPropertyReferenceOperation indexer => indexer.Arguments,
            _ => [],
        };

    /// <summary>The receiver, if any, and then the arguments in the order of the parameters.</summary>
    public static IOperation[] OperandsOf(IInvocationOperation call) =>
        call.Instance is null ? InParameterOrder(call.Arguments) : [call.Instance, .. InParameterOrder(call.Arguments)];

    public static IOperation[] InParameterOrder(IEnumerable<IArgumentOperation> arguments) =>
        [.. arguments.OrderBy(argument => argument.Parameter?.Ordinal).Select(argument => argument.Value)];

    /// <summary>The object of an instance call, or the first argument of an extension method.</summary>
    public static IOperation? ReceiverOf(IInvocationOperation call) =>
        call.Instance ?? (call.TargetMethod.IsExtensionMethod ? call.Arguments[0].Value : null);

    /// <summary>The array, span or object that the operation takes an element or a member of.</summary>
    public static IOperation? OwnerOf(IOperation operation) =>
        operation switch
        {
            IArrayElementReferenceOperation element => element.ArrayReference,
            IImplicitIndexerReferenceOperation element => element.Instance,
            IMemberReferenceOperation member => member.Instance,
            IInvocationOperation call => ReceiverOf(call),
            _ => null,
        };

    /// <summary>The local or parameter at which a chain of elements and members starts.</summary>
    public static ISymbol? RootOf(IOperation operation)
    {
        operation = operation.WithoutConversions();
        return OwnerOf(operation) is { } owner ? RootOf(owner) : Body.VariableOf(operation);
    }

    public static ISymbol? DeclaredByPattern(IOperation operation) =>
        operation switch
        {
            IDeclarationPatternOperation pattern => pattern.DeclaredSymbol,
            IRecursivePatternOperation pattern => pattern.DeclaredSymbol,
            IListPatternOperation pattern => pattern.DeclaredSymbol,
            _ => null,
        };

    /// <summary>The operand under the conversions that run no code of the user's.</summary>
    public static IOperation WithoutConversions(this IOperation operation)
    {
        while (operation is IConversionOperation conversion && IsBuiltIn(conversion))
            operation = conversion.Operand;
        return operation;

        static bool IsBuiltIn(IConversionOperation conversion) =>
            conversion.OperatorMethod is null
            || conversion.IsImplicit && conversion.OperatorMethod.DeclaringSyntaxReferences.IsEmpty;
    }

    public static IEnumerable<IOperation> Ancestors(this IOperation operation)
    {
        for (IOperation? outer = operation.Parent; outer is not null; outer = outer.Parent)
            yield return outer;
    }

    public static bool IsThis(this IOperation? operation) =>
        operation is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance };

    public static bool IsStackAlloc(this IOperation operation) =>
        operation
            is {
                Kind: OperationKind.None,
                Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax
            };

    /// <summary>Whether it makes an object that nothing else holds.</summary>
    public static bool IsCreation(this IOperation operation) =>
        operation
            is IObjectCreationOperation
                or IArrayCreationOperation
                or ICollectionExpressionOperation
                or IWithOperation
                or IAnonymousFunctionOperation
        || operation.IsStackAlloc();

    /// <summary>Whether it names an element or a member that is assigned, other than in an object initializer.</summary>
    public static bool IsStore(this IOperation operation) =>
        operation switch
        {
            IMemberReferenceOperation
            {
                Instance: IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver }
            } => false,
            IArrayElementReferenceOperation
            or IImplicitIndexerReferenceOperation
            or IMemberReferenceOperation
            or IInvocationOperation { TargetMethod.RefKind: RefKind.Ref } => Body.IsWritten(operation),
            _ => false,
        };

    /// <summary>Whether it is a call that is made for its effect alone.</summary>
    public static bool IsCallStatement(this IOperation operation) =>
        operation
            is IInvocationOperation
            {
                Parent: IExpressionStatementOperation
                    or IConditionalAccessOperation { Parent: IExpressionStatementOperation }
            };

    public static Location Where(this IOperation operation) => operation.Syntax.GetLocation();

    /// <summary>The source text, on one line and short enough for a message.</summary>
    public static string Quoted(this IOperation operation)
    {
        const string Ellipsis = "...";
        string[] words = operation.Syntax.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        string text = string.Join(" ", words);
        return text.Length <= LongestQuote
            ? $"'{text}'"
            : $"'{text.Substring(0, LongestQuote - Ellipsis.Length)}{Ellipsis}'";
    }

    /// <summary>The loop or switch that a break or continue belongs to; null for a goto.</summary>
    public static IOperation? TargetOf(IBranchOperation jump) =>
        jump.BranchKind switch
        {
            BranchKind.Break => jump.Ancestors().FirstOrDefault(outer => outer is ILoopOperation or ISwitchOperation),
            BranchKind.Continue => jump.Ancestors().FirstOrDefault(outer => outer is ILoopOperation),
            _ => null,
        };

    /// <summary>Whether a jump inside the operation may land outside it.</summary>
    public static bool CanBeLeft(this IOperation operation)
    {
        var pending = new Stack<IOperation>([operation]);
        while (pending.Count > 0)
        {
            IOperation next = pending.Pop();
            if (next is IReturnOperation || next is IBranchOperation jump && !LandsIn(jump, operation))
                return true;

            bool holdsNoJump =
                next is ILocalFunctionOperation or IExpressionStatementOperation or IVariableDeclarationGroupOperation
                || next.Type is not null;
            if (holdsNoJump)
                continue;
            foreach (IOperation child in next.ChildOperations)
                pending.Push(child);
        }
        return false;
    }

    static bool LandsIn(IBranchOperation jump, IOperation operation) =>
        TargetOf(jump) is { } target
            ? operation.Syntax.Span.Contains(target.Syntax.Span)
            : Body.Declares(operation, jump.Target);
}
