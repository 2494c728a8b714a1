using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers calls of functions with a <c>[Derivative]</c>: the function is called, and its derivative is inlined.</summary>
internal sealed class SuppliedDerivatives(MethodPass pass) : Lowerer(pass)
{
    /// <summary>The solver needs second derivatives, so within the second only values matter.</summary>
    const int HighestOrder = 2;

    /// <summary>How many derivatives are being lowered, one within another.</summary>
    public int Order { get; private set; }

    /// <summary>The last argument is the function's one double, and any before it are data.</summary>
    public Scalar Apply(
        IMethodSymbol function,
        AttributeUse attribute,
        LValue? receiver,
        LValue[] arguments,
        IOperation call
    )
    {
        IMethodSymbol derivative = Signatures.DerivativeOf(
            function,
            attribute,
            Source.DeclarationOf(function) is null ? call.Where() : null
        );
        if (!Source.CanReach(function))
            throw LoweringErrors.Inaccessible(function, call.Syntax, Source);
        if (Context.Parameters.AreReadBy(function))
            throw new DiagnosticException(
                Errors.UnreadableCall,
                call.Where(),
                $"'{function.Name}' has a [Derivative], so its body is not differentiated."
            );

        Expr[] data = [.. arguments.Take(arguments.Length - 1).Select(AsData)];
        Expr z = Pass.Nodes.AsNode(arguments[^1].Read()!.AsScalar(call));
        Expr value = Call(function, receiver, [.. data, z], call);
        if (Order == HighestOrder || !z.HasInputs)
            return new Scalar(value);

        Order++;
        Expr slope = LowerDerivative(derivative, derivative.IsStatic ? null : receiver, [.. data, z], call);
        Order--;
        return new Scalar(
            Ir.EmitNew(
                StatementKind.Apply,
                ExprType.Real,
                isActive: true,
                function.Name,
                value,
                z,
                Pass.Nodes.AsNode(slope)
            )
        );

        Expr AsData(LValue argument, int position) =>
            argument.Read()!.Use().Passive
            ?? throw new DiagnosticException(
                Errors.UnreadableCall,
                call.Where(),
                $"'{function.Name}' has a [Derivative] by its last parameter alone, so '{function.Parameters[position].Name}' must not depend on a variable."
            );
    }

    /// <summary>The function may not return outside its domain, so it runs only where the user's code would run it.</summary>
    Expr Call(IMethodSymbol function, LValue? receiver, Expr[] arguments, IOperation at)
    {
        List<Expr> holes = [.. arguments, Ir.Predicate];
        string predicate = Template.Hole(arguments.Length);
        string owner = receiver is null ? Types.Name(function.ContainingType, at.Syntax) : Template.Hole(holes.Count);
        if (receiver is not null)
            holes.Add(receiver.Read()!.Passive ?? throw LoweringErrors.Unsupported(at));

        string list = string.Join(", ", Enumerable.Range(0, arguments.Length).Select(Template.Hole));
        string call = $"{owner}.{Symbols.Escaped(function.Name)}({list})";
        return Graph.Data(
            ExprType.Real,
            Ir.IsPredicated ? $"{predicate} ? {call} : 0" : call,
            [.. holes],
            Ir.MemoryVersion
        );
    }

    Expr LowerDerivative(IMethodSymbol derivative, LValue? receiver, Expr[] arguments, IOperation at)
    {
        LValue[] given = [.. arguments.Select(argument => LValue.Temporary(new Scalar(argument)))];
        return Pass.Calls.LowerCall(derivative, receiver, given, at, isVirtual: true)!.AsScalar(at);
    }
}
