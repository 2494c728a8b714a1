using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers calls that cannot be passed through: of the library, of aggregates, and of the user's helpers.</summary>
internal sealed class CallLowerer(MethodPass pass) : Lowerer(pass)
{
    public SuppliedDerivatives Derivatives { get; } = new(pass);
    public Dispatcher Dispatcher { get; } = new(pass);
    public RecursionLowerer Recursion { get; } = new(pass);

    /// <summary>Null if the method returns nothing.</summary>
    public Value? LowerCall(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (CallTargets.IsOmitted(call))
            return null;
        if (LibraryTable.TryLower(Pass, call, out Value? result))
            return result;

        ITypeSymbol? generic = method.IsStatic ? call.ConstrainedToType : null;
        bool isDispatched = generic is not null || call.IsVirtual && HasCodeInProject(method);
        if (!isDispatched && AttributeUse.On(method, "Derivative") is null && Source.BodyOf(method) is null)
            return Pass.Expressions.PassThrough(call);

        LValue? receiver = call.Instance is null ? null : LowerReceiver(call.Instance);
        LValue[] arguments = LowerArguments(call.Arguments, Bindings.KeyOf(call.Syntax));
        if (generic is not null)
            return Dispatcher.CallStatic(method, generic, arguments, call);
        return new AggregateReads(Pass).TryRead(call, receiver, arguments)
            ?? LowerCall(method, receiver, arguments, call, call.IsVirtual);
    }

    /// <summary>Calls a method of the project, or one with a <c>[Derivative]</c>, on operands that have been lowered.</summary>
    public Value? LowerCall(IMethodSymbol method, LValue? receiver, LValue[] arguments, IOperation at, bool isVirtual)
    {
        if (AttributeUse.On(method, "Derivative") is { } derivative)
            return Derivatives.Apply(method, derivative, receiver, arguments, at);
        return isVirtual && method.IsOverridable()
            ? Dispatcher.Call(method, receiver!, arguments, at)
            : Pass.Inliner.Inline(method, receiver, arguments, at);
    }

    /// <summary>Evaluates arguments in the order written, and lists them in the order of the parameters.</summary>
    /// <param name="arguments">The arguments.</param>
    /// <param name="frameKey">The key of the callee's frame, if it may write active values to an array that it is given.</param>
    public LValue[] LowerArguments(IReadOnlyList<IArgumentOperation> arguments, int? frameKey = null)
    {
        var lowered = new LValue[arguments.Count];
        foreach (IArgumentOperation argument in arguments)
        {
            IParameterSymbol parameter = argument.Parameter!;
            bool isAlias =
                parameter.RefKind is RefKind.Ref or RefKind.Out
                || parameter.RefKind != RefKind.None && IsOwnStorage(argument.Value);
            LValue value = isAlias ? Pass.LValues.Locate(argument.Value) : LValue.Temporary(Lower(argument.Value));
            lowered[parameter.Ordinal] = value;

            IOperation? writer = frameKey is { } key
                ? Pass.Facts.WriterOf(Pass.Facts.Key(key, parameter.OriginalDefinition))
                : null;
            if (writer is not null && value.Read() is not { HoldsElements: true })
                throw Pass.Origins.MoveToScratch(argument.Value, writer);
        }
        return lowered;
    }

    /// <summary>Whether the project declares or implements a virtual method, other than one of every object or collection.</summary>
    bool HasCodeInProject(IMethodSymbol method) =>
        Source.DeclarationOf(method) is not null
        || !method.ContainingNamespace.ToDisplayString().StartsWith("System", StringComparison.Ordinal)
            && Source.OverridesOf(method).Any();

    /// <summary>A reference is read before the arguments are evaluated, but a struct is passed as its variable.</summary>
    LValue LowerReceiver(IOperation instance)
    {
        LValue receiver = Pass.LValues.LocateReceiver(instance);
        return instance.Type!.IsReferenceType ? LValue.Temporary(receiver.Read()!) : receiver;
    }

    /// <summary>Whether it is a local or a scratch element, or a field of one: an <c>in</c> parameter sees these change.</summary>
    bool IsOwnStorage(IOperation operand) =>
        operand switch
        {
            IFieldReferenceOperation { Instance: { Type.IsValueType: true } owner } => IsOwnStorage(owner),
            IArrayElementReferenceOperation
            or IImplicitIndexerReferenceOperation
            or IPropertyReferenceOperation { Property.IsIndexer: true } => Operations.RootOf(operand) is { } root
                && Bindings.Lookup(root)?.Read() is View { Storage: Storage.Scratch },
            _ => Body.VariableOf(operand) is not null && Pass.Names.KnownValue(operand) is not null,
        };
}
