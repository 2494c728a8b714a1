using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// Expressions. Arithmetic is always read, so that constants fold and equal indices are seen to be equal; the rest only if it must be.
internal sealed partial class Interpreter
{
    Expr Number(IOperation operation) => ScalarOf(Evaluate(operation), operation);

    static Expr ScalarOf(Value value, IOperation at) => (Usable(value) as Scalar)?.Expr ?? throw Unsupported(at);

    static Value Usable(Value value) => value is Unusable unusable ? throw unusable.Reason : value;

    Value Evaluate(IOperation operation) => EvaluateOrThrow(operation) ?? DefaultOf(operation.Type!, operation);

    /// <summary>Null if the expression throws, or has no value.</summary>
    Value? EvaluateOrThrow(IOperation operation)
    {
        using Level level = Enter(operation);
        if (operation.ConstantValue.HasValue && operation.Type is { } type)
            return new Scalar(Constant(operation.ConstantValue.Value, type, operation));
        if (operation.WithoutConversions() is IThrowOperation thrown)
        {
            Throw(thrown);
            return null;
        }
        if (Peek(operation) is { } known)
            return known;
        if (
            operation is IObjectCreationOperation
            {
                Initializer: null,
                Constructor: { IsImplicitlyDeclared: true, Parameters: [] },
                Type.IsValueType: true
            }
        )
            return DefaultOf(operation.Type, operation);
        return !IsArithmetic(operation) && TryCarry(operation, out Value? carried) ? carried : Interpret(operation);
    }

    Value? Interpret(IOperation operation) =>
        operation switch
        {
            ILocalReferenceOperation
            or IParameterReferenceOperation
            or IMemberReferenceOperation
            or IArrayElementReferenceOperation
            or IImplicitIndexerReferenceOperation => Read(operation),
            IBinaryOperation
            {
                OperatorKind: BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr,
                OperatorMethod: null
            } logic => ShortCircuit(logic),
            IBinaryOperation binary => Binary(binary),
            IUnaryOperation unary => Unary(unary),
            IConversionOperation conversion => Conversion(conversion),
            IConditionalOperation { IsRef: false } choice => Choose(
                Condition(choice.Condition),
                choice,
                () => EvaluateOrThrow(choice.WhenTrue),
                () => EvaluateOrThrow(choice.WhenFalse!)
            ),
            ISimpleAssignmentOperation { IsRef: false } assignment => Assign(
                Locate(assignment.Target),
                assignment.Value,
                assignment
            ),
            ICompoundAssignmentOperation compound => Compound(compound),
            IIncrementOrDecrementOperation step => Increment(step),
            IDeconstructionAssignmentOperation unpacking => Deconstruct(unpacking),
            IInvocationOperation call => Call(call),
            ITupleOperation tuple => new Composite(Types.Resolve(tuple.Type!), [.. tuple.Elements.Select(Evaluate)]),
            IObjectCreationOperation creation => Create(creation),
            IAnonymousObjectCreationOperation creation => new Composite(
                creation.Type!,
                [.. creation.Initializers.Select(member => Evaluate(((IAssignmentOperation)member).Value))]
            ),
            IWithOperation with => With(with),
            IDefaultValueOperation => DefaultOf(operation.Type!, operation),
            IArrayCreationOperation creation => CreateArray(creation),
            ICollectionExpressionOperation collection => CreateCollection(collection),
            IIsPatternOperation test => new Scalar(Match(Evaluate(test.Value), test.Value.Type!, test.Pattern)),
            ISwitchExpressionOperation choice => Switch(choice),
            _ when operation.IsStackAlloc() => CreateOnStack(operation),
            _ => CarryWithOperands(operation),
        };

    bool IsArithmetic(IOperation operation) =>
        operation switch
        {
            // Only a test of constants is worth a branch of our own.
            IBinaryOperation
            {
                OperatorKind: BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr
            } logic => IsKnown(logic.LeftOperand),
            IConditionalOperation choice => IsKnown(choice.Condition)
                || context.ReadsFormulasOfData && Types.Primitive(choice.Type) is not null,
            IInvocationOperation call => context.ReadsFormulasOfData
                && call.Type.IsDouble()
                && FunctionName(call) is { } name
                && Functions.Find(name, call.Arguments.Length) is not null,
            IBinaryOperation binary => Types.Primitive(binary.LeftOperand.Type) is not null
                && Types.Primitive(binary.RightOperand.Type) is not null,
            IUnaryOperation unary => Types.Primitive(unary.Type) is not null
                && Types.Primitive(unary.Operand.Type) is not null,
            IConversionOperation conversion => Types.Primitive(conversion.Type) == ExprType.Real
                && Types.Primitive(conversion.Operand.Type) is not null,
            _ => false,
        };

    bool IsKnown(IOperation operation) =>
        operation.ConstantValue.HasValue
        || (
            operation is IBinaryOperation or IUnaryOperation or IConversionOperation
                ? operation.ChildOperations.Reverse().All(IsKnown)
                : Peek(operation) is Scalar { Expr.IsConstant: true }
        );

    /// <summary>The value of a variable, of a field of one that is taken apart, or of a view's length; null for anything else.</summary>
    Value? Peek(IOperation operation)
    {
        if (operation is IInstanceReferenceOperation or ILocalReferenceOperation or IParameterReferenceOperation)
            return VariablePlace(operation)?.Read();
        if (operation is not IMemberReferenceOperation { Instance: { } instance } reference)
            return null;
        return Peek(instance) switch
        {
            View view when reference.Member.Name is "Length" or "Count" => new Scalar(view.Length),
            View view when reference.Member.Name is "IsEmpty" => new Scalar(graph.Equal(view.Length, graph.Integer(0))),
            Composite composite
                when Layout.IsStored(reference.Member, writing: false)
                    && Layout.Find(composite.Type, reference.Member) is >= 0 and var position => composite.Fields[
                position
            ],
            _ => null,
        };
    }

    Expr Constant(object? value, ITypeSymbol type, IOperation at) =>
        (value, Types.Primitive(type) is not null) switch
        {
            (double real, true) => graph.Real(real),
            (int whole, true) => graph.Integer(whole),
            (bool truth, true) => graph.Boolean(truth),
            _ => Data(Types.Of(type, at.Syntax), Literals.Of(value, Types.Name(type, at.Syntax))),
        };

    Value? ShortCircuit(IBinaryOperation logic)
    {
        Expr left = Number(logic.LeftOperand);
        return logic.OperatorKind == BinaryOperatorKind.ConditionalAnd
            ? Choose(left, logic, () => Evaluate(logic.RightOperand), () => new Scalar(graph.False))
            : Choose(left, logic, () => new Scalar(graph.True), () => Evaluate(logic.RightOperand));
    }

    Value? Conversion(IConversionOperation conversion)
    {
        IOperation operand = conversion.Operand;
        if (
            operand.Type is null
            && operand
                is not (
                    ITupleOperation
                    or IConditionalOperation
                    or ISwitchExpressionOperation
                    or ICollectionExpressionOperation
                )
        )
            return CarryWithOperands(conversion);
        if (operand is ITupleOperation { Type: null })
            throw Unsupported(operand);
        Value value = Evaluate(operand);
        if (value is not View && conversion.OperatorMethod is { } method && source.BodyOf(method) is not null)
            return Inline(method, null, [Temporary(value)], conversion);
        return Converted(value, conversion.Type!, conversion, operand.Type);
    }

    Value Converted(Value value, ITypeSymbol type, IOperation at, ITypeSymbol? from = null)
    {
        type = Types.Resolve(type);
        ExprType? primitive = Types.Primitive(type);
        switch (Usable(value))
        {
            case Scalar { Expr: var expr } when expr.Type == primitive:
                return value;
            case Scalar { Expr: var expr } when expr.Type == ExprType.Integer && primitive == ExprType.Real:
                return new Scalar(graph.ToReal(expr));
            case Scalar { Expr: { IsActive: false } expr }:
                ExprType target = Types.Of(type, at.Syntax);
                return target == expr.Type
                    ? value
                    : new Scalar(Data(target, $"({target.Name})" + Template.Hole(0), expr));
            case Scalar
                when type.SpecialType is >= SpecialType.System_Char and <= SpecialType.System_Single
                    || type.TypeKind == TypeKind.Enum:
                throw NoDerivative(at);
            case Composite { Type.IsTupleType: true } tuple when type.IsTupleType:
                return new Composite(
                    type,
                    [.. Layout.Of(type).Select((member, k) => Converted(tuple.Fields[k], member.ValueType()!, at))]
                );
            case Composite composite
                when composite.Type.Same(type) || type.IsReferenceType && from is not { IsValueType: true }:
                return value;
            case View
                when type.ElementType() is not null || type.TypeKind == TypeKind.Interface || type.IsSystem("Array"):
                return value;
            default:
                throw Unsupported(
                    at,
                    $"Keep it a double, without turning it into '{type.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat)}'."
                );
        }
    }

    static RefusalException NoDerivative(IOperation at) =>
        new(
            Errors.Jumps,
            at.Where(),
            $"{at.Quoted()} jumps as a variable changes, and is flat in between, so its derivative cannot guide a solver. Keep it a double and round the answer after solving, or write a gradual step with Smooth.Step."
        );
}
