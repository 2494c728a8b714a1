using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers the members of <c>System.Numerics.Complex</c>, whose values are composites of two parts.</summary>
internal sealed class ComplexNumbers(MethodPass pass) : Lowerer(pass)
{
    const string FullName = "System.Numerics.Complex";

    /// <summary>The factor of <c>Complex.Log10</c>, which .NET rounds to these digits.</summary>
    const double InverseOfLog10 = 0.43429448190325;

    readonly ComplexFormulas formulas = new(pass);

    ITypeSymbol Type => field ??= Source.Compilation.GetTypeByMetadataName(FullName)!;

    public static bool IsComplex(ITypeSymbol? type) =>
        type is { Name: "Complex" } && type.ContainingNamespace.ToDisplayString() == "System.Numerics";

    /// <summary>Whether it is one of the two properties that make up the number's state.</summary>
    public static bool IsPart(ISymbol member) =>
        member is IPropertySymbol { Name: "Real" or "Imaginary" } && IsComplex(member.ContainingType);

    /// <summary>The <see cref="LibraryRule"/> for the static methods.</summary>
    public static bool Lower(MethodPass pass, LibraryCall call, out Value? result)
    {
        result = null;
        IInvocationOperation operation = call.Operation;
        if (!operation.TargetMethod.IsStatic)
            return false;

        Value[] operands = [.. pass.Calls.LowerArguments(operation.Arguments).Select(argument => argument.Read()!)];
        result = pass.Operators.Complex.Apply(operation.TargetMethod.Name, operands, operation)
            ?? throw LoweringErrors.Unreadable(operation.TargetMethod, operation);
        return true;
    }

    /// <summary>The value of a property that is computed; null for any other member.</summary>
    public Value? TryRead(IMemberReferenceOperation reference, Value? owner)
    {
        if (owner is Composite composite && IsComplex(composite.Type))
            return Apply(reference.Member.Name, [owner], reference);
        if (
            reference is not IPropertyReferenceOperation { ConstrainedToType: { } generic }
            || !IsComplex(Types.Resolve(generic))
        )
            return null;
        return MathFunctions.Identity(reference.Member.Name) is { } number ? FromReal(Graph.Real(number)) : null;
    }

    public Composite FromReal(Expr value) => AsValue(formulas.Real(Graph.ToReal(value)));

    /// <summary>A function, a property or an operator by its name in metadata; null if there is no rule for it.</summary>
    public Value? Apply(string name, Value[] operands, IOperation at)
    {
        ComplexExpr[] parts = [.. operands.Select(operand => PartsOf(operand, at))];
        return (name, parts) switch
        {
            ("Abs" or "Magnitude", [var z]) when at.Type.IsDouble() => new Scalar(formulas.Magnitude(z)),
            ("Phase", [var z]) => new Scalar(formulas.Phase(z)),
            ("op_Equality", [var z, var w]) => new Scalar(formulas.AreEqual(z, w)),
            ("op_Inequality", [var z, var w]) => new Scalar(Graph.Not(formulas.AreEqual(z, w))),
            (_, [var z]) => Unary(name, z) is { } value ? AsValue(value) : null,
            (_, [var z, var w]) => Binary(name, z, w) is { } value ? AsValue(value) : null,
            _ => null,
        };
    }

    ComplexExpr? Unary(string name, ComplexExpr z) =>
        name switch
        {
            "op_UnaryPlus" or "CreateChecked" or "CreateSaturating" or "CreateTruncating" => z,
            "op_UnaryNegation" or "Negate" => formulas.Negate(z),
            "op_Increment" => z with { Re = 1 + z.Re },
            "op_Decrement" => z with { Re = -1 + z.Re },
            "Abs" => formulas.Real(formulas.Magnitude(z)),
            "Conjugate" => formulas.Conjugate(z),
            "Reciprocal" => formulas.Reciprocal(z),
            "Sqrt" => formulas.Sqrt(z),
            "Exp" => formulas.Exp(z),
            "Log" => formulas.Log(z),
            "Log10" => formulas.Multiply(formulas.Log(z), formulas.Real(Graph.Real(InverseOfLog10))),
            "Sin" => formulas.Sin(z),
            "Cos" => formulas.Cos(z),
            "Tan" => formulas.Tan(z),
            "Sinh" => formulas.Sinh(z),
            "Cosh" => formulas.Cosh(z),
            "Tanh" => formulas.Tanh(z),
            "Asin" => formulas.Asin(z),
            "Acos" => formulas.Acos(z),
            "Atan" => formulas.Atan(z),
            _ => null,
        };

    ComplexExpr? Binary(string name, ComplexExpr z, ComplexExpr w) =>
        name switch
        {
            "op_Addition" or "Add" => formulas.Add(z, w),
            "op_Subtraction" or "Subtract" => formulas.Subtract(z, w),
            "op_Multiply" or "Multiply" => formulas.Multiply(z, w),
            "op_Division" or "Divide" => formulas.Divide(z, w),
            "Pow" => formulas.Pow(z, w),
            "Log" => formulas.Divide(formulas.Log(z), formulas.Log(w)),
            "FromPolarCoordinates" => formulas.Polar(z.Re, w.Re),
            _ => null,
        };

    ComplexExpr PartsOf(Value value, IOperation at)
    {
        if (
            value.Use() is Scalar { Expr: var number }
            && (number.Type == ExprType.Real || number.Type == ExprType.Integer)
        )
            return formulas.Real(Graph.ToReal(number));

        Value[] parts = Pass.Composites.TakeApart(Pass.Operators.Convert(value, Type, at), Type, at).Fields;
        return new(parts[0].AsScalar(at), parts[1].AsScalar(at));
    }

    Composite AsValue(ComplexExpr z) => new(Type, [new Scalar(z.Re), new Scalar(z.Im)]);
}
