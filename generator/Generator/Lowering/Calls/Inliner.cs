using System.Collections.Immutable;
using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers the body of a helper in place of its call, in a frame of its own.</summary>
internal sealed class Inliner(MethodPass pass) : Lowerer(pass)
{
    /// <summary>Inlines an operator or another static method that takes values.</summary>
    public Value? InlineStatic(IMethodSymbol method, IOperation at, params Value[] arguments) =>
        Inline(method, null, [.. arguments.Select(LValue.Temporary)], at);

    /// <summary>Returns the result; null if the method has none, or always throws.</summary>
    public Value? Inline(
        IMethodSymbol method,
        LValue? receiver,
        LValue[] arguments,
        IOperation at,
        bool isVirtual = false
    )
    {
        if (isVirtual && method.IsOverridable())
            return Pass.Calls.Dispatcher.Call(method, receiver!, arguments, at);

        Body? body = Source.BodyOf(method);
        if (body?.Block is not { } block)
            throw LoweringErrors.Unreadable(method, at);
        if (method.IsAsync || IsIterator(body))
            throw new DiagnosticException(
                Errors.Unsupported,
                at.Where(),
                $"'{method.Name}' is an iterator or async method that is given a variable. Write its loop where the values are used."
            );

        return Pass.Calls.Recursion.Lower(new Invocation(method, receiver, arguments, at), call =>
            InFrame(method, body, call.Receiver, call.Arguments, at, () => Pass.Statements.LowerStatement(block))
        );
    }

    /// <summary>Opens a frame with the method's parameters bound, runs the action in it, and returns the result.</summary>
    public Value? InFrame(
        IMethodSymbol method,
        Body? body,
        LValue? receiver,
        LValue[] arguments,
        IOperation at,
        Action lowerBody
    )
    {
        Frame caller = Bindings.Frame;
        IMethodSymbol definition = method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition;
        RefuseRecursion(method, at);

        int before = Bindings.Newest;
        Frame? enclosing = method.MethodKind switch
        {
            MethodKind.AnonymousFunction => caller,
            MethodKind.LocalFunction => caller
                .AndEnclosing()
                .First(outer =>
                    Body.Declares(outer.Body!.Root, method) && !outer.Method.OriginalDefinition.Same(definition)
                ),
            _ => null,
        };
        var frame = new Frame(Bindings.KeyOf(at.Syntax), method, caller)
        {
            CallSite = at,
            Body = body,
            Enclosing = enclosing,
            This = enclosing?.This ?? AsDeclaringType(receiver, method, at),
            DerivativeOrder = Pass.Calls.Derivatives.Order,
        };
        BindTypeArguments(frame, definition);

        Bindings.Frame = frame;
        DeclareResult(frame, definition);
        BindParameters(frame, definition, arguments, at);
        lowerBody();

        Value? result = frame.Result!.Read();
        Bindings.RemoveNewerThan(before);
        Bindings.Frame = caller;
        return result;
    }

    static bool IsIterator(Body body)
    {
        return body
            .Root.Descendants()
            .Any(step => step.Kind is OperationKind.YieldReturn or OperationKind.YieldBreak && IsOwn(step));

        bool IsOwn(IOperation step) =>
            !step.Ancestors().TakeWhile(outer => outer != body.Root).Any(outer => outer is ILocalFunctionOperation);
    }

    void RefuseRecursion(IMethodSymbol method, IOperation at)
    {
        // Any other recursion becomes a subroutine.
        bool isOpen =
            method.MethodKind == MethodKind.Constructor
            && Bindings
                .Frame.AndCallers()
                .Any(open => !open.IsOfClosure && open.Method.OriginalDefinition.Same(method.OriginalDefinition));
        if (isOpen)
            throw new DiagnosticException(
                Errors.Recursion,
                at.Where(),
                $"The constructor of '{method.ContainingType.Name}' calls itself with a variable. Write it as a loop."
            );
        if (Bindings.Frame.Depth > Limits.NestedCalls)
            throw Limits.TooDeep(at.Where());
    }

    /// <summary>The helper's names must be looked up in its own class, not in one derived from it.</summary>
    LValue? AsDeclaringType(LValue? receiver, IMethodSymbol method, IOperation at)
    {
        INamedTypeSymbol owner = method.ContainingType;
        if (
            owner.TypeKind != TypeKind.Class
            || !Source.CanReach(owner)
            || receiver?.Read() is not { Passive.Op: not Op.This } data
        )
            return receiver;
        return LValue.Temporary(Pass.Operators.Convert(data, owner, at));
    }

    /// <summary>Resolves the type arguments of the method and of its class, as the caller sees them.</summary>
    void BindTypeArguments(Frame frame, IMethodSymbol definition)
    {
        foreach (KeyValuePair<ITypeParameterSymbol, ITypeSymbol> known in frame.Enclosing?.TypeArguments ?? [])
            frame.TypeArguments[known.Key] = known.Value;

        Bind(definition.TypeParameters, frame.Method.TypeArguments);
        if (frame.Enclosing is not null)
            return;
        foreach (INamedTypeSymbol owner in frame.Method.ContainingType.AndEnclosing())
            Bind(owner.OriginalDefinition.TypeParameters, owner.TypeArguments);

        void Bind(ImmutableArray<ITypeParameterSymbol> parameters, ImmutableArray<ITypeSymbol> arguments)
        {
            for (int k = 0; k < parameters.Length; k++)
                frame.TypeArguments[parameters[k]] = Types.Resolve(arguments[k]);
        }
    }

    void DeclareResult(Frame frame, IMethodSymbol definition)
    {
        frame.JumpFlags.Add(new JumpFlag(null, IsContinue: false, Bindings.NewFlag("returned", "returned", false)));
        Local result = Bindings.NewLocal("result", definition.Name, null, Types.Resolve(definition.ReturnType));
        frame.Result = Bindings.LValueOf(result);

        // If the caller writes an active value to the array that it gets, the array is made in scratch memory.
        if (Pass.Facts.WriterOf(frame.Key) is { } writer)
            Pass.Facts.NoteScratch(result.Key, writer);
    }

    void BindParameters(Frame frame, IMethodSymbol definition, LValue[] arguments, IOperation at)
    {
        for (int k = 0; k < arguments.Length; k++)
        {
            IParameterSymbol parameter = definition.Parameters[k];
            if (parameter.RefKind != RefKind.None)
                frame.Variables[parameter] = arguments[k];
            else
                Bindings.Declare(parameter, at.Syntax).Write(arguments[k].Read()!, at);

            // The body of an accessor may name the parameter of its indexer, which is another symbol.
            if (definition.AssociatedSymbol is IPropertySymbol indexer && k < indexer.Parameters.Length)
                frame.Variables[indexer.Parameters[k]] = frame.Variables[parameter];
        }
    }
}
