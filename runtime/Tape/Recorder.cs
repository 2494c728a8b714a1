using System.Runtime.CompilerServices;
using QepGen.Generated;
using static System.FormattableString;

namespace QepGen.Tape;

/// <summary>Runs a model's description into a <see cref="Tape.Recording"/>, and checks its counts and indices.</summary>
internal sealed class Recorder
{
    const int NotYetRead = -1;
    const int NoMethod = -1;

    readonly Action<Pattern> describe;
    readonly Pattern pattern;

    // The input that each instance of an aggregate defined, by method.
    readonly int[]?[] aggregateInputs;

    readonly bool readsParameters;

    // Null unless members of the point are chosen by name.
    Claims? claims;

    // The variables that the current method takes as given, so that their y is their x; null if there are none.
    bool[]? isGiven;

    // Where the pass has got to.
    int method;
    int instance;
    int nextNode;
    int nextCount;
    bool isInsideInstance;

    // The last of a chain of nodes without partials, which leads to every input that the instance's conditions read.
    int watched;

    // The complaint about a count, which must not be taken for an exception of the user's.
    Exception? badCount;

    public Recorder(Model model, Code code)
    {
        Model = model;
        describe = code.Describe;
        readsParameters = code == model.ByParameters;
        Recording = new Recording(RequireRoom);
        pattern = new Pattern(this);
        aggregateInputs = new int[model.Methods.Length][];
        for (int k = 0; k < aggregateInputs.Length; k++)
        {
            if (model.Methods[k].Role == Role.Aggregate)
                aggregateInputs[k] = new int[1];
        }
    }

    public Model Model { get; }

    public Recording Recording { get; }

    public Scratch Scratch => pattern.Scratch;

    /// <summary>It is read in the first pass, like the <see cref="Counts"/>, and may not change later.</summary>
    public int Variables { get; private set; } = NotYetRead;

    public MethodCounts Counts { get; } = new();

    /// <summary>The parameter whose elements are inputs, or −1. All others count as constants.</summary>
    public int FollowedParameter { get; set; } = -1;

    /// <summary>Records the model with its data as it is now.</summary>
    public void Record()
    {
        if (Model.Point is not null || readsParameters)
            OpenNamedValues();
        do
        {
            RunPass();
        } while (!Recording.TryFinish());
    }

    public void SetVariables(int count, string source)
    {
        if (count < 0 || (Variables != NotYetRead && count != Variables))
            throw BadCount($"The number of variables of {SourceNames.Of(Model.Type)}", source, Variables, count);
        if (Variables == NotYetRead && count > SizeLimits.AlwaysFits)
            SizeLimits.RequireVariables(Model, count);
        Variables = count;
        nextNode = new Inputs(count).FirstNode;
    }

    public int Count(int owner, int count, string source)
    {
        ReadOnlySpan<int> known = Counts.All;
        int before = nextCount < known.Length ? known[nextCount] : NotYetRead;
        if (count < 0 || (before != NotYetRead && count != before))
        {
            string subject = $"The count of {SourceNames.Of(Model.Type)}.{Model.Methods[owner].Name}";
            throw BadCount(subject, source, before, count);
        }
        if (before == NotYetRead)
            AddCount(owner, count);
        nextCount++;
        return count;
    }

    public void BeginKernel()
    {
        isInsideInstance = false;
        Recording.Add(TokenKind.Kernel);
        if (FollowedParameter >= 0 && nextNode == new Inputs(Variables).FirstNode)
            AddParameterNodes();
    }

    /// <summary>The node of an element, if it is one of the parameter that is followed.</summary>
    public int ParameterInput(int parameter, int index) =>
        parameter == FollowedParameter && (uint)index < (uint)Recording.ParameterNodes
            ? new Inputs(Variables).FirstNode + index
            : Pattern.None;

    /// <summary>Starts a method's next instance.</summary>
    public void BeginInstance(int owner)
    {
        instance = owner == method ? instance + 1 : 0;
        method = owner;
        isInsideInstance = true;
        watched = Pattern.None;
        Recording.Add(TokenKind.Begin, owner);
        if (claims is null)
            return;
        isGiven = Model.Methods[owner].IsCondition ? null : claims.IsMarket;
        claims.Record(this, owner, instance);
    }

    /// <summary>Gives the variables from one up to another to the player just begun.</summary>
    public void Choose(int first, int end)
    {
        for (int variable = first; variable < end; variable++)
            Recording.Add(TokenKind.Chooses, variable);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int InputY(int index)
    {
        CheckVariable(index);
        return isGiven is not null && isGiven[index] ? index : new Inputs(Variables).FirstY + index;
    }

    /// <summary>Returns the index, if there is such a variable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CheckVariable(int index) =>
        (uint)index < (uint)Variables ? index : throw Outside(index, Variables, "variables");

    public static void CheckRange(int start, int count, int length)
    {
        if (start < 0 || count < 0 || count > length - start)
            throw RangeOutside(start, count, length);
    }

    public int AggregateInput(int owner, int index)
    {
        int[] inputs = aggregateInputs[owner]!;
        if ((uint)index >= (uint)inputs.Length)
            throw AggregateOutside(owner, index);
        return inputs[index];
    }

    /// <summary>Returns the node as an input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CloseNode()
    {
        Recording.Add(TokenKind.Node);
        if (nextNode >= Token.MaxValue)
            throw SizeLimits.TooManyTerms(Model, method);
        return nextNode++;
    }

    public void Watch(int input)
    {
        if (input == Pattern.None)
            return;
        Recording.Add(TokenKind.NoPartial, watched);
        Recording.Add(TokenKind.NoPartial, input);
        watched = CloseNode();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Output(int input, bool isEquality)
    {
        if (watched != Pattern.None)
            input = AddResultNode(input);
        Recording.Add(isEquality ? TokenKind.Equality : TokenKind.Output, input);
    }

    // An aggregate gets a node of its own even where it is a bare variable, so that the tape shows who reads it.
    public void Define(int input)
    {
        if (input != Pattern.None || watched != Pattern.None)
            input = AddResultNode(input);
        aggregateInputs[method]![instance] = input;
        Recording.Add(TokenKind.Define, input);
    }

    static ArgumentOutOfRangeException RangeOutside(int start, int count, int length)
    {
        if (count == 1)
            return Outside(start, length, "elements of a span");
        long end = (long)start + count;
        return new(null, Invariant($"The range {start}..{end} does not lie within the {length} elements of a span."));
    }

    static ArgumentOutOfRangeException Outside(int index, int count, string things) =>
        new(null, Invariant($"The index {index} is outside the {count} {things}."));

    ArgumentOutOfRangeException AggregateOutside(int owner, int index) =>
        Outside(index, aggregateInputs[owner]!.Length, $"values of {Model.Methods[owner].Name}");

    /// <summary>Each element is a node without inputs. A spare one follows, since a sum may absorb the node just before it.</summary>
    void AddParameterNodes()
    {
        Recording.ParameterNodes = Model.Parameters[FollowedParameter].Length?.Invoke() ?? 1;
        for (int node = 0; node <= Recording.ParameterNodes; node++)
            CloseNode();
    }

    void OpenNamedValues()
    {
        Model.OpenPoint();
        if (Model.Choices.Length > 0)
            claims ??= new Claims(Model);
        if (!readsParameters)
            return;
        foreach (Parameter parameter in Model.Parameters)
            parameter.Point?.Open(Model.Type);
    }

    void RefreshIndexSets()
    {
        foreach (IndexSet?[] sets in Model.Keys)
        {
            foreach (IndexSet? set in sets)
                Refresh(set);
        }
    }

    void Refresh(IndexSet? set)
    {
        try
        {
            set?.Refresh();
        }
        catch (Exception cause) when (cause is not OutOfMemoryException)
        {
            throw UserCodeFailure.At($"Reading the index set {SourceNames.Of(Model.Type)}.{set!.Source}", cause);
        }
    }

    void RunPass()
    {
        RefreshIndexSets();
        method = NoMethod;
        isInsideInstance = false;
        nextCount = 0;
        Recording.Rewind();
        try
        {
            describe(pattern);
        }
        catch (Exception cause) when (cause != badCount && cause is not OutOfMemoryException)
        {
            throw UserCodeFailure.At(CurrentPlace(), cause);
        }
    }

    string CurrentPlace()
    {
        string model = SourceNames.Of(Model.Type);
        if (!isInsideInstance)
            return $"A count of {model}";
        var keys = new MethodKeys(Model.Methods[method], Counts.Of(method), Model.KeysOf(method));
        return $"{model}.{keys.Call(instance)}";
    }

    /// <summary>A node that equals the input, and also leads to all that was watched.</summary>
    int AddResultNode(int input)
    {
        Recording.Add(TokenKind.UnitPartial, input);
        if (watched != Pattern.None)
            Recording.Add(TokenKind.NoPartial, watched);
        return CloseNode();
    }

    void AddCount(int owner, int count)
    {
        double instances = Counts.Instances(owner) * count;
        if (instances > SizeLimits.AlwaysFits)
            SizeLimits.RequireInstances(Model, owner, instances);
        if (Model.Methods[owner].Role == Role.Aggregate)
            aggregateInputs[owner] = new int[(int)instances];
        Counts.Add(owner, count);
    }

    Exception BadCount(string subject, string source, int before, int count)
    {
        badCount =
            before == NotYetRead
                ? new ArgumentException(Invariant($"{subject} ({source}) is {count}, and a count cannot be negative."))
                : new InvalidOperationException(
                    Invariant($"{subject} ({source}) changed from {before} to {count}. {Advice.OnCounts}")
                );
        return badCount;
    }

    void RequireRoom(int tokens) => SizeLimits.RequireTokens(Model, method, tokens);
}
