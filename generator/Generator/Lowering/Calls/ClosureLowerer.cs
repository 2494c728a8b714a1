using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Lowers lambdas and method groups. One that reads no active value is passed through as a delegate, until it is seen to be
/// called with one.
/// </summary>
internal sealed class ClosureLowerer(MethodPass pass) : Lowerer(pass)
{
    /// <summary>The delegates that were passed through, each with the key of the code that made it.</summary>
    readonly Dictionary<Expr, int> passiveDelegates = [];

    /// <summary>Whether a call of the closure may change anything that outlives it.</summary>
    public bool HasEffects(Closure closure) => Context.Stores.OfDelegate(closure.Creation).Length > 0;

    /// <summary>Lowers a lambda, a method group, or the call of a helper that returns a delegate.</summary>
    public Value? LowerDelegate(IOperation origin)
    {
        int key = Bindings.KeyOf(origin);
        if (Pass.Facts.IsInlined(key) || Pass.Activity.Summarize(origin) is not { IsPassive: true } summary)
            return origin is IDelegateCreationOperation creation
                ? LowerCreation(creation)
                : Pass.Expressions.LowerByRule(origin);

        Scalar made = Pass.Passive.Emit(summary)!;
        passiveDelegates[made.Expr] = key;
        return made;
    }

    /// <summary>The operand as a closure. It is an error if its code is not known.</summary>
    public Closure LowerFunction(IOperation function, IOperation call)
    {
        Value value = function.WithoutConversions() is IDelegateCreationOperation creation
            ? LowerCreation(creation)
            : Lower(function);
        return AsClosure(value) ?? throw LoweringErrors.UnknownDelegate(function, call);
    }

    /// <summary>Lowers the call of a delegate.</summary>
    public Value? LowerCall(IInvocationOperation call)
    {
        IOperation function = call.Instance!;
        Dictionary<IOperation, Value> lowered = [];
        Value? value = Pass.Names.KnownValue(function);
        if (function.WithoutConversions() is IDelegateCreationOperation creation)
            value = LowerCreation(creation);
        else if (value is null && !Pass.Activity.IsPassive(function))
            value = Lower(function);

        bool isOnData =
            value?.Passive is not null && call.Arguments.All(argument => Pass.Activity.IsPassive(argument.Value));
        if (!isOnData && value is not null && AsClosure(value) is { } closure)
            return Call(closure, Pass.Calls.LowerArguments(call.Arguments), new Traversal(call));
        if (value is not null)
            lowered[function] = value;
        return Pass.Expressions.PassThrough(call, lowered);
    }

    /// <summary>Inlines one call of a closure. Returns null if it gives no value.</summary>
    public Value? Call(Closure closure, LValue[] arguments, Traversal site) =>
        InEnvironment(closure, site, () =>
            closure.Creation.Target is IAnonymousFunctionOperation lambda
                ? Inline(lambda, arguments, site.At, () => Pass.Statements.LowerStatement(lambda.Body))
                : Pass.MethodGroups.Call(closure, arguments, site.At)
        );

    /// <summary>The same for a closure that gives a value.</summary>
    public Value Apply(Closure closure, Traversal site, params Value[] arguments) =>
        Call(closure, [.. arguments.Select(LValue.Temporary)], site)
        ?? Pass.Composites.DefaultOf(ResultTypeOf(closure), site.At);

    /// <summary>The same for a closure that gives a sequence. A query of data in it becomes a loop too.</summary>
    public Sequence ApplyForSequence(Closure closure, ITypeSymbol element, Traversal site, params Value[] arguments)
    {
        if (
            closure.Creation.Target
            is not IAnonymousFunctionOperation
            {
                Body: { Locals: [], Operations: [IReturnOperation { ReturnedValue: { } items }] }
            } lambda
        )
            return Pass.Sequences.Of(Apply(closure, site, arguments), ResultTypeOf(closure), element, closure.Creation);

        LValue[] places = [.. arguments.Select(LValue.Temporary)];
        return (Sequence)
            InEnvironment(closure, site, () =>
                Inline(lambda, places, site.At, () =>
                    Bindings.Frame.Result!.Write(Pass.Queries.LowerSequence(items, element), items)
                )
            )!;
    }

    static ITypeSymbol ResultTypeOf(Closure closure) =>
        ((INamedTypeSymbol)closure.Creation.Type!).DelegateInvokeMethod!.ReturnType;

    Value LowerCreation(IDelegateCreationOperation creation)
    {
        if (creation.Target is not (IAnonymousFunctionOperation or IMethodReferenceOperation))
            return Lower(creation.Target);

        Frame outermost = Bindings.Frame.AndEnclosing().Last();
        var environment = new Frame(0, outermost.Method, null)
        {
            Body = outermost.Body,
            This = CaptureThis(outermost, creation),
        };
        foreach (KeyValuePair<ITypeParameterSymbol, ITypeSymbol> argument in Bindings.Frame.TypeArguments)
            environment.TypeArguments[argument.Key] = argument.Value;
        foreach (ISymbol variable in VariablesUsedBy(creation.Target))
        {
            if (Bindings.Lookup(variable) is not { } place)
                continue;
            bool mayChange =
                place.Local?.ChangesOnceCaptured == true && !outermost.Body!.IsSettledAt(variable, creation);
            environment.Variables[variable] = Capture(place, mayChange, variable.Name, creation);
        }

        bool isBound =
            creation.Target is IMethodReferenceOperation
            {
                Instance: not null,
                Method.MethodKind: not MethodKind.LocalFunction
            };
        Value? receiver = isBound ? Lower(((IMethodReferenceOperation)creation.Target).Instance!) : null;
        return new Closure(creation, environment, receiver);
    }

    /// <summary>Null for a delegate whose code is not known.</summary>
    Closure? AsClosure(Value function)
    {
        if (
            function.Use().Passive is { } made
            && passiveDelegates.TryGetValue(made, out int key)
            && Pass.Facts.NoteInlined(key)
        )
            throw new RestartException();
        return function as Closure;
    }

    Value? Inline(IAnonymousFunctionOperation lambda, LValue[] arguments, IOperation at, Action lowerBody) =>
        lambda.Symbol.IsAsync
            ? throw LoweringErrors.Unsupported(lambda)
            : Pass.Inliner.InFrame(lambda.Symbol, Bindings.Frame.Body, null, arguments, at, lowerBody);

    /// <summary>Runs the action in a frame in which names mean what they meant where the closure was made.</summary>
    Value? InEnvironment(Closure closure, Traversal site, Func<Value?> action)
    {
        Frame caller = Bindings.Frame;
        Frame environment = closure.Environment;
        var frame = new Frame(Bindings.KeyOf(site.Then(closure.Creation)), environment.Method, caller)
        {
            CallSite = site.At,
            Body = environment.Body,
            Enclosing = environment,
            This = environment.This,
            DerivativeOrder = caller.DerivativeOrder,
            IsOfClosure = true,
        };
        foreach (KeyValuePair<ITypeParameterSymbol, ITypeSymbol> argument in environment.TypeArguments)
            frame.TypeArguments[argument.Key] = argument.Value;

        Bindings.Frame = frame;
        Value? result = action();
        Bindings.Frame = caller;
        return result;
    }

    /// <summary>The variables in the code, and in the local functions that it may call.</summary>
    List<ISymbol> VariablesUsedBy(IOperation code)
    {
        List<IOperation> reached = [code];
        for (int k = 0; k < reached.Count; k++)
        {
            IEnumerable<IOperation> functions = reached[k]
                .DescendantsAndSelf()
                .Select(Operations.MemberOf)
                .OfType<IMethodSymbol>()
                .Where(method => method.MethodKind == MethodKind.LocalFunction)
                .Select(function => Source.BodyOf(function)!.Root);
            reached.AddRange([.. functions.Except(reached)]);
        }
        return
        [
            .. reached
                .SelectMany(part => part.Descendants())
                .Select(Body.VariableOf)
                .OfType<ISymbol>()
                .Distinct(SymbolEqualityComparer.Default),
        ];
    }

    LValue? CaptureThis(Frame outermost, IOperation at) =>
        Bindings.Frame.This is { } self
            ? Capture(self, mayChange: outermost.Method.MethodKind == MethodKind.Constructor, "this", at)
            : null;

    /// <summary>A variable that keeps its value is captured as that value, so that the closure can outlive it.</summary>
    LValue Capture(LValue place, bool mayChange, string name, IOperation at)
    {
        if (place.Local?.Shared is not null)
            return place;
        if (!mayChange && place.Read() is { } value)
        {
            // A closure is mostly called in a loop, whose iterations should not repeat the work of what it captures.
            Value hoisted = value.Map(Pass.Loops.Hoist);
            return place with { Read = () => hoisted };
        }

        return place with
        {
            Read = () => IsAlive() ? place.Read() : throw Outlived(),
            Write = (written, write) => place.Write(IsAlive() ? written : throw Outlived(), write),
        };

        bool IsAlive() => place.Local is null || Bindings.Values.ContainsKey(place.Local);

        DiagnosticException Outlived() =>
            new(
                Errors.UnreadableCall,
                at.Where(),
                $"{at.Quoted()} captures '{name}', which changes, and is called after the block of '{name}' has ended. Capture a copy that is assigned only where it is declared."
            );
    }
}
