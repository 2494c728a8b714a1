using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>A call whose receiver and arguments have been lowered.</summary>
internal sealed record Invocation(IMethodSymbol Method, LValue? Receiver, LValue[] Arguments, IOperation At)
{
    /// <summary>For a call that stands for several implementations, the type whose subtypes the receiver may have.</summary>
    public ITypeSymbol? DispatchesOver { get; init; }

    /// <summary>The arguments, and then the receiver if there is one.</summary>
    public LValue[] Operands => Receiver is null ? Arguments : [.. Arguments, Receiver];

    /// <summary>Whether the operand is passed as a variable, and not as a value.</summary>
    public bool IsAlias(int operand) =>
        operand < Arguments.Length && Method.Parameters[operand].RefKind != RefKind.None;
}

/// <summary>
/// Sees when a call comes back to one that is still open. That one is then lowered as a <see cref="Subroutine"/>, and any
/// other call is inlined.
/// </summary>
internal sealed class RecursionLowerer(MethodPass pass) : Lowerer(pass)
{
    readonly List<OpenCall> open = [];

    /// <param name="call">The call.</param>
    /// <param name="lowerBody">Lowers the method's code for the operands that it is given.</param>
    public Value? Lower(Invocation call, Func<Invocation, Value?> lowerBody)
    {
        if (call.Receiver is { Local: null } receiver)
            call = call with { Receiver = InPresentFrame(receiver) };

        ITypeSymbol[] types = [.. call.Method.TypeArguments.Prepend(call.Method.ContainingType).Select(Types.Resolve)];
        int key = Bindings.KeyOf((call.At.Syntax, call.Method.OriginalDefinition, call.DispatchesOver is null));
        var current = new OpenCall(call, types, Pass.Calls.Derivatives.Order, key, Ir.Predicate);
        if (open.FindLast(outer => ComesBackTo(outer, current)) is { } earlier)
            return Reenter(earlier, call);

        Subroutine? subroutine = Pass.Facts.IsKept(key) ? new Subroutine(Pass, call, key) : null;
        open.Add(current with { Subroutine = subroutine });
        Value? result = subroutine is null ? lowerBody(call) : subroutine.DefineAndCall(lowerBody);
        open.RemoveAt(open.Count - 1);
        return result;
    }

    /// <summary>A struct is passed as its place, such as a field of the model, whose name has its meaning in the caller.</summary>
    LValue InPresentFrame(LValue place)
    {
        Frame caller = Bindings.Frame;
        return place with { Read = Read };

        Value? Read()
        {
            Frame callee = Bindings.Frame;
            Bindings.Frame = caller;
            Value? value = place.Read();
            Bindings.Frame = callee;
            return value;
        }
    }

    Value? Reenter(OpenCall earlier, Invocation call)
    {
        // Both sides of a branch on the point run, so such a branch could never end the recursion.
        if (Ir.Predicate != earlier.Predicate)
            throw new DiagnosticException(
                Errors.Recursion,
                call.At.Where(),
                $"'{call.Method.Name}' calls itself under a condition that depends on a variable. Let the data alone decide the calls, write a loop with a fixed number of passes, or give it a [Derivative]."
            );
        if (earlier.Subroutine is { } subroutine)
            return subroutine.CallAgain(call);

        Pass.Facts.Keep(earlier.Key);
        throw new RestartException();
    }

    /// <summary>A derivative may call its own function: the order bounds that recursion.</summary>
    static bool ComesBackTo(OpenCall outer, OpenCall inner) =>
        outer.Call.Method.OriginalDefinition.Same(inner.Call.Method.OriginalDefinition)
        && outer.Call.DispatchesOver.Same(inner.Call.DispatchesOver)
        && outer.DerivativeOrder == inner.DerivativeOrder
        && outer.Types.SequenceEqual<ITypeSymbol>(inner.Types, SymbolEqualityComparer.Default)
        && outer.Values.Zip(inner.Values, RunSameCode).All(same => same);

    /// <summary>A helper that is given another lambda, or an object of another class, is in effect another method.</summary>
    static bool RunSameCode(Value? a, Value? b) =>
        (a, b) switch
        {
            (Composite first, Composite second) => (first.Type.IsTupleType || first.Type.Same(second.Type))
                && first.Fields.Zip(second.Fields, RunSameCode).All(same => same),
            _ => a == b || a is not OpaqueValue && b is not OpaqueValue,
        };

    sealed record OpenCall(Invocation Call, ITypeSymbol[] Types, int DerivativeOrder, int Key, Expr Predicate)
    {
        public Value?[] Values { get; } =
        [.. Call.Operands.Select((operand, k) => Call.IsAlias(k) ? null : operand.Read())];

        public Subroutine? Subroutine { get; init; }
    }
}
