namespace QepGen.Generator.Lowering;

/// <summary>One call that is being lowered. Helpers are inlined, so each call has a frame of its own.</summary>
/// <param name="key">Names the chain of calls that leads here; see <see cref="DataFlowFacts"/>.</param>
/// <param name="method">The method as it is called, with its type arguments.</param>
/// <param name="caller">Null for the frame that calls the attributed method.</param>
internal sealed class Frame(int key, IMethodSymbol method, Frame? caller)
{
    public int Key => key;
    public IMethodSymbol Method => method;
    public Frame? Caller => caller;
    public int Depth { get; } = caller is null ? 0 : caller.Depth + 1;

    /// <summary>The operation in the caller that runs the method.</summary>
    public IOperation? CallSite { get; init; }

    /// <summary>Null for a constructor that the compiler writes.</summary>
    public Body? Body { get; set; }

    /// <summary>For a local function or a lambda, the call whose locals it can see.</summary>
    public Frame? Enclosing { get; init; }

    /// <summary>Whether it only shows a closure its variables, and so is no call of <see cref="Method"/>.</summary>
    public bool IsOfClosure { get; init; }

    public LValue? This { get; init; }

    public LValue? Result { get; set; }

    /// <summary>How many <c>[Derivative]</c> methods deep this call is.</summary>
    public int DerivativeOrder { get; init; }

    public Dictionary<ISymbol, LValue> Variables { get; } = new(SymbolEqualityComparer.Default);

    public Dictionary<ITypeParameterSymbol, ITypeSymbol> TypeArguments { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The jumps that can be under way: return first, then break and continue for each open loop or switch.</summary>
    public List<JumpFlag> JumpFlags { get; } = [];

    public IEnumerable<Frame> AndEnclosing()
    {
        for (Frame? frame = this; frame is not null; frame = frame.Enclosing)
            yield return frame;
    }

    public IEnumerable<Frame> AndCallers()
    {
        for (Frame? frame = this; frame is not null; frame = frame.Caller)
            yield return frame;
    }
}

/// <summary>A flag that is true while a jump is under way.</summary>
/// <param name="Target">Names the loop or switch; null for a return.</param>
/// <param name="IsContinue">Whether the jump is a continue.</param>
/// <param name="Local">Holds the flag.</param>
internal sealed record JumpFlag(object? Target, bool IsContinue, Local Local);
