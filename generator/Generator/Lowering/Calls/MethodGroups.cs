using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers the call of a delegate that was made from a method.</summary>
internal sealed class MethodGroups(MethodPass pass) : Lowerer(pass)
{
    public Value? Call(Closure closure, LValue[] arguments, IOperation at)
    {
        var group = (IMethodReferenceOperation)closure.Creation.Target;
        IMethodSymbol method = group.Method.GetConstructedReducedFrom() ?? group.Method;
        LValue? receiver = closure.Receiver is { } bound ? LValue.Temporary(bound) : null;
        if (method.IsStatic && receiver is not null)
        {
            // An extension method takes its object as the first argument.
            arguments = [receiver, .. arguments];
            receiver = null;
        }

        if (CanPassThrough(closure, group, method, [receiver, .. arguments]))
            return PassThrough(method, receiver, arguments, group);

        bool takesReals =
            Source.DeclarationOf(method) is null && method.Parameters.All(parameter => Types.IsReal(parameter.Type));
        if (takesReals && MathFunctions.TryApply(Pass, method, [.. arguments.Select(ScalarOf)], at) is { } value)
            return value;
        if (Source.DeclarationOf(method) is null && AttributeUse.On(method, "Derivative") is null)
            throw LoweringErrors.Unreadable(method, group);
        return Pass.Calls.LowerCall(method, receiver, arguments, at, group.IsVirtual);

        Expr ScalarOf(LValue argument) => argument.Read()!.AsScalar(at);
    }

    bool CanPassThrough(Closure closure, IMethodReferenceOperation group, IMethodSymbol method, LValue?[] operands) =>
        method is { MethodKind: MethodKind.Ordinary, ReturnsVoid: false, IsGenericMethod: false }
        && group is { ConstrainedToType: null, Instance: null or { Syntax: not BaseExpressionSyntax } }
        && method.Parameters.All(parameter => parameter.RefKind == RefKind.None)
        && operands.All(operand => operand is null || operand.Read()?.Passive is not null)
        && Source.CanReach(method)
        && !Pass.Names.IsHiddenInModel(method)
        && !Context.Parameters.MayBeReadBy(method)
        && !Pass.Closures.HasEffects(closure);

    /// <summary>Calls the method on data, with no delegate. The casts choose the same overload.</summary>
    Scalar PassThrough(IMethodSymbol method, LValue? receiver, LValue[] arguments, IOperation at)
    {
        List<Expr> holes = [.. arguments.Select(argument => argument.Read()!.Passive!)];
        IEnumerable<string> cast = method.Parameters.Select(
            (parameter, k) => $"({Types.Name(parameter.Type, at.Syntax)}){Template.Hole(k)}"
        );
        string owner = Types.Name(method.ContainingType, at.Syntax);
        if (receiver is not null)
        {
            owner =
                receiver.Read()!.Passive == Graph.This
                    ? Template.Hole(holes.Count)
                    : $"(({owner}){Template.Hole(holes.Count)})";
            holes.Add(receiver.Read()!.Passive!);
        }

        ExprType type = Types.Of(method.ReturnType, at.Syntax);
        if (!method.ReturnType.IsUnmanagedType)
            Pass.Facts.NoteObjects();
        Expr result = Ir.FreshData(
            type,
            $"{owner}.{Symbols.Escaped(method.Name)}({string.Join(", ", cast)})",
            [.. holes]
        );
        result.Effort = Effort.Call;
        return new Scalar(result);
    }
}
