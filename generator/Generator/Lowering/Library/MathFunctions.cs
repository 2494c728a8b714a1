using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>The static members of Math, double and Smooth. Their derivatives are in the table of <see cref="Functions"/>.</summary>
internal static class MathFunctions
{
    /// <summary>The row of the table that the call refers to, if any.</summary>
    public static Function? Find(IInvocationOperation call, TypeNames types)
    {
        IMethodSymbol method = call.TargetMethod;
        if (!method.IsStatic || !types.IsReal(call.Type))
            return null;
        if (method.ContainingType is { Name: "Smooth", ContainingAssembly.Name: "QepGen" })
            return Functions.Find(Functions.Ours + method.Name, call.Arguments.Length);

        int arity = call.Arguments.Length;
        if (types.IsReal(call.ConstrainedToType ?? method.ContainingType))
            return Functions.Find(Functions.OfDouble + method.Name, arity) ?? Functions.Find(method.Name, arity);
        return method.ContainingType.IsSystem("Math") ? Functions.Find(method.Name, arity) : null;
    }

    public static bool Lower(MethodPass pass, LibraryCall call, out Value? result)
    {
        IInvocationOperation operation = call.Operation;
        IMethodSymbol method = operation.TargetMethod;
        bool isTest = method.ReturnType.SpecialType == SpecialType.System_Boolean && call.Operands.Length == 1;
        result = method.Name switch
        {
            _ when !method.IsStatic => null,
            _ when Find(operation, pass.Bindings.Types) is { } function => Apply(pass, function, operation),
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
    }

    /// <summary>A constant of generic mathematics, such as <c>T.One</c>, where T is double; null for any other property.</summary>
    public static Expr? GenericConstant(MethodPass pass, IPropertyReferenceOperation reference)
    {
        if (!pass.Bindings.Types.IsReal(reference.ConstrainedToType))
            return null;

        Graph graph = pass.Ir.Graph;
        return reference.Property.Name switch
        {
            "Zero" or "AdditiveIdentity" => graph.Real(0),
            "One" or "MultiplicativeIdentity" => graph.Real(1),
            "NegativeOne" => graph.Real(-1),
            "Pi" or "E" or "Tau" => pass.Ir.Data(ExprType.Real, "double." + reference.Property.Name),
            _ => null,
        };
    }

    static Scalar Apply(MethodPass pass, Function function, IInvocationOperation call)
    {
        // A function with a kink is piecewise linear, so a wide argument does not make its Hessian dense.
        Expr[] arguments = LowerArguments(pass, call);
        if (function.Precondition?.Invoke(arguments, pass.Ir.Predicate) is { } check)
            pass.Ir.Block.Add(check);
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
