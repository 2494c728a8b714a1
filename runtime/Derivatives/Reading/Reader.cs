using System.Runtime.CompilerServices;
using QepGen.Generated;
using QepGen.Numerics;
using static System.FormattableString;

namespace QepGen.Derivatives.Reading;

/// <summary>
/// Runs a model's description into a <see cref="Recording"/>, checking its counts and indices. Inputs are numbered x, then y,
/// then the one parameter that is followed, then the nodes.
/// </summary>
internal sealed class Reader
{
    // What assembling and solving take at least, for refusing a model before its recording has filled the memory.
    const double BytesPerToken = 32,
        BytesPerUnknown = 256;

    // From this size on, the rest of a family is judged by its instances so far.
    const int ExtrapolatedTokens = 1 << 25;

    readonly Action<Pattern> describe;
    readonly Pattern pattern;
    readonly int[][] aggregates;
    int method,
        i,
        j,
        nextInput,
        nextCount;

    // The end of a chain of nodes without slopes, which leads to all that the instance has watched.
    int watched;
    (int Method, int Tokens, long Instance) lastGrowth = (-1, 0, 0);
    Exception? refusal;

    public Reader(Model model, Code code)
    {
        (Model, describe) = (model, code.Describe);
        Recording = new Recording(RequireMemory);
        pattern = new Pattern(this);
        aggregates = new int[model.Methods.Length][];
        for (int k = 0; k < aggregates.Length; k++)
            aggregates[k] = model.Methods[k].Role == Role.Aggregate ? new int[1] : [];
    }

    public Model Model { get; }

    public Recording Recording { get; }

    public Scratch Scratch => pattern.Scratch;

    public int Variables { get; private set; } = -1;

    /// <summary>The methods' counts, in the order in which they were read.</summary>
    public List<(int Method, int Count)> Counts { get; } = [];

    /// <summary>The element of a parameter that is an input; all others count as constants.</summary>
    public (int Parameter, int Index) Followed { get; set; } = (-1, 0);

    public static int FirstNode(int variables) => 2 * variables + 1;

    public void Read()
    {
        (method, nextCount) = (-1, 0);
        Recording.Rewind();
        try
        {
            describe(pattern);
        }
        catch (Exception cause) when (cause != refusal && cause is not OutOfMemoryException)
        {
            throw ModelNames.Failure(method < 0 ? $"A count of {ModelNames.Of(Model.Type)}" : Place(), cause);
        }
        Recording.Finish();
    }

    public void SetVariables(int count, string source)
    {
        if (count != Variables || count < 0)
        {
            string name = ModelNames.Of(Model.Type);
            Check($"The number of variables of {name}", source, Variables, count);
            MemoryBudget.Require(
                count * BytesPerUnknown,
                Invariant($"{name}, with {count} variables,"),
                "Make the model smaller."
            );
            if (count >= Token.MaxValue / 2)
                throw new InsufficientMemoryException(
                    Invariant($"{name} has {count} variables, more than a solver can index.")
                );
            Variables = count;
        }
        nextInput = FirstNode(count);
    }

    public int Count(int owner, int count, string source)
    {
        if (nextCount == Counts.Count || Counts[nextCount].Count != count)
            AddCount(owner, count, source);
        nextCount++;
        return count;
    }

    public void Kernel()
    {
        method = -1;
        Recording.Add(TokenKind.Kernel);
    }

    public void Begin(int begun, int first, int second)
    {
        (method, i, j, watched) = (begun, first, second, Pattern.None);
        Recording.Add(TokenKind.Begin, begun);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Variable(int index) =>
        (uint)index < (uint)Variables ? index : throw Outside(index, Variables, "variables");

    public int Aggregate(int owner, int index)
    {
        int[] inputs = aggregates[owner];
        return (uint)index < (uint)inputs.Length
            ? inputs[index]
            : throw Outside(index, inputs.Length, $"values of {Model.Methods[owner].Name}");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Node()
    {
        Recording.Add(TokenKind.Node);
        return nextInput < Token.MaxValue ? nextInput++ : throw TooManyTerms();
    }

    public void Watch(int input)
    {
        if (input == Pattern.None)
            return;
        Recording.Add(TokenKind.Given, watched);
        Recording.Add(TokenKind.Given, input);
        watched = Node();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Output(int input, bool equality) =>
        Recording.Add(
            equality ? TokenKind.Equality : TokenKind.Output,
            watched == Pattern.None ? input : Result(input)
        );

    // An aggregate gets a node of its own even where it is a bare variable, so that the recording shows who reads it.
    public void Define(int input)
    {
        if (input != Pattern.None || watched != Pattern.None)
            input = Result(input);
        aggregates[method][i] = input;
        Recording.Add(TokenKind.Define, input);
    }

    public static ArgumentOutOfRangeException Outside(int start, int count, int length) =>
        count == 1
            ? Outside(start, length, "elements of a span")
            : new(
                null,
                Invariant(
                    $"The range {start}..{(long)start + count} does not lie within the {length} elements of a span."
                )
            );

    static ArgumentOutOfRangeException Outside(int index, int count, string things) =>
        new(null, Invariant($"The index {index} is outside the {count} {things}."));

    int Result(int input)
    {
        Recording.Add(TokenKind.Term, input);
        if (watched != Pattern.None)
            Recording.Add(TokenKind.Given, watched);
        return Node();
    }

    void AddCount(int owner, int count, string source)
    {
        string name = $"{ModelNames.Of(Model.Type)}.{Model.Methods[owner].Name}";
        Check($"The count of {name}", source, nextCount < Counts.Count ? Counts[nextCount].Count : -1, count);
        long instances = Instances(owner) * count;
        MemoryBudget.Require(
            instances * BytesPerUnknown,
            Invariant($"{name}, with {instances} instances,"),
            "Make the model smaller."
        );
        if (Model.Methods[owner].Role == Role.Aggregate)
            aggregates[owner] = new int[count];
        Counts.Add((owner, count));
    }

    void Check(string subject, string source, int before, int count)
    {
        if (before >= 0)
            throw refusal = new InvalidOperationException(
                Invariant($"{subject} ({source}) changed from {before} to {count}. {Advice.OnCounts}")
            );
        if (count < 0)
            throw refusal = new ArgumentException(
                Invariant($"{subject} ({source}) is {count}, and a count cannot be negative.")
            );
    }

    long Instances(int owner) => Counts.Where(c => c.Method == owner).Aggregate(1L, (product, c) => product * c.Count);

    void RequireMemory(int tokens)
    {
        if (tokens < 1 << 20 || method < 0)
            return;
        if (tokens > int.MaxValue / 2)
            throw TooManyTerms();
        int indices = Model.Methods[method].Indices;
        long instance = indices < 2 ? i : (long)i * Counts.FindLast(c => c.Method == method).Count + j,
            done = instance - lastGrowth.Instance;
        double expected = tokens;
        if (tokens >= ExtrapolatedTokens && lastGrowth.Method == method && done >= 16)
            expected += (double)(tokens - lastGrowth.Tokens) / done * (Instances(method) - instance);
        lastGrowth = (method, tokens, instance);
        MemoryBudget.Require(
            expected * BytesPerToken,
            $"The derivatives of {ModelNames.Of(Model.Type)}.{Model.Methods[method].Name}",
            Advice.OnSize
        );
    }

    InsufficientMemoryException TooManyTerms() =>
        new($"At {Place()} the model has more terms than a solver can index. {Advice.OnSize}");

    string Place() => $"{ModelNames.Of(Model.Type)}.{ModelNames.Call(Model.Methods[method], i, j)}";
}
