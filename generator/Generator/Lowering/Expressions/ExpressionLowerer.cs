using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Chooses how each expression is lowered. Arithmetic always goes into the graph, so that constants fold and equal indices
/// are seen to be equal. Anything else is passed through if it is passive.
/// </summary>
internal sealed class ExpressionLowerer(MethodPass pass) : Lowerer(pass)
{
    /// <summary>An expression that throws gives the default of its type.</summary>
    public Value LowerValue(IOperation expression) =>
        LowerOptional(expression) ?? Pass.Composites.DefaultOf(expression.Type!, expression);

    /// <summary>Null if the expression throws, or has no value.</summary>
    public Value? LowerOptional(IOperation expression)
    {
        using LoweringContext.Nesting nesting = Context.Enter(expression);
        if (expression.ConstantValue.HasValue && expression.Type is { } type)
            return new Scalar(Constant(expression.ConstantValue.Value, type, expression));
        if (expression.WithoutConversions() is IThrowOperation thrown)
        {
            Pass.Statements.LowerThrow(thrown);
            return null;
        }

        if (Pass.Names.KnownValue(expression) is { } known)
            return known;
        if (IsDefaultConstruction(expression))
            return Pass.Composites.DefaultOf(expression.Type!, expression);
        if (expression is IDelegateCreationOperation or IInvocationOperation { Type.TypeKind: TypeKind.Delegate })
            return Pass.Closures.LowerDelegate(expression);
        if (!IsArithmetic(expression) && Pass.Activity.Summarize(expression) is { IsPassive: true } summary)
            return Pass.Passive.Emit(summary);
        return LowerByRule(expression);
    }

    /// <summary>Lowers the outermost operation itself, whether or not it is passive.</summary>
    public Value? LowerByRule(IOperation expression) =>
        expression switch
        {
            ILocalReferenceOperation
            or IParameterReferenceOperation
            or IMemberReferenceOperation
            or IArrayElementReferenceOperation
            or IImplicitIndexerReferenceOperation => Pass.LValues.Read(expression),
            IBinaryOperation { OperatorMethod: null } logic when IsShortCircuit(logic) => LowerShortCircuit(logic),
            IBinaryOperation binary => Pass.Operators.LowerBinary(binary),
            IUnaryOperation unary => Pass.Operators.LowerUnary(unary),
            IConversionOperation conversion => Pass.Operators.LowerConversion(conversion),
            ICompoundAssignmentOperation compound => Pass.Operators.LowerCompound(compound),
            IIncrementOrDecrementOperation step => Pass.Operators.LowerIncrement(step),
            IConditionalOperation { IsRef: false } choice => Pass.Branches.Choose(
                LowerCondition(choice.Condition),
                choice,
                () => LowerOptional(choice.WhenTrue),
                () => LowerOptional(choice.WhenFalse!)
            ),
            ISimpleAssignmentOperation { IsRef: false } assignment => Pass.LValues.Assign(
                Pass.LValues.Locate(assignment.Target),
                assignment.Value,
                assignment
            ),
            IDeconstructionAssignmentOperation assignment => Pass.Deconstructions.LowerAssignment(assignment),
            IInvocationOperation { TargetMethod.MethodKind: MethodKind.DelegateInvoke } call => Pass.Closures.LowerCall(
                call
            ),
            ITranslatedQueryOperation query => LowerByRule(query.Operation),
            IInvocationOperation call => Pass.Calls.LowerCall(call),
            ITupleOperation tuple => new Composite(Types.Resolve(tuple.Type!), [.. tuple.Elements.Select(Lower)]),
            IObjectCreationOperation list when list.Type.IsGenericCollection("List") => Pass.Lists.LowerCreation(list),
            IObjectCreationOperation { Arguments.Length: 2 } pair when pair.Type.IsGenericCollection("KeyValuePair") =>
                new Composite(
                    Types.Resolve(pair.Type!),
                    [.. Pass.Calls.LowerArguments(pair.Arguments).Select(part => part.Read()!)]
                ),
            IObjectCreationOperation creation => Pass.Objects.LowerCreation(creation),
            IAnonymousObjectCreationOperation creation => Pass.Objects.LowerAnonymous(creation),
            IWithOperation with => Pass.Objects.LowerWith(with),
            IDefaultValueOperation => Pass.Composites.DefaultOf(expression.Type!, expression),
            IArrayCreationOperation creation => Pass.Arrays.LowerCreation(creation),
            ICollectionExpressionOperation collection => Pass.Arrays.LowerCollection(collection),
            IIsPatternOperation test => new Scalar(
                Pass.Patterns.Match(Lower(test.Value), test.Value.Type!, test.Pattern)
            ),
            ISwitchExpressionOperation choice => Pass.Patterns.LowerSwitch(choice),
            _ when expression.IsStackAlloc() => Pass.Arrays.LowerStackAlloc(expression),
            _ => PassThrough(expression),
        };

    /// <summary>The condition of a branch, which is noted for the analyzers if it is active.</summary>
    public Expr LowerCondition(IOperation expression)
    {
        Expr condition = LowerScalar(expression);
        if (condition.IsActive)
            Pass.WarningSites.Add(new WarningSite(SiteKind.Branch, expression, condition));
        return condition;
    }

    /// <summary>An operation without a rule can still be passed through, if its operands turn out to be passive.</summary>
    /// <param name="expression">The operation.</param>
    /// <param name="lowered">Those of its operands that have been lowered already.</param>
    public Scalar? PassThrough(IOperation expression, Dictionary<IOperation, Value>? lowered = null) =>
        Pass.Passive.Emit(SummarizeWithOperands(expression, allowsActive: false, lowered));

    /// <summary>Lowers the operands that cannot be passed through, and summarizes the rest of the operation.</summary>
    public PassiveSummary SummarizeWithOperands(
        IOperation operation,
        bool allowsActive,
        Dictionary<IOperation, Value>? lowered = null
    )
    {
        var evaluated = new Dictionary<IOperation, Expr>();
        foreach (IOperation operand in WrittenOperands(operation).Where(operand => !Pass.Activity.IsPassive(operand)))
        {
            if (operand.WithoutConversions() is IDelegateCreationOperation or IAnonymousFunctionOperation)
                throw ActiveDelegate(operand, operation);
            if (operand is IInstanceReferenceOperation && Pass.Names.KnownValue(operand)?.Passive is not null)
                continue;

            // The operand is taken before any conversion, so that a message is about the call and not about boxing.
            IOperation inner = operand.IsImplicit ? operand.WithoutConversions() : operand;
            Value? known = lowered
                ?.FirstOrDefault(pair => pair.Key.WithoutConversions() == inner.WithoutConversions())
                .Value;
            Value value = (known ?? Lower(inner.Type is null ? operand : inner)).Use();
            Expr? hole = allowsActive ? (value as Scalar)?.Expr : value.Passive;
            evaluated[inner] = hole ?? throw ActiveOperand(operation);
        }

        PassiveSummary summary = Pass.Activity.Summarize(operation, evaluated);
        return summary.Obstacle is { } obstacle ? throw obstacle() : summary;
    }

    /// <summary>The expressions that the user wrote as operands, without the lists that hold them.</summary>
    static IEnumerable<IOperation> WrittenOperands(IOperation operation)
    {
        return operation.ChildOperations.SelectMany(child => IsList(child) ? WrittenOperands(child) : [child]);

        static bool IsList(IOperation child) =>
            child
                is IArgumentOperation
                    or IArrayInitializerOperation
                    or IInterpolatedStringOperation
                    or IInterpolationOperation
                    or IInterpolatedStringTextOperation
                    or IArrayCreationOperation { IsImplicit: true }
                    or ICollectionExpressionOperation { IsImplicit: true };
    }

    DiagnosticException ActiveDelegate(IOperation function, IOperation user)
    {
        DiagnosticException cause = Pass.Activity.Summarize(function).Obstacle!();
        bool usesActiveValue = cause.Rule == Errors.Unsupported || cause.Rule == Errors.UnreadableCall;
        return usesActiveValue
            ? new(
                Errors.UnreadableCall,
                cause.Location,
                $"A lambda uses a variable here, and '{Operations.MemberOf(user)?.Name ?? user.Syntax.ToString()}' cannot be followed to where it is called. Write a loop, or give the lambda to a helper of your own."
            )
            : cause;
    }

    static DiagnosticException ActiveOperand(IOperation operation)
    {
        if (Operations.MemberOf(operation) is { } member)
            return LoweringErrors.Unreadable(member, operation);
        return operation is IUnaryOperation
            ? LoweringErrors.NoDerivative(operation)
            : LoweringErrors.Unsupported(operation);
    }

    bool IsArithmetic(IOperation operation) =>
        operation switch
        {
            // Only a test of constants is worth a branch of our own.
            IBinaryOperation logic when IsShortCircuit(logic) => FoldsToConstant(logic.LeftOperand),
            IConditionalOperation choice => FoldsToConstant(choice.Condition)
                || Context.ReadsFormulasOfData && Types.IsPrimitive(choice.Type),
            IInvocationOperation call => Context.ReadsFormulasOfData
                && call.Type.IsDouble()
                && MathFunctions.Find(call, Types) is not null,
            IBinaryOperation binary => Types.IsPrimitive(binary.LeftOperand.Type)
                && Types.IsPrimitive(binary.RightOperand.Type),
            IUnaryOperation unary => Types.IsPrimitive(unary.Type) && Types.IsPrimitive(unary.Operand.Type),
            IConversionOperation conversion => Types.IsReal(conversion.Type)
                && Types.IsPrimitive(conversion.Operand.Type),
            _ => false,
        };

    bool FoldsToConstant(IOperation operation) =>
        operation switch
        {
            { ConstantValue.HasValue: true } => true,
            IBinaryOperation or IUnaryOperation or IConversionOperation => operation
                .ChildOperations.Reverse()
                .All(FoldsToConstant),
            _ => Pass.Names.KnownValue(operation) is Scalar { Expr.IsConstant: true },
        };

    static bool IsShortCircuit(IBinaryOperation binary) =>
        binary.OperatorKind is BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr;

    static bool IsDefaultConstruction(IOperation expression) =>
        expression
            is IObjectCreationOperation
            {
                Initializer: null,
                Constructor: { IsImplicitlyDeclared: true, Parameters: [] },
                Type.IsValueType: true
            };

    Expr Constant(object? value, ITypeSymbol type, IOperation at) =>
        (Types.IsPrimitive(type) ? value : null) switch
        {
            double real => Graph.Real(real),
            int integer => Graph.Integer(integer),
            bool truth => Graph.Boolean(truth),
            _ => Ir.Data(Types.Of(type, at.Syntax), Literals.Of(value, Types.Name(type, at.Syntax))),
        };

    Scalar LowerShortCircuit(IBinaryOperation logic)
    {
        Expr left = LowerScalar(logic.LeftOperand);
        bool isAnd = logic.OperatorKind == BinaryOperatorKind.ConditionalAnd;
        return new Scalar(isAnd ? Pass.Branches.AndAlso(left, logic, Right) : Pass.Branches.OrElse(left, logic, Right));

        Expr Right() => LowerScalar(logic.RightOperand);
    }
}
