using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Decides whether code is passive: it reads no active value, and means the same in the generated file.</summary>
internal sealed class ActivityAnalysis(
    LoweringContext context,
    IrBuilder ir,
    Bindings bindings,
    NameResolver names,
    EffectRules effects,
    DataFlowFacts facts
)
{
    readonly SourceIndex source = context.Source;

    public bool IsPassive(IOperation operation) => operation.ConstantValue.HasValue || Summarize(operation).IsPassive;

    /// <param name="root">The code.</param>
    /// <param name="evaluated">The operands of it that have been lowered already.</param>
    public PassiveSummary Summarize(IOperation root, Dictionary<IOperation, Expr>? evaluated = null)
    {
        var summary = new PassiveSummary(root) { HasEvaluatedOperands = evaluated is not null };
        if (root.CanBeLeft() || !HasOwnText(root))
            summary.Obstacle = () => LoweringErrors.Unsupported(root);

        var pending = new Stack<(IOperation Operation, int Depth)>([(root, 0)]);
        while (summary.IsPassive && pending.Count > 0)
        {
            (IOperation operation, int depth) = pending.Pop();
            context.CountVisit(operation);
            if (depth > Limits.NestedPassiveOperations && operation is not IBinaryOperation)
                throw Limits.TooDeep(operation.Where());

            NoteReads(summary, operation);
            if (evaluated is not null && evaluated.TryGetValue(operation, out Expr? value))
            {
                summary.Holes[operation.Syntax] = value;
                continue;
            }
            if (TryVisitLeaf(summary, operation))
                continue;

            summary.MakesDelegate |= operation is IDelegateCreationOperation or IAnonymousFunctionOperation;
            NoteLiveOut(summary, Operations.DeclaredByPattern(operation));
            summary.Obstacle = effects.Check(summary, operation) ?? CheckReachable(summary, operation);
            if (NoteLocalFunction(summary, operation) is { } function)
                pending.Push((function, depth));

            // A long sum is deep but harmless, so binary operators do not count as nesting.
            foreach (IOperation child in operation.ChildOperations.Reverse())
                pending.Push((child, operation is IBinaryOperation ? depth : depth + 1));
        }

        if (summary.SharedLocals.Any(local => facts.IsUnshareable(local.Key)))
            summary.Obstacle ??= () => LoweringErrors.Unsupported(root);
        return summary;
    }

    /// <summary>What the compiler supplies, such as a params array, has no text that could be copied.</summary>
    static bool HasOwnText(IOperation root) =>
        root is IPatternOperation or IExpressionStatementOperation
        || root.WithoutConversions()
            is { IsImplicit: false }
                or { Syntax: InitializerExpressionSyntax }
                or IDelegateCreationOperation;

    void NoteReads(PassiveSummary summary, IOperation operation)
    {
        if (operation == summary.Root)
            return;

        bool isNumberOrArray =
            bindings.Types.Primitive(operation.Type) is not null || operation.Type is IArrayTypeSymbol;
        if (isNumberOrArray && names.IsFieldOfModel(operation) && !Body.IsWritten(operation))
            summary.FieldReads.Add(operation);

        // The generated code keeps such a struct in a plain local, which the compiler would not copy.
        if (
            !operation.IsImplicit
            && operation.Type is { } type
            && StructCopies.IsCopiedForCall(operation)
            && type is not ITypeParameterSymbol
            && source.CanReach(type)
        )
            summary.HiddenCopies[operation.Syntax] = type;
    }

    /// <summary>Returns the code of a local function that the operation is the first to call.</summary>
    IOperation? NoteLocalFunction(PassiveSummary summary, IOperation operation)
    {
        if (
            Operations.MemberOf(operation) is not IMethodSymbol { MethodKind: MethodKind.LocalFunction } function
            || summary.Declares(function)
        )
            return null;

        // Within a function that is being inlined, its parameters are ours and not those of a copy.
        IOperation code = source.BodyOf(function)!.Root;
        bool isBeingInlined = code.Syntax.Contains(summary.Root.Syntax);
        bool checksDifferently =
            OverflowContext.KeywordAt(code.Syntax) != OverflowContext.KeywordAt(summary.Root.Syntax);
        if (isBeingInlined || checksDifferently)
            summary.Obstacle ??= () => LoweringErrors.Unsupported(operation);

        summary.LocalFunctions.Add(code);
        return code;
    }

    /// <summary>Handles an operation that the copy replaces as a whole. Returns false for any other.</summary>
    bool TryVisitLeaf(PassiveSummary summary, IOperation operation)
    {
        if (IsUnnameableConstant(operation))
        {
            VisitConstant(summary, operation);
            return true;
        }

        if (Body.VariableOf(operation) is { } variable)
        {
            if (summary.Declares(variable))
                NoteLiveOut(summary, variable);
            else
                summary.Obstacle = VisitLocal(summary, operation, variable);
            return true;
        }

        if (operation is IInstanceReferenceOperation receiver && !receiver.IsThis())
        {
            // An assignment on its own belongs to an initializer whose object is active.
            if (
                receiver.ReferenceKind == InstanceReferenceKind.ImplicitReceiver
                && summary.Root is ISimpleAssignmentOperation
            )
                summary.Obstacle = () => LoweringErrors.Unsupported(operation);
            return true;
        }

        return TryVisitKnownValue(summary, operation);
    }

    bool IsUnnameableConstant(IOperation operation) =>
        operation switch
        {
            INameOfOperation or ILocalReferenceOperation { Local.IsConst: true } => true,
            IFieldReferenceOperation { Field: { IsConst: true } constant } => !source.CanReach(constant),
            _ => false,
        };

    void VisitConstant(PassiveSummary summary, IOperation constant)
    {
        ITypeSymbol type = constant.Type!;
        if (source.CanReach(type))
            summary.Constants[constant.Syntax] = Literals.Of(
                constant.ConstantValue.Value,
                bindings.Types.Name(type, constant.Syntax)
            );
        else
            summary.Obstacle = () => LoweringErrors.Inaccessible(type, constant.Syntax, source);
    }

    /// <summary>Handles <c>this</c>, or a member whose value is known without running code.</summary>
    bool TryVisitKnownValue(PassiveSummary summary, IOperation operation)
    {
        bool isOfInnerLocal = Operations.RootOf(operation) is { } root && summary.Declares(root);
        bool isOfInitializer =
            operation is IMemberReferenceOperation { Instance: IInstanceReferenceOperation owner } && !owner.IsThis();
        if (isOfInnerLocal || isOfInitializer || names.KnownValue(operation) is not { } known)
            return false;

        // In the generated code, 'base' is the base of the model's own class.
        bool isInModel =
            known.Passive is { Op: Op.This }
            && bindings.Frame.Method.ContainingType.OriginalDefinition.Same(source.Model);
        bool isForeignBase = operation.Syntax is BaseExpressionSyntax && !isInModel;
        if (known.Passive is null || isForeignBase || effects.IsWritten(operation))
            summary.Obstacle = ObstacleOf(known, operation);
        else if (operation is not IInstanceReferenceOperation)
            summary.Holes[operation.Syntax] = known.Passive;
        return true;
    }

    Func<DiagnosticException>? VisitLocal(PassiveSummary summary, IOperation use, ISymbol variable)
    {
        if (names.Resolve(use) is not { } lvalue)
        {
            // The model's own primary constructor is in scope in every part of its class.
            bool isInScope = variable.ContainingType.Same(source.Model) && bindings.ThisIsModel;
            bool hasAccessor = bindings.Frame.This?.Read()?.Passive is not null && source.PrivateData.CanReplace(use);
            return isInScope || hasAccessor ? null : () => LoweringErrors.Inaccessible(variable, use.Syntax, source);
        }

        Expr? shared = lvalue.Local?.Shared;
        Value? value = shared is null ? lvalue.Read() : new Scalar(shared);
        bool isWritten = effects.IsWritten(use);
        if (value is { Passive: null } || isWritten && !PassiveCodeMayAssign(lvalue.Local))
            return ObstacleOf(value, use);

        summary.Uses.Add((use.Syntax, lvalue));
        bool needsVariable = shared is null && (isWritten || value is null);
        if (needsVariable && !summary.Assigned.Exists(known => known.Local == lvalue))
            summary.Assigned.Add((variable, lvalue));
        return null;
    }

    bool PassiveCodeMayAssign(Local? local)
    {
        if (local is null || facts.WriterOf(local.Key) is not null)
            return false;

        // A shared variable is assigned in place, so no selection could undo the assignment.
        return local.Shared is null || ir.Predicate == local.Predicate;
    }

    static Func<DiagnosticException> ObstacleOf(Value? value, IOperation at) =>
        () => (value as Poison)?.Reason ?? LoweringErrors.Unsupported(at);

    void NoteLiveOut(PassiveSummary summary, ISymbol? variable)
    {
        if (variable is not ILocalSymbol local || !Body.Declares(summary.Root, local))
            return;
        if (bindings.Frame.Body!.IsUsedOutside(local, summary.Root) && !summary.LiveOut.Exists(local.Same))
            summary.LiveOut.Add(local);
    }

    /// <summary>Checks that the generated file can name the operation's type and member, and gets the same ones.</summary>
    Func<DiagnosticException>? CheckReachable(PassiveSummary summary, IOperation operation)
    {
        if (operation.Type is { } type && !source.CanReach(bindings.Types.Resolve(type)))
            return () => LoweringErrors.Inaccessible(type, operation.Syntax, source);
        if (Operations.MemberOf(operation) is not { } member)
            return null;

        bool isStaticVirtual =
            member is { IsStatic: true, ContainingType.TypeKind: TypeKind.Interface }
            && (member.IsAbstract || member.IsVirtual);
        if (isStaticVirtual)
            return () => LoweringErrors.Unreadable(member, operation);
        if (!source.CanReach(member) && !source.PrivateData.CanReplace(operation))
            return () => LoweringErrors.Inaccessible(member, operation.Syntax, source);

        bool isOnThis = !member.IsStatic && operation.ChildOperations.FirstOrDefault().IsThis();
        if (isOnThis && names.IsHiddenInModel(member))
            return () => LoweringErrors.Hidden(member, operation, source);
        if (context.Parameters.MayBeReadBy(member))
            return () => LoweringErrors.Unreadable(member, operation);
        if (CallerArguments.CannotBeWritten(operation))
            return () => CallerArguments.Error(member, operation);

        if (member.IsInExtensionBlock())
            summary.Imports.Add(member.ContainingType.ContainingType);
        else if (
            member is IMethodSymbol { IsExtensionMethod: true }
            && Transcriber.ExtensionOf(operation.Syntax, operation.SemanticModel!) is null
        )
            summary.Imports.Add(member.ContainingType);
        return null;
    }
}
