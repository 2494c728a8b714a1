using QepGen.Generated;
using QepGen.Tape;

namespace QepGen.Derivatives.Layouts;

/// <summary>
/// Numbers a tape's results: the rows, then the players' costs or the other goals, then the aggregates. It never changes, and
/// it holds none of a model's data, so that models with the same tape can share it.
/// </summary>
internal sealed class Layout
{
    /// <summary>In place of a player: the owner of a goal or a row that takes every variable as its own.</summary>
    public const int Everyone = -2;

    readonly MethodLayout[] methods;

    /// <exception cref="ArgumentException">The players do not fit the variables or the rows that bind them.</exception>
    public Layout(Recorder recorder)
    {
        Type = recorder.Model.Type;
        Methods = recorder.Model.Methods;
        Variables = recorder.Variables;
        methods = new MethodLayout[Methods.Length];
        for (int method = 0; method < methods.Length; method++)
            methods[method].Counts = recorder.Counts.Of(method);
        Kernels = Tally(recorder.Recording);

        Rows = NumberResults(0, Role.Constraint, Role.Constraint);
        Players = NumberResults(Rows, Role.Player, Role.Player) - Rows;
        Outputs = NumberResults(Rows + Players, Role.Bifunction, Role.Operator);
        Results = NumberResults(Outputs, Role.Aggregate, Role.Aggregate);

        GoalMethods = [.. Enumerable.Range(0, Methods.Length).Where(method => IsGoal(Methods[method]))];
        foreach (int method in GoalMethods)
            Goals += methods[method].Outputs;

        if (Has(Role.Player))
        {
            VariableOwners = Ownership.AssignVariables(this, recorder);
            Ownership.CheckRowsOfFamilies(this);
        }
    }

    public Type Type { get; }

    public Method[] Methods { get; }

    public KernelLayout[] Kernels { get; }

    public int Variables { get; }

    public Inputs Inputs => new(Variables);

    public int Rows { get; }

    /// <summary>Player p's cost is output <see cref="Rows"/> + p.</summary>
    public int Players { get; }

    /// <summary>The objective and the players that the user wrote. Conditions are not among them.</summary>
    public int[] GoalMethods { get; }

    /// <summary>The number of their outputs.</summary>
    public int Goals { get; }

    /// <summary>The number of rows and goals.</summary>
    public int Outputs { get; }

    /// <summary>The number of outputs and aggregates.</summary>
    public int Results { get; }

    /// <summary>The player who owns each variable. It is empty unless the model is a game.</summary>
    public int[] VariableOwners { get; } = [];

    /// <summary>How many numbers the kernels write.</summary>
    public int Written { get; private set; }

    /// <summary>How many of those belong to aggregates, whose kernels come first.</summary>
    public int WrittenByAggregates { get; private set; }

    /// <summary>Whether a branch can make one of the written derivatives a strong zero.</summary>
    public bool HasGatedDerivatives { get; private set; }

    public int Nodes { get; private set; }

    public ref readonly MethodLayout this[int method] => ref methods[method];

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

    public int MethodOf(int result)
    {
        int method = 0;
        while (result < methods[method].FirstOutput || result >= methods[method].EndOutput)
            method++;
        return method;
    }

    /// <summary>The player who is an instance of a player method.</summary>
    public int PlayerOf(int method, int instance) => methods[method].FirstOutput - Rows + instance;

    /// <summary>The player whom a constraint's row binds, or <see cref="Everyone"/>.</summary>
    public int OwnerOf(int method, int row)
    {
        int playerMethod = Methods[method].Of;
        if (playerMethod < 0)
            return Everyone;
        if (Methods[playerMethod].Indices == 0)
            return PlayerOf(playerMethod, 0);

        // The constraint's first index is the player.
        int rowsPerPlayer = methods[method].Outputs / methods[playerMethod].Instances;
        return PlayerOf(playerMethod, (row - methods[method].FirstOutput) / rowsPerPlayer);
    }

    static bool IsGoal(Method method) => method is { Role: Role.Objective or Role.Player, IsCondition: false };

    /// <summary>Counts what each method and each kernel has on the tape.</summary>
    KernelLayout[] Tally(Recording recording)
    {
        List<List<int>> methodsByKernel = [];
        var tape = new TapeCursor(recording.Tokens);
        while (tape.MoveNext())
        {
            Token token = tape.Token;
            if (token.IsWritten)
                methods[tape.Method].Written++;
            if (token.IsGated)
                HasGatedDerivatives = true;
            if (token.IsResult)
                methods[tape.Method].Outputs++;

            switch (token.Kind)
            {
                case TokenKind.Kernel:
                    methodsByKernel.Add([]);
                    break;
                case TokenKind.Begin:
                    methods[tape.Method].Instances++;
                    if (tape.Instance == 0)
                        methodsByKernel[^1].Add(tape.Method);
                    break;
                case TokenKind.Define:
                    WrittenByAggregates = tape.Written;
                    break;
            }
        }
        Written = tape.Written;
        Nodes = tape.Node;

        var kernels = new KernelLayout[methodsByKernel.Count];
        for (int kernel = 0; kernel < kernels.Length; kernel++)
        {
            int[] served = methodsByKernel[kernel].ToArray();
            int instances = served.Length == 1 ? methods[served[0]].Instances : Math.Min(served.Length, 1);
            kernels[kernel] = new(instances, served);
        }
        return kernels;
    }

    /// <summary>Numbers the results of the methods whose roles lie in a range, and returns the next free number.</summary>
    int NumberResults(int next, Role first, Role last)
    {
        for (int method = 0; method < methods.Length; method++)
        {
            Role role = Methods[method].Role;
            if (role < first || role > last)
                continue;
            methods[method].FirstOutput = next;
            next += methods[method].Outputs;
        }
        return next;
    }
}
