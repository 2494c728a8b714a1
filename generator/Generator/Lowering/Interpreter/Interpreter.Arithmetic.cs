using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// Operators, and the functions of Math and double.
internal sealed partial class Interpreter
{
    static readonly string[] Steps =
    [
        "Floor",
        "Ceiling",
        "Round",
        "Truncate",
        "Sign",
        "IEEERemainder",
        "Ieee754Remainder",
        "ILogB",
        "BitIncrement",
        "BitDecrement",
        "ConvertToInteger",
        "ConvertToIntegerNative",
    ];

    Value Binary(IBinaryOperation binary)
    {
        Value left = Evaluate(binary.LeftOperand),
            right = Evaluate(binary.RightOperand);
        return Operate(binary.OperatorKind, binary.OperatorMethod, left, right, binary);
    }

    Value Compound(ICompoundAssignmentOperation compound)
    {
        Place place = Locate(compound.Target);
        Value left = Usable(place.Read()!),
            right = Evaluate(compound.Value);
        if (compound.OperatorMethod is { IsStatic: false } inPlace)
        {
            Inline(inPlace, place, [Temporary(right)], compound);
            return place.Read()!;
        }
        Value result = Convert(
            compound.OutConversion,
            Operate(
                compound.OperatorKind,
                compound.OperatorMethod,
                Convert(compound.InConversion, left),
                right,
                compound
            )
        );
        place.Write(result, compound);
        return result;

        Value Convert(CommonConversion conversion, Value value) =>
            conversion.MethodSymbol is { } method ? Inline(method, null, [Temporary(value)], compound)! : value;
    }

    Value Increment(IIncrementOrDecrementOperation step)
    {
        Place place = Locate(step.Target);
        Value before = Usable(place.Read()!),
            after;
        bool up = step.Kind == OperationKind.Increment;
        if (before is Scalar { Expr: { Type.IsPrimitive: true } old })
        {
            Expr one = old.Type == ExprType.Real ? graph.Real(1) : graph.Integer(1);
            after = new Scalar(up ? graph.Add(old, one) : graph.Subtract(old, one));
        }
        else
        {
            Expr copy = NewMutable((before.Passive ?? throw Unsupported(step)).Type, isActive: false, "counter", step);
            EmitCarried(Template.Of(up ? "{0} = {1}; {0}++;" : "{0} = {1}; {0}--;"), copy, before.Passive);
            after = new Scalar(copy);
        }
        place.Write(after, step);
        return step.IsPostfix ? before : after;
    }

    Value Operate(BinaryOperatorKind kind, IMethodSymbol? method, Value left, Value right, IOperation at)
    {
        if (Usable(left) is Scalar { Expr: var a } && Usable(right) is Scalar { Expr: var b })
        {
            // Both sides of a branch on the point run, and the one not taken must not divide an int by 0.
            if (
                kind is BinaryOperatorKind.Divide or BinaryOperatorKind.Remainder
                && b is { IsActive: true }
                && b.Type == ExprType.Integer
            )
                b = graph.Select(guard, b, graph.Integer(1));
            if (a.Type.IsPrimitive && a.Type == b.Type && Arithmetic(kind, a, b) is { } result)
                return new Scalar(result);
            if (!a.IsActive && !b.IsActive && (method is null || source.CanReach(method)))
                return new Scalar(PassiveOperator(a, b, at));
            if (method is null)
                throw NoDerivative(at);
        }
        if (method is not null && source.BodyOf(method) is not null)
            return Inline(method, null, [Temporary(left), Temporary(right)], at)!;
        throw method is null ? Unsupported(at) : Unreadable(method, at);
    }

    Expr PassiveOperator(Expr a, Expr b, IOperation at)
    {
        string symbol = at.Syntax is AssignmentExpressionSyntax assignment
            ? assignment.OperatorToken.Text.Substring(0, assignment.OperatorToken.Text.Length - 1)
            : ((BinaryExpressionSyntax)at.Syntax).OperatorToken.Text;
        ExprType type = Types.Of(at.Type!, at.Syntax);
        return Data(type, $"({type.Name})" + Template.Of($"({{0}} {symbol} {{1}})"), a, b);
    }

    Expr? Arithmetic(BinaryOperatorKind kind, Expr a, Expr b) =>
        kind switch
        {
            BinaryOperatorKind.Add => graph.Add(a, b),
            BinaryOperatorKind.Subtract => graph.Subtract(a, b),
            BinaryOperatorKind.Multiply => a.HasInputs && b.HasInputs
                ? graph.Multiply(Narrow(a), Narrow(b))
                : graph.Multiply(a, b),
            BinaryOperatorKind.Divide => b.HasInputs ? graph.Divide(Narrow(a), Narrow(b)) : graph.Divide(a, b),
            BinaryOperatorKind.Remainder when a.Type == ExprType.Integer => graph.Remainder(a, b),
            BinaryOperatorKind.LessThan => graph.Less(a, b),
            BinaryOperatorKind.GreaterThan => graph.Less(b, a),
            BinaryOperatorKind.LessThanOrEqual => graph.LessOrEqual(a, b),
            BinaryOperatorKind.GreaterThanOrEqual => graph.LessOrEqual(b, a),
            BinaryOperatorKind.Equals => graph.Equal(a, b),
            BinaryOperatorKind.NotEquals => graph.Not(graph.Equal(a, b)),
            BinaryOperatorKind.And when a.Type == ExprType.Boolean => graph.And(a, b),
            BinaryOperatorKind.Or when a.Type == ExprType.Boolean => graph.Or(a, b),
            BinaryOperatorKind.ExclusiveOr when a.Type == ExprType.Boolean => graph.Not(graph.Equal(a, b)),
            _ => null,
        };

    Value? Unary(IUnaryOperation unary)
    {
        if (unary.OperatorMethod is { } method && source.BodyOf(method) is not null)
            return Inline(method, null, [Temporary(Evaluate(unary.Operand))], unary);
        if (
            Types.Primitive(unary.Operand.Type) is null
            || unary.OperatorKind is not (UnaryOperatorKind.Plus or UnaryOperatorKind.Minus or UnaryOperatorKind.Not)
        )
            return CarryWithOperands(unary);
        Expr operand = Number(unary.Operand);
        return new Scalar(
            unary.OperatorKind switch
            {
                UnaryOperatorKind.Minus => graph.Negate(operand),
                UnaryOperatorKind.Not => graph.Not(operand),
                _ => operand,
            }
        );
    }

    /// <summary>Null unless it is a call of a function that has a row in the table, or a rule of its own.</summary>
    Value? CallFunction(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (FunctionName(call) is not { } name)
            return null;
        bool isPair = name is "SinCos" or "SinCosPi",
            isTest = method.ReturnType.SpecialType == SpecialType.System_Boolean && call.Arguments.Length == 1;
        Function? function =
            Types.Primitive(call.Type) == ExprType.Real ? Functions.Find(name, call.Arguments.Length) : null;
        if (function is null && !isPair && !isTest && !name.StartsWith("Create", StringComparison.Ordinal))
            return null;

        var arguments = new Expr[call.Arguments.Length];
        foreach (IArgumentOperation argument in call.Arguments)
            arguments[argument.Parameter!.Ordinal] = Number(argument.Value);
        if (isTest)
            return new Scalar(graph.Data(ExprType.Boolean, $"double.{name}({Template.Hole(0)})", arguments, 0));
        if (isPair)
            return new Composite(Types.Resolve(call.Type!), [Part("Sin"), Part("Cos")]);
        if (function is null)
            return Converted(new Scalar(arguments[0]), call.Type!, call);

        Expr value = function.Build(function.HasKink ? arguments : [.. arguments.Select(Narrow)]);
        if (function.HasKink && value.IsActive)
            Sightings.Add(new(SightingKind.Kink, call, value) { Parts = arguments });
        return new Scalar(value);

        Scalar Part(string half) => new(graph.Call(name.Replace("SinCos", half), Narrow(arguments[0])));
    }

    /// <summary>The name that the table would list it under; null for a method of any other type.</summary>
    string? FunctionName(IInvocationOperation call) =>
        call.TargetMethod switch
        {
            { IsStatic: false } => null,
            { ContainingType: { Name: "Smooth", ContainingAssembly.Name: "QepGen" } } method => Functions.Ours
                + method.Name,
            var method => method.ContainingType.IsSystem("Math")
            || Types.Primitive(call.ConstrainedToType ?? method.ContainingType) == ExprType.Real
                ? method.Name
                : null,
        };

    static bool IsStep(IMethodSymbol method) =>
        method.ContainingType.IsSystem("BitConverter")
        || method.ContainingType.IsSystem("Convert")
        || method.ContainingType.Name == "Unsafe"
        || (method.ContainingType.IsSystem("Math") || method.ContainingType.IsDouble()) && Steps.Contains(method.Name);

    /// <summary>The constants of generic mathematics, such as <c>T.One</c>.</summary>
    Scalar? GenericConstant(IPropertyReferenceOperation reference) =>
        Types.Primitive(reference.ConstrainedToType) != ExprType.Real
            ? null
            : reference.Property.Name switch
            {
                "Zero" or "AdditiveIdentity" => new Scalar(graph.Real(0)),
                "One" or "MultiplicativeIdentity" => new Scalar(graph.Real(1)),
                "NegativeOne" => new Scalar(graph.Real(-1)),
                "Pi" or "E" or "Tau" => new Scalar(Data(ExprType.Real, "double." + reference.Property.Name)),
                _ => null,
            };
}
