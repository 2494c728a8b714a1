using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>A recursive method, lowered once as a local function of the generated code.</summary>
/// <remarks>
/// The operands that change from call to call, the outer locals that it assigns, and its result are handed over in
/// variables declared before it. Whoever receives one copies it at once, since the next call overwrites it. Which values
/// change, and in which form they are kept, is learnt over the passes, as it is for a loop.
/// </remarks>
/// <param name="pass">The pass.</param>
/// <param name="first">The call from outside.</param>
/// <param name="key">Names the subroutine among the facts.</param>
internal sealed class Subroutine(MethodPass pass, Invocation first, int key) : Lowerer(pass)
{
    readonly Expr name = pass.Ir.Graph.Variable(
        new ExprType("void"),
        isActive: false,
        first.Method.Name + "Recursively"
    );

    /// <summary>The variables in which each local that changes is handed over.</summary>
    readonly Dictionary<Local, Value> channels = [];

    /// <summary>A local function cannot share a span, so each span among the channels has a true parameter.</summary>
    readonly Dictionary<Expr, Expr> spanParameters = [];

    /// <summary>The value of each local before the first call.</summary>
    Dictionary<Local, Value?> initial = [];

    Local[] outerLocals = [];
    Local[] operands = [];
    Local result = null!;

    IOperation At => first.At;

    /// <summary>Emits the function and the first call of it. Returns the result.</summary>
    public Value? DefineAndCall(Func<Invocation, Value?> lowerBody)
    {
        int newestOuter = Bindings.Newest;
        outerLocals = [.. Bindings.InOrder()];
        operands = [.. first.Operands.Select((_, k) => NewLocal($"argument{k}", OperandOf(first, k)))];
        result = NewLocal("result", null);
        initial = new(Bindings.Values);
        foreach (Local local in Bindings.InOrder())
            OpenChannel(local);

        var function = new Statement(StatementKind.Loop, [name, .. spanParameters.Values], []);
        Ir.InvalidateMemory();
        Ir.Within(function.Body, At, () => LowerFunction(lowerBody));
        Ir.Block.Add(function);

        Bindings.Values = new(initial);
        Value? value = EmitCall([.. spanParameters.Keys]);
        Bindings.RemoveNewerThan(newestOuter);
        return value;
    }

    /// <summary>Emits a call from within the function. Returns the result.</summary>
    public Value? CallAgain(Invocation call)
    {
        Value?[] own = [.. operands.Select(operand => Bindings[operand])];
        for (int k = 0; k < operands.Length; k++)
        {
            if (call.IsAlias(k) && call.Operands[k] != first.Operands[k])
                throw Refusal(
                    call.At,
                    $"passes on another variable as '{call.Method.Parameters[k].Name}'. Pass it by value, or return it in a tuple."
                );
            Bindings[operands[k]] = OperandOf(call, k);
        }

        Dictionary<Expr, Expr> spans = Send([.. outerLocals, .. operands], call.At);
        for (int k = 0; k < operands.Length; k++)
            Bindings[operands[k]] = own[k];
        return EmitCall([
            .. spanParameters.Select(span => spans.TryGetValue(span.Key, out Expr? sent) ? sent : span.Value),
        ]);
    }

    Local NewLocal(string role, Value? value) => Bindings.NewLocal((key, role), role, value);

    /// <summary>Receivers of several static types meet as the type that declares the method.</summary>
    Value? OperandOf(Invocation call, int k)
    {
        Value? value = call.IsAlias(k) ? null : call.Operands[k].Read();
        bool isReceivingData = k == call.Arguments.Length && value is { Passive.Op: not Op.This };
        return isReceivingData ? Pass.Operators.Convert(value!, call.Method.ContainingType, call.At) : value;
    }

    void OpenChannel(Local local)
    {
        Value? value = Bindings[local];
        bool isSpanOperand = operands.Contains(local) && value?.Parts.Any(IsSpan) == true;
        if (!isSpanOperand && Pass.Facts.CarriedType(key, local) is null)
            return;

        Pass.Facts.NoteCarried(key, local, value?.AbstractType);
        AbstractType type = Pass.Facts.CarriedType(key, local)!;
        Pass.Origins.PreserveAliases(local, value, type, At);
        channels[local] = Pass.Merger.StoreInVariables(value, type, local.Name, At);
        foreach (Expr span in channels[local].Parts.Where(IsSpan))
        {
            if (!operands.Contains(local))
                throw Refusal(At, $"gives back a span of data. Give back an array, or a position.");
            spanParameters[span] = Graph.Variable(span.Type, isActive: false, local.Name);
        }
    }

    void LowerFunction(Func<Invocation, Value?> lowerBody)
    {
        Receive([.. outerLocals, .. operands]);
        LValue[] given =
        [
            .. operands.Select(
                (operand, k) => first.IsAlias(k) ? first.Operands[k] : LValue.Temporary(Bindings[operand]!)
            ),
        ];
        Invocation call = first with
        {
            Arguments = [.. given.Take(first.Arguments.Length)],
            Receiver = given.ElementAtOrDefault(first.Arguments.Length),
        };
        Value? value = lowerBody(call);
        Bindings[result] = value;
        Send([.. outerLocals, result], At);
        Ir.Emit(StatementKind.Break, null);
    }

    /// <summary>The call has a block of its own, since the numbers that the function writes come between the caller's.</summary>
    Value? EmitCall(Expr[] spans)
    {
        string arguments = string.Join(", ", Enumerable.Range(1, spans.Length).Select(Template.Hole));
        var block = new Statement(StatementKind.If, [], [Graph.True]);
        Ir.Within(block.Body, At, () => Ir.EmitText($"{Template.Hole(0)}({arguments});", [name, .. spans]));
        Ir.Block.Add(block);

        Receive(outerLocals);
        if (first.Method.ReturnsVoid)
            return null;
        return channels.ContainsKey(result) ? Copy(result) : Pass.Composites.DefaultOf(first.Method.ReturnType, At);
    }

    void Receive(Local[] locals)
    {
        foreach (Local local in locals.Where(channels.ContainsKey))
            Bindings[local] = Copy(local);
    }

    Value Copy(Local local) =>
        channels[local]
            .Map(part =>
            {
                if (IsSpan(part))
                    return spanParameters[part];

                Expr copy = Ir.DeclareMutable(part.Type, part.IsActive, local.Name, At);
                Ir.Emit(StatementKind.Assign, copy, part);
                return copy;
            });

    /// <summary>Puts the present values into the channels. Returns those of the spans, which are passed as arguments.</summary>
    Dictionary<Expr, Expr> Send(Local[] locals, IOperation at)
    {
        var spans = new Dictionary<Expr, Expr>();
        foreach (Local local in locals.Where(local => channels.ContainsKey(local) || Bindings[local] != initial[local]))
        {
            Value? value = Bindings[local];
            Pass.Facts.NoteCarried(key, local, AbstractType.Join(initial[local]?.AbstractType, value?.AbstractType));
            if (Pass.Facts.HaveGrown || value is null)
                continue;

            AbstractType type = Pass.Facts.CarriedType(key, local)!;
            Pass.Origins.PreserveAliases(local, value, type, at);
            if (type is ViewType && value is not View && operands.Contains(local))
                throw Refusal(
                    at,
                    $"is given an array of data in one call and of variables in another. Copy the data with ToArray."
                );

            foreach (
                var (channel, part) in channels[local]
                    .Parts.Zip(Pass.Merger.Coerce(value, type, at).Parts, ValueTuple.Create)
            )
            {
                if (IsSpan(channel))
                    spans[channel] = part;
                else
                    Ir.Emit(StatementKind.Assign, channel, Pass.Nodes.OnNodes(part));
            }
        }
        return spans;
    }

    static bool IsSpan(Expr part) => !part.Type.CanBeCaptured && part.Type != ExprType.Anonymous;

    DiagnosticException Refusal(IOperation at, FormattableString cause) =>
        new(Errors.Recursion, at.Where(), $"'{first.Method.Name}' calls itself, and {cause}");
}
