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

    public Scalar Apply(
        IMethodSymbol function,
        AttributeUse attribute,
        LValue? receiver,
        Expr argument,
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

        Expr z = Pass.Nodes.AsNode(argument);
        Expr value = Call(function, receiver, z, call);
        if (Order == HighestOrder || !z.HasInputs)
            return new Scalar(value);

        Order++;
        Expr slope = LowerDerivative(derivative, derivative.IsStatic ? null : receiver, z, call);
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
    }

    /// <summary>The function may not return outside its domain, so it runs only where the user's code would run it.</summary>
    Expr Call(IMethodSymbol function, LValue? receiver, Expr z, IOperation at)
    {
        Expr[] holes = receiver is null
            ? [z, Ir.Predicate]
            : [z, Ir.Predicate, receiver.Read()!.Passive ?? throw LoweringErrors.Unsupported(at)];
        string owner = receiver is null ? Types.Name(function.ContainingType, at.Syntax) : Template.Hole(2);
        string call = $"{owner}.{Symbols.Escaped(function.Name)}({Template.Hole(0)})";
        return Graph.Data(
            ExprType.Real,
            Ir.IsPredicated ? $"{Template.Hole(1)} ? {call} : 0" : call,
            holes,
            Ir.MemoryVersion
        );
    }

    Expr LowerDerivative(IMethodSymbol derivative, LValue? receiver, Expr z, IOperation at)
    {
        if (AttributeUse.On(derivative, "Derivative") is { } next)
            return Apply(derivative, next, receiver, z, at).Expr;
        return Pass
            .Inliner.Inline(derivative, receiver, [LValue.Temporary(new Scalar(z))], at, isVirtual: true)!
            .AsScalar(at);
    }
}
