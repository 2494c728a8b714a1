using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers operators and conversions: those of doubles, ints and bools into the graph, and the user's own by inlining.</summary>
internal sealed class OperatorLowerer(MethodPass pass) : Lowerer(pass)
{
    public ComplexNumbers Complex { get; } = new(pass);
    public StepLowerer Steps { get; } = new(pass);

    public Value LowerBinary(IBinaryOperation binary)
    {
        Value left = Lower(binary.LeftOperand);
        Value right = Lower(binary.RightOperand);
        return Apply(binary.OperatorKind, binary.OperatorMethod, left, right, binary);
    }

    public Value LowerCompound(ICompoundAssignmentOperation compound)
    {
        LValue target = Pass.LValues.Locate(compound.Target);
        Value left = target.Read()!.Use();
        Value right = Lower(compound.Value);
        if (compound.OperatorMethod is { IsStatic: false } inPlace)
        {
            Pass.Inliner.Inline(inPlace, target, [LValue.Temporary(right)], compound);
            return target.Read()!;
        }

        left = Converted(left, compound.InConversion);
        Value result = Apply(compound.OperatorKind, compound.OperatorMethod, left, right, compound);
        result = Converted(result, compound.OutConversion);
        target.Write(result, compound);
        return result;

        Value Converted(Value value, CommonConversion conversion) =>
            conversion.MethodSymbol is { } method ? Pass.Inliner.InlineStatic(method, compound, value)! : value;
    }

    public Value LowerIncrement(IIncrementOrDecrementOperation step)
    {
        LValue target = Pass.LValues.Locate(step.Target);
        Value before = target.Read()!.Use();
        if (step.OperatorMethod is { IsStatic: false } inPlace && before.Passive is null)
        {
            Pass.Inliner.Inline(inPlace, target, [], step);
            return target.Read()!;
        }

        Value after = Incremented(before, step);
        target.Write(after, step);
        return step.IsPostfix ? before : after;
    }

    public Value? LowerUnary(IUnaryOperation unary)
    {
        if (!Types.IsPrimitive(unary.Operand.Type) && CanApply(unary.OperatorMethod, unary))
            return ApplyMethod(unary.OperatorMethod!, unary, Lower(unary.Operand));

        bool hasRule =
            unary.OperatorKind
            is UnaryOperatorKind.Plus
                or UnaryOperatorKind.Minus
                or UnaryOperatorKind.Not
                or UnaryOperatorKind.BitwiseNegation;
        if (!hasRule || !Types.IsPrimitive(unary.Operand.Type))
            return Pass.Expressions.PassThrough(unary);

        Expr operand = LowerScalar(unary.Operand);
        return new Scalar(
            unary.OperatorKind switch
            {
                UnaryOperatorKind.Minus => WithOverflowRule(
                    BinaryOperatorKind.Subtract,
                    Graph.Default(operand.Type),
                    operand,
                    unary
                ) ?? Graph.Negate(operand),
                UnaryOperatorKind.Not => Graph.Not(operand),
                UnaryOperatorKind.BitwiseNegation => Graph.Subtract(Graph.Integer(-1), operand),
                _ => operand,
            }
        );
    }

    public Value? LowerConversion(IConversionOperation conversion)
    {
        IOperation operand = conversion.Operand;
        if (operand is ITupleOperation { Type: null })
            throw LoweringErrors.Unsupported(operand);

        // Such operands as null and 'new()' get their type from the conversion, so the two stay together.
        bool hasRule =
            operand.Type is not null
            || operand is IConditionalOperation or ISwitchExpressionOperation or ICollectionExpressionOperation;
        if (!hasRule)
            return Pass.Expressions.PassThrough(conversion);

        Value value = Lower(operand);
        if (value is not View && HasSource(conversion.OperatorMethod))
            return Pass.Inliner.InlineStatic(conversion.OperatorMethod!, conversion, value);
        return Convert(value, conversion.Type!, conversion, operand.Type);
    }

    /// <summary>The value as one of another type, by a conversion that is built into the language.</summary>
    public Value Convert(Value value, ITypeSymbol type, IOperation at, ITypeSymbol? from = null)
    {
        type = Types.Resolve(type);
        ExprType? primitive = Types.Primitive(type);
        switch (value.Use())
        {
            case var same when same.IsUnchangedAs(type):
            case Scalar { Expr: var expr } when expr.Type == primitive:
                return value;
            case Scalar { Expr: var expr } when expr.Type == ExprType.Integer && primitive == ExprType.Real:
                return new Scalar(Graph.ToReal(expr));
            case Scalar { Expr: { IsActive: false } data }:
                ExprType target = Types.Of(type, at.Syntax);
                return target == data.Type ? value : new Scalar(PassiveOperator(target, Template.Hole(0), at, data));

            case Scalar { Expr: var number } when number.Type == ExprType.Real && primitive == ExprType.Integer:
                return new Scalar(Steps.Truncate(number, at));
            case Scalar { Expr: var number } when ComplexNumbers.IsComplex(type):
                return Complex.FromReal(number);
            case Scalar when IsCoarserThanDouble(type):
                throw LoweringErrors.NoDerivative(at);
            case Composite { Type.IsTupleType: true } tuple when type.IsTupleType:
                return new Composite(
                    type,
                    [.. FieldLayout.TypesOf(type).Select((field, k) => Convert(tuple.Fields[k], field, at))]
                );
            case Composite composite
                when composite.Type.Same(type) || type.IsReferenceType && from is not { IsValueType: true }:
            case View
                when type.ElementType() is not null || type.TypeKind == TypeKind.Interface || type.IsSystem("Array"):
                return value;
            default:
                throw LoweringErrors.Unsupported(
                    at,
                    $"Keep it a double, without turning it into '{type.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat)}'."
                );
        }
    }

    /// <summary>The doubles that a number, a tuple, a record, a struct or a Complex holds, in order of declaration.</summary>
    public IEnumerable<Expr> DoublesOf(Value value, ITypeSymbol type, IOperation at)
    {
        type = Types.Resolve(type);
        if (type.IsDouble())
            return [Convert(value, type, at).AsScalar(at)];

        bool comparesByValue = type.IsValueType || type.IsRecord && Source.Implementations.HasNoSubtypes(type);
        bool holdsItself = !type.IsValueType && FieldLayout.TypesOf(type).Any(type.Same);
        if (!comparesByValue || holdsItself || !Pass.Composites.CanTakeApart(type))
            throw LoweringErrors.Unsupported(
                at,
                "Compare doubles, or tuples, structs and records that hold only doubles."
            );

        Value[] fields = Pass.Composites.TakeApart(value, type, at).Fields;
        return [.. FieldLayout.TypesOf(type).SelectMany((field, k) => DoublesOf(fields[k], field, at))];
    }

    /// <summary>The graph's form of an operator on two doubles, ints or bools; null if it has none.</summary>
    public Expr? Arithmetic(BinaryOperatorKind kind, Expr a, Expr b) =>
        kind switch
        {
            BinaryOperatorKind.Add => Graph.Add(a, b),
            BinaryOperatorKind.Subtract => Graph.Subtract(a, b),
            BinaryOperatorKind.Multiply when a.HasInputs && b.HasInputs => Graph.Multiply(
                Pass.Nodes.Narrow(a),
                Pass.Nodes.Narrow(b)
            ),
            BinaryOperatorKind.Multiply => Graph.Multiply(a, b),
            BinaryOperatorKind.Divide when b.HasInputs => Graph.Divide(Pass.Nodes.Narrow(a), Pass.Nodes.Narrow(b)),
            BinaryOperatorKind.Divide => Graph.Divide(a, b),
            BinaryOperatorKind.Remainder when a.Type == ExprType.Integer => Graph.Remainder(a, b),
            BinaryOperatorKind.LessThan => Graph.Less(a, b),
            BinaryOperatorKind.GreaterThan => Graph.Less(b, a),
            BinaryOperatorKind.LessThanOrEqual => Graph.LessOrEqual(a, b),
            BinaryOperatorKind.GreaterThanOrEqual => Graph.LessOrEqual(b, a),
            BinaryOperatorKind.Equals => Graph.Equal(a, b),
            BinaryOperatorKind.NotEquals => Graph.Not(Graph.Equal(a, b)),
            BinaryOperatorKind.And when a.Type == ExprType.Boolean => Graph.And(a, b),
            BinaryOperatorKind.Or when a.Type == ExprType.Boolean => Graph.Or(a, b),
            BinaryOperatorKind.ExclusiveOr when a.Type == ExprType.Boolean => Graph.Not(Graph.Equal(a, b)),
            _ => null,
        };

    Value Apply(BinaryOperatorKind kind, IMethodSymbol? method, Value left, Value right, IOperation at)
    {
        if (left.Use() is Scalar { Expr: var a } && right.Use() is Scalar { Expr: var b })
        {
            // Both sides of a branch on the point run, and the one not taken must not divide an int by 0.
            bool dividesByActiveInt =
                kind is BinaryOperatorKind.Divide or BinaryOperatorKind.Remainder
                && b.IsActive
                && b.Type == ExprType.Integer;
            if (dividesByActiveInt)
                b = Graph.Select(Ir.Predicate, b, Graph.Integer(1));

            if (
                a.Type.IsPrimitive
                && a.Type == b.Type
                && (WithOverflowRule(kind, a, b, at) ?? Arithmetic(kind, a, b)) is { } result
            )
                return new Scalar(result);
            bool isActive = a.IsActive || b.IsActive;
            if (isActive && kind == BinaryOperatorKind.Remainder && a.Type == ExprType.Real && b.Type == ExprType.Real)
                return new Scalar(Steps.Remainder(a, b, isNearest: false, at));
            if (!isActive && (method is null || Source.CanReach(method)))
                return new Scalar(
                    PassiveOperator(
                        Types.Of(at.Type!, at.Syntax),
                        Template.Of($"({{0}} {SymbolOf(at)} {{1}})"),
                        at,
                        a,
                        b
                    )
                );
            if (method is null)
                throw LoweringErrors.NoDerivative(at);
        }

        if (method is null)
            throw LoweringErrors.Unsupported(at);
        return CanApply(method, at)
            ? ApplyMethod(method, at, left, right)
            : throw LoweringErrors.Unreadable(method, at);
    }

    bool CanApply(IMethodSymbol? method, IOperation at) =>
        method is not null
        && (HasSource(method) || GenericTypeOf(at) is not null || ComplexNumbers.IsComplex(method.ContainingType));

    /// <summary>Applies an operator of the user's, of Complex, or of the type that a type parameter stands for.</summary>
    Value ApplyMethod(IMethodSymbol method, IOperation at, params Value[] operands)
    {
        ITypeSymbol? generic = GenericTypeOf(at);
        if (ComplexNumbers.IsComplex(Types.Resolve(generic ?? method.ContainingType)))
            return Complex.Apply(method.Name, operands, at) ?? throw LoweringErrors.Unreadable(method, at);
        return generic is null
            ? Pass.Inliner.InlineStatic(method, at, operands)!
            : Pass.Calls.Dispatcher.CallStatic(method, generic, [.. operands.Select(LValue.Temporary)], at)!;
    }

    /// <summary>The type parameter whose operator it is, in generic mathematics.</summary>
    static ITypeSymbol? GenericTypeOf(IOperation operation) =>
        operation switch
        {
            IBinaryOperation binary => binary.ConstrainedToType,
            IUnaryOperation unary => unary.ConstrainedToType,
            ICompoundAssignmentOperation compound => compound.ConstrainedToType,
            IIncrementOrDecrementOperation step => step.ConstrainedToType,
            _ => null,
        };

    Value Incremented(Value before, IIncrementOrDecrementOperation step)
    {
        bool isUp = step.Kind == OperationKind.Increment;
        if (before is Scalar { Expr.Type: { IsPrimitive: true } type })
        {
            var one = new Scalar(type == ExprType.Real ? Graph.Real(1) : Graph.Integer(1));
            return Apply(isUp ? BinaryOperatorKind.Add : BinaryOperatorKind.Subtract, null, before, one, step);
        }
        if (before.Passive is not { } data)
            return CanApply(step.OperatorMethod, step)
                ? ApplyMethod(step.OperatorMethod!, step, before)
                : throw LoweringErrors.Unsupported(step);

        Expr copy = Ir.DeclareMutable(data.Type, isActive: false, "counter", step);
        string statements = Template.Of(isUp ? "{0} = {1}; {0}++;" : "{0} = {1}; {0}--;");
        Ir.EmitText(OverflowContext.AroundStatements(statements, step.Syntax), copy, data);
        return new Scalar(copy);
    }

    /// <summary>
    /// The graph's ints wrap around when constants are folded, and otherwise do as the project's setting says. This is the
    /// operation as text where either would be wrong, and null elsewhere.
    /// </summary>
    Expr? WithOverflowRule(BinaryOperatorKind kind, Expr a, Expr b, IOperation at)
    {
        if (a.Type != ExprType.Integer)
            return null;

        (string? symbol, double exact) = kind switch
        {
            BinaryOperatorKind.Add => ("+", a.Number + b.Number),
            BinaryOperatorKind.Subtract => ("-", a.Number - b.Number),
            BinaryOperatorKind.Multiply => ("*", a.Number * b.Number),
            _ => (null, 0),
        };
        bool projectChecks = Source.Compilation.Options.CheckOverflow;
        bool checks = OverflowContext.KeywordAt(at.Syntax) is { } keyword ? keyword == "checked" : projectChecks;
        bool graphIsRight =
            a.IsConstant && b.IsConstant
                ? !checks || exact is >= int.MinValue and <= int.MaxValue
                : checks == projectChecks;
        if (symbol is null || graphIsRight)
            return null;

        // On the side of a branch that is not taken, an overflow must not throw.
        string operation = Template.Of($"({{0}} {symbol} {{1}})");
        if (checks && Ir.IsPredicated)
        {
            Expr taken = Graph.Data(
                ExprType.Integer,
                $"{Template.Hole(2)} ? checked{operation} : 0",
                [a, b, Ir.Predicate],
                0
            );
            return a.IsActive || b.IsActive ? taken : PredicatedCheck(operation, a, b);
        }

        Expr result = Graph.Data(ExprType.Integer, (checks ? "checked" : "unchecked") + operation, [a, b], 0);
        return result.IsActive ? result : Ir.EvaluateHere(result);
    }

    /// <summary>The check is a statement of its own, so that the result stays passive and can serve as an index.</summary>
    Expr PredicatedCheck(string operation, Expr a, Expr b)
    {
        Ir.EmitText($"if ({Template.Hole(2)}) _ = checked{operation};", a, b, Ir.Predicate);
        return Ir.Data(ExprType.Integer, "unchecked" + operation, a, b);
    }

    /// <summary>Passes an operator on data through, with a cast of its result.</summary>
    Expr PassiveOperator(ExprType type, string operation, IOperation at, params Expr[] operands) =>
        Ir.Data(type, OverflowContext.AroundExpression($"({type.Name}){operation}", at.Syntax), operands);

    /// <summary>The token of a binary operator, or that of a compound assignment without its equals sign.</summary>
    static string SymbolOf(IOperation operation) =>
        operation.Syntax is AssignmentExpressionSyntax assignment
            ? assignment.OperatorToken.Text.TrimEnd('=')
            : ((BinaryExpressionSyntax)operation.Syntax).OperatorToken.Text;

    static bool IsCoarserThanDouble(ITypeSymbol type) =>
        type.SpecialType is >= SpecialType.System_Char and <= SpecialType.System_Single
        || type.TypeKind == TypeKind.Enum;

    bool HasSource(IMethodSymbol? method) => method is not null && Source.BodyOf(method) is not null;
}
