namespace QepGen.Generator.Lowering;

/// <summary>Questions about Roslyn's operations.</summary>
internal static class Operations
{
    /// <summary>The field, property or method that the operation uses.</summary>
    public static ISymbol? MemberOf(IOperation operation) =>
        operation switch
        {
            IMemberReferenceOperation reference => reference.Member,
            IInvocationOperation call => call.TargetMethod,
            IObjectCreationOperation creation => creation.Constructor,
            IBinaryOperation binary => binary.OperatorMethod,
            IUnaryOperation unary => unary.OperatorMethod,
            IConversionOperation conversion => conversion.OperatorMethod,
            ICompoundAssignmentOperation compound => compound.OperatorMethod,
            _ => null,
        };

    /// <summary>What runs when the member is read or called.</summary>
    public static IMethodSymbol? CodeOf(ISymbol member) =>
        member as IMethodSymbol ?? (member as IPropertySymbol)?.GetMethod;

    public static IOperation WithoutConversions(this IOperation operation)
    {
        while (
            operation is IConversionOperation conversion
            && (
                conversion.OperatorMethod is null
                || conversion.IsImplicit && conversion.OperatorMethod.DeclaringSyntaxReferences.IsEmpty
            )
        )
            operation = conversion.Operand;
        return operation;
    }

    public static bool IsStackAlloc(this IOperation operation) =>
        operation
            is {
                Kind: OperationKind.None,
                Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax
            };

    public static Location Where(this IOperation operation) => operation.Syntax.GetLocation();

    /// <summary>The source text, short enough for a message.</summary>
    public static string Quoted(this IOperation operation)
    {
        string text = string.Join(
            " ",
            operation.Syntax.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        );
        return $"'{(text.Length <= 60 ? text : text.Substring(0, 57) + "...")}'";
    }

    /// <summary>The loop or switch that a break or continue belongs to.</summary>
    public static IOperation? TargetOf(IBranchOperation jump)
    {
        IOperation? outer = jump.BranchKind == BranchKind.GoTo ? null : jump.Parent;
        while (
            outer is not (null or ILoopOperation) && !(outer is ISwitchOperation && jump.BranchKind == BranchKind.Break)
        )
            outer = outer.Parent;
        return outer;
    }

    /// <summary>Whether a jump inside the operation may land outside it.</summary>
    public static bool CanBeLeft(this IOperation operation)
    {
        var pending = new Stack<IOperation>([operation]);
        while (pending.Count > 0)
        {
            IOperation next = pending.Pop();
            if (next is IReturnOperation || next is IBranchOperation jump && !LandsIn(jump, operation))
                return true;
            if (
                next is ILocalFunctionOperation or IExpressionStatementOperation or IVariableDeclarationGroupOperation
                || next.Type is not null
            )
                continue;
            foreach (IOperation child in next.ChildOperations)
                pending.Push(child);
        }
        return false;

        static bool LandsIn(IBranchOperation jump, IOperation operation) =>
            TargetOf(jump) is { } target
                ? operation.Syntax.Span.Contains(target.Syntax.Span)
                : Body.Declares(operation, jump.Target);
    }

    /// <summary>The variable whose array, span or object the operation reaches into.</summary>
    public static ISymbol? RootOf(IOperation? operation) =>
        operation?.WithoutConversions() switch
        {
            null => null,
            IArrayElementReferenceOperation element => RootOf(element.ArrayReference),
            IImplicitIndexerReferenceOperation element => RootOf(element.Instance),
            IMemberReferenceOperation member => RootOf(member.Instance),
            IInvocationOperation call => RootOf(ReceiverOf(call)),
            var other => Body.VariableOf(other),
        };

    /// <summary>The object of an instance call, or the first argument of an extension method.</summary>
    public static IOperation? ReceiverOf(IInvocationOperation call) =>
        call.Instance ?? (call.TargetMethod.IsExtensionMethod ? call.Arguments[0].Value : null);
}
