using QepGen.Generated;
using static System.FormattableString;

namespace QepGen.Derivatives.Reading;

/// <summary>Where a method's instances and outputs lie among the model's.</summary>
internal record struct MethodLayout(
    int Instances,
    int Outputs,
    int FirstOutput,
    int FirstCount,
    int SecondCount,
    int Written
)
{
    public readonly int OutputsEach => Instances == 0 ? 0 : Outputs / Instances;
}

/// <summary>A kernel's instances, and the methods that it serves.</summary>
internal sealed record KernelLayout(int Instances, int[] Methods);

/// <summary>
/// Numbers a recording's outputs: the rows, then the players' costs or the other goals, then the aggregates. It does not change.
/// </summary>
internal sealed class Layout
{
    /// <summary>In place of a player: the owner of a goal or a row that takes every variable as its own.</summary>
    public const int Everyone = -2;

    readonly MethodLayout[] methods;
    readonly List<KernelLayout> kernels = [];

    public Layout(Reader reader)
    {
        (Type, Methods, Variables) = (reader.Model.Type, reader.Model.Methods, reader.Variables);
        methods = new MethodLayout[Methods.Length];
        for (int k = reader.Counts.Count - 1; k >= 0; k--)
        {
            ref MethodLayout counted = ref methods[reader.Counts[k].Method];
            (counted.FirstCount, counted.SecondCount) = (reader.Counts[k].Count, counted.FirstCount);
        }
        Tally(reader.Recording.Tokens);
        Rows = Number(0, Role.Constraint, Role.Constraint);
        Players = Number(Rows, Role.Player, Role.Player) - Rows;
        Outputs = Number(Rows + Players, Role.Bifunction, Role.Operator);
        Number(Outputs, Role.Aggregate, Role.Aggregate);
        if (!Has(Role.Player))
            return;
        ChooserOf = AssignVariables(reader.Recording.Tokens);
        CheckRowsOfFamilies();
    }

    public Type Type { get; }

    public Method[] Methods { get; }

    public IReadOnlyList<KernelLayout> Kernels => kernels;

    public int Variables { get; }

    public int Rows { get; }

    /// <summary>Player p's cost is output <see cref="Rows"/> + p.</summary>
    public int Players { get; }

    /// <summary>Without the aggregates.</summary>
    public int Outputs { get; }

    /// <summary>The player of each variable; empty unless the model is a game.</summary>
    public int[] ChooserOf { get; } = [];

    /// <summary>How many numbers the kernels write.</summary>
    public int Written { get; private set; }

    /// <summary>How many of those numbers belong to aggregates, whose kernels come first; and how many aggregates there are.</summary>
    public (int Written, int Count) Aggregates { get; private set; }

    public int Nodes { get; private set; }

    public MethodLayout this[int method] => methods[method];

    public bool Has(Role role) => Find(role) >= 0;

    /// <summary>The first method with that role, or −1.</summary>
    public int Find(Role role)
    {
        for (int method = 0; method < Methods.Length; method++)
        {
            if (Methods[method].Role == role)
                return method;
        }
        return -1;
    }

    public int MethodOf(int output)
    {
        int method = 0;
        while ((uint)(output - methods[method].FirstOutput) >= methods[method].Outputs)
            method++;
        return method;
    }

    /// <summary>The player whom a constraint's row binds, or <see cref="Everyone"/>.</summary>
    public int OwnerOf(int method, int row)
    {
        int of = Methods[method].Of;
        if (of < 0)
            return Everyone;
        MethodLayout rows = methods[method];
        int within = Methods[of].Indices == 0 ? 0 : (row - rows.FirstOutput) / (rows.Outputs / methods[of].Instances);
        return methods[of].FirstOutput - Rows + within;
    }

    void Tally(ReadOnlySpan<Token> tokens)
    {
        List<int> served = [];
        int method = -1,
            written = 0,
            nodes = 0;
        for (int k = 0; k < tokens.Length; k++)
        {
            Token token = tokens[k];
            if (token.IsWritten)
                (written, methods[method].Written) = (written + 1, methods[method].Written + 1);
            if (token.Kind == TokenKind.Define)
                Aggregates = (written, Aggregates.Count + 1);
            if (token.Kind == TokenKind.Node)
                nodes++;
            else if (token.Kind >= TokenKind.Output)
                methods[method].Outputs++;
            else if (token.Kind == TokenKind.Begin && methods[method = token.Value].Instances++ == 0)
                served.Add(method);
            if (k + 1 < tokens.Length && tokens[k + 1].Kind != TokenKind.Kernel)
                continue;
            kernels.Add(new(served.Count == 1 ? methods[method].Instances : Math.Min(served.Count, 1), [.. served]));
            served.Clear();
        }
        (Written, Nodes) = (written, nodes);
    }

    int Number(int next, Role first, Role last)
    {
        for (int method = 0; method < methods.Length; method++)
        {
            if (Methods[method].Role < first || Methods[method].Role > last)
                continue;
            methods[method].FirstOutput = next;
            next += methods[method].Outputs;
        }
        return next;
    }

    int[] AssignVariables(ReadOnlySpan<Token> tokens)
    {
        int[] choosers = new int[Variables],
            begun = new int[methods.Length];
        Array.Fill(choosers, -1);
        int player = -1;
        foreach (Token token in tokens)
        {
            if (token.Kind == TokenKind.Begin)
                player = methods[token.Value].FirstOutput - Rows + begun[token.Value]++;
            if (token.Kind != TokenKind.Chooses)
                continue;
            int other = choosers[token.Value];
            if (other >= 0 && other != player)
                throw BadChoice(token.Value, $"both {Player(other)} and {Player(player)}");
            choosers[token.Value] = player;
        }
        int free = Array.IndexOf(choosers, -1);
        return free < 0 ? choosers : throw BadChoice(free, "no player");
    }

    string Player(int player) => new ModelNames(this).Output(Rows + player);

    ArgumentException BadChoice(int variable, string choosers) =>
        new(
            Invariant(
                $"In {ModelNames.Of(Type)}, variable {variable} is chosen by {choosers}. Each variable needs exactly one player."
            )
        );

    void CheckRowsOfFamilies()
    {
        for (int method = 0; method < methods.Length; method++)
        {
            int of = Methods[method].Of;
            if (of < 0 || Methods[of].Indices == 0 || methods[method].FirstCount == methods[of].Instances)
                continue;
            throw new ArgumentException(
                Invariant(
                    $"{ModelNames.Of(Type)}.{Methods[method].Name} has the first count {methods[method].FirstCount}, but that index is a player of {Methods[of].Name}, which has {methods[of].Instances}."
                )
            );
        }
    }
}
