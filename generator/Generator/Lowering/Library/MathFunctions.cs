using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>The static members of Math, double and Smooth. Their derivatives are in the table of <see cref="Functions"/>.</summary>
internal static class MathFunctions
{
    /// <summary>The row of the table that the call refers to, if any.</summary>
    public static Function? Find(IInvocationOperation call, TypeNames types) =>
        Find(call.TargetMethod, call.ConstrainedToType, types);

    /// <summary>Applies a function that is named as a method group; null if the table has no row for it.</summary>
    public static Scalar? TryApply(MethodPass pass, IMethodSymbol method, Expr[] arguments, IOperation at) =>
        Find(method, null, pass.Bindings.Types) is { } function ? Apply(pass, function, arguments, at) : null;

    public static bool Lower(MethodPass pass, LibraryCall call, out Value? result)
    {
        IInvocationOperation operation = call.Operation;
        IMethodSymbol method = operation.TargetMethod;
        bool isTest = method.ReturnType.SpecialType == SpecialType.System_Boolean && call.Operands.Length == 1;
        StepLowerer steps = pass.Operators.Steps;
        result = method.Name switch
        {
            _ when !method.IsStatic => null,
            _ when Find(operation, pass.Bindings.Types) is { } function => Apply(
                pass,
                function,
                Arguments(),
                operation
            ),

            _ when steps.TryRound(operation, Arguments) is { } rounded => new Scalar(rounded),
            "IEEERemainder" or "Ieee754Remainder" when Arguments() is [var a, var b] => new Scalar(
                steps.Remainder(a, b, isNearest: true, operation)
            ),
            "Min" or "Max" or "Clamp" or "Abs" when operation.Type.IsInt() => OfIntegers(pass, operation, Arguments()),
            "SinCos" or "SinCosPi" => SineAndCosine(pass, operation),
            "CreateChecked" or "CreateSaturating" or "CreateTruncating" => pass.Operators.Convert(
                new Scalar(LowerArguments(pass, operation)[0]),
                operation.Type!,
                operation
            ),
            _ when isTest => new Scalar(
                pass.Ir.Graph.Data(
                    ExprType.Boolean,
                    $"double.{method.Name}({Template.Hole(0)})",
                    LowerArguments(pass, operation),
                    0
                )
            ),
            _ => null,
        };
        return result is not null;

        Expr[] Arguments() => LowerArguments(pass, operation);
    }

    /// <summary>The <see cref="LibraryRule"/> for a binary search of data.</summary>
    public static bool Search(MethodPass pass, LibraryCall call, out Value? result)
    {
        result = pass.Operators.Steps.TrySearch(call.Operation);
        return result is not null;
    }

    /// <summary>The value of a constant that every type of number has; null for any other name.</summary>
    public static double? Identity(string name) =>
        name switch
        {
            "Zero" or "AdditiveIdentity" => 0,
            "One" or "MultiplicativeIdentity" => 1,
            "NegativeOne" => -1,
            _ => null,
        };

    /// <summary>A constant of generic mathematics, such as <c>T.One</c>, where T is double; null for any other property.</summary>
    public static Expr? GenericConstant(MethodPass pass, IPropertyReferenceOperation reference)
    {
        string name = reference.Property.Name;
        ExprType? type = pass.Bindings.Types.Primitive(reference.ConstrainedToType);
        if (type is not null && Identity(name) is { } number)
            return type == ExprType.Real ? pass.Ir.Graph.Real(number) : pass.Ir.Graph.Integer((int)number);

        bool isConstantOfDouble =
            type == ExprType.Real
            && reference.ConstrainedToType is { } generic
            && pass.Bindings.Types.Resolve(generic).GetMembers(name) is [IFieldSymbol];
        return isConstantOfDouble ? pass.Ir.Data(ExprType.Real, "double." + name) : null;
    }

    static Function? Find(IMethodSymbol method, ITypeSymbol? generic, TypeNames types)
    {
        if (!method.IsStatic || !types.IsReal(method.ReturnType))
            return null;

        int arity = method.Parameters.Length;
        if (method.ContainingType is { Name: "Smooth", ContainingAssembly.Name: "QepGen" })
            return Functions.Find(Functions.Ours + method.Name, arity);
        if (types.IsReal(generic ?? method.ContainingType))
            return Functions.Find(Functions.OfDouble + method.Name, arity) ?? Functions.Find(method.Name, arity);
        return method.ContainingType.IsSystem("Math") ? Functions.Find(method.Name, arity) : null;
    }

    /// <summary>A function of ints, such as keeps a position within its table. It throws only where the user's would.</summary>
    static Scalar OfIntegers(MethodPass pass, IInvocationOperation call, Expr[] arguments)
    {
        string holes = string.Join(", ", Enumerable.Range(0, arguments.Length).Select(Template.Hole));
        string function = $"global::System.Math.{call.TargetMethod.Name}({holes})";
        return new Scalar(
            arguments.Any(argument => argument.IsActive)
                ? pass.Ir.Data(
                    ExprType.Integer,
                    $"{Template.Hole(arguments.Length)} ? {function} : 0",
                    [.. arguments, pass.Ir.Predicate]
                )
                : pass.Ir.Data(ExprType.Integer, function, arguments)
        );
    }

    static Scalar Apply(MethodPass pass, Function function, Expr[] arguments, IOperation call)
    {
        if (function.Precondition?.Invoke(arguments, pass.Ir.Predicate) is { } check)
            pass.Ir.Block.Add(check);

        // A function with a kink is piecewise linear, so a wide argument does not make its Hessian dense.
        Expr value = function.Build(function.HasKink ? arguments : [.. arguments.Select(pass.Nodes.Narrow)]);
        if (function.HasKink && value.IsActive)
            pass.WarningSites.Add(new WarningSite(SiteKind.Kink, call, value) { Parts = arguments });
        return new Scalar(value);
    }

    static Composite SineAndCosine(MethodPass pass, IInvocationOperation call)
    {
        Expr angle = LowerArguments(pass, call)[0];
        return new Composite(pass.Bindings.Types.Resolve(call.Type!), [Part("Sin"), Part("Cos")]);

        Scalar Part(string name) =>
            new(pass.Ir.Graph.Call(call.TargetMethod.Name.Replace("SinCos", name), pass.Nodes.Narrow(angle)));
    }

    /// <summary>Evaluates the arguments in the order written, and lists them in the order of the parameters.</summary>
    static Expr[] LowerArguments(MethodPass pass, IInvocationOperation call)
    {
        var arguments = new Expr[call.Arguments.Length];
        foreach (IArgumentOperation argument in call.Arguments)
            arguments[argument.Parameter!.Ordinal] = pass.Expressions.LowerScalar(argument.Value);
        return arguments;
    }
}
