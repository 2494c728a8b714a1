using QepGen.Generated;

namespace QepGen.Tests.Derivatives.Assembly;

/// <summary>
/// A random model that describes itself as generated code would, and can also be evaluated on hyper-dual numbers. Each node is
/// a + k b + sin(c) d + q e f, where any operand may be constant. Operands are numbered x, then y, then the nodes.
/// </summary>
sealed class RandomNetwork
{
    const int Constant = -1;
    const double ConstantValue = 0.5;

    // The positions of the methods. The aggregates follow them.
    const int GoalMethod = 0;
    const int SharedRowMethod = 1;
    const int OwnRowMethod = 2;
    const int FirstAggregateMethod = 3;
    const int AggregateCount = 8;

    readonly Random random;
    readonly List<Method> methods = [];
    readonly List<Node> nodes = [];
    readonly List<Instance> instances = [];
    readonly List<int> aggregates = [];

    public RandomNetwork(int seed, Role goal, int variables)
    {
        random = new(seed);
        Variables = variables;
        Goal = goal;
        Players = goal == Role.Player ? random.Next(1, variables + 1) : 0;
        Owners = [.. Enumerable.Range(0, variables).Select(i => i < Players ? i : random.Next(Math.Max(Players, 1)))];

        methods.Add(new("Goal", goal) { Indices = goal is Role.Player or Role.Operator ? 1 : 0 });
        methods.Add(new("Shared", Role.Constraint) { Indices = 1 });
        methods.Add(new("Own", Role.Constraint) { Indices = 1, Of = Players > 0 ? GoalMethod : -1 });
        for (int k = 0; k < AggregateCount; k++)
        {
            methods.Add(new($"Total{k}", Role.Aggregate));
            aggregates.Add(AddInstance(FirstAggregateMethod + k, length: random.Next(3 * variables)));
        }

        int[] sharedRows = AddInstances(SharedRowMethod, count: random.Next(4), lengthLimit: variables);
        int[] ownRows = AddInstances(OwnRowMethod, count: Players > 0 ? Players : 2, lengthLimit: 4);
        Rows = [.. sharedRows, .. ownRows];

        int goals = goal == Role.Operator ? variables : Math.Max(Players, 1);
        bool hasManyGoals = Players > 3 || goal == Role.Operator;
        Goals = AddInstances(GoalMethod, goals, lengthLimit: hasManyGoals ? 6 : 3 * variables);
    }

    public Role Goal { get; }

    public int Variables { get; }

    public int Players { get; }

    /// <summary>The player of each variable; 0 outside a game.</summary>
    public int[] Owners { get; }

    /// <summary>The operand that each row is.</summary>
    public int[] Rows { get; }

    /// <summary>The operand that each cost, or each entry of the operator, is.</summary>
    public int[] Goals { get; }

    /// <summary>Data: it multiplies every constant derivative.</summary>
    public double Scale { get; set; } = 1;

    public Model Model =>
        new(typeof(RandomNetwork), [.. methods], new(Describe, [.. KernelOrder.Select(KernelOf)], readsData: true));

    static IEnumerable<int> KernelOrder =>
        [.. Enumerable.Range(FirstAggregateMethod, AggregateCount), SharedRowMethod, OwnRowMethod, GoalMethod];

    int FirstNode => 2 * Variables;

    /// <summary>The last rows are the players' own, one each, and the others bind everyone.</summary>
    public bool Binds(int row, int player)
    {
        int firstOwnRow = Rows.Length - Players;
        return row < firstOwnRow || row == firstOwnRow + player;
    }

    /// <summary>Returns the value of each operand, as a function of its number.</summary>
    public Func<int, HyperDual> Evaluate(Func<int, HyperDual> x, Func<int, HyperDual> y)
    {
        IEnumerable<int> indices = Enumerable.Range(0, Variables);
        List<HyperDual> values = [.. indices.Select(x), .. indices.Select(y)];
        foreach (Node node in nodes)
        {
            HyperDual linear = ValueOf(node.A) + Scale * node.K * ValueOf(node.B);
            HyperDual wave = HyperDual.Sin(ValueOf(node.C)) * ValueOf(node.D);
            HyperDual bilinear = Scale * node.Q * ValueOf(node.E) * ValueOf(node.F);
            values.Add(linear + wave + bilinear);
        }
        return ValueOf;

        HyperDual ValueOf(int operand) => operand == Constant ? ConstantValue : values[operand];
    }

    int[] AddInstances(int method, int count, int lengthLimit) =>
        [.. Enumerable.Range(0, count).Select(_ => AddInstance(method, random.Next(lengthLimit)))];

    /// <summary>Adds a chain of nodes, of which a third are plain weighted sums, and returns its last operand.</summary>
    int AddInstance(int method, int length)
    {
        int first = nodes.Count;
        int previous = DrawLeaf(method);
        bool isLinear = random.Next(3) == 0;
        for (int k = 0; k < length; k++)
        {
            Node node = isLinear
                ? new(previous, DrawLeaf(method), Constant, Constant, Constant, Constant)
                : new(previous, DrawAny(), DrawAny(), DrawLeaf(method), DrawLeaf(method), DrawLeaf(method));
            nodes.Add(node with { K = 0.4 * random.NextDouble() - 0.2, Q = random.NextDouble() - 0.5 });
            previous = FirstNode + nodes.Count - 1;
        }
        instances.Add(new(method, first, nodes.Count, previous));
        return previous;

        // An aggregate, more often an early one; one of the last three nodes; or a leaf.
        int DrawAny() =>
            random.Next(4) switch
            {
                0 when aggregates.Count > 0 => aggregates[random.Next(random.Next(aggregates.Count) + 1)],
                1 when nodes.Count > first => FirstNode + random.Next(Math.Max(first, nodes.Count - 3), nodes.Count),
                _ => DrawLeaf(method),
            };
    }

    int DrawLeaf(int method)
    {
        if (random.Next(8) == 0)
            return Constant;
        int variable = random.Next(Variables);
        bool mustReadX = Goal == Role.Operator && method == GoalMethod;
        bool mayReadX = Goal is Role.Operator or Role.Bifunction;
        bool readsX = mustReadX || (mayReadX && random.Next(2) == 0);
        return readsX ? variable : Variables + variable;
    }

    List<Instance> InstancesOf(int method) => instances.FindAll(instance => instance.Method == method);

    void Describe(Pattern pattern)
    {
        pattern.Variables(Variables, "Size");
        int[] nodeInputs = new int[nodes.Count];
        foreach (int method in KernelOrder)
        {
            pattern.Kernel();
            List<Instance> own = InstancesOf(method);
            if (methods[method].Indices > 0)
                pattern.Count(method, own.Count, "Count");
            for (int i = 0; i < own.Count; i++)
                DescribeInstance(pattern, own[i], i, nodeInputs);
        }
    }

    void DescribeInstance(Pattern pattern, Instance instance, int index, int[] nodeInputs)
    {
        Role role = methods[instance.Method].Role;
        pattern.Begin(instance.Method, index);
        for (int variable = 0; variable < Variables; variable++)
        {
            if (role == Role.Player && Owners[variable] == index)
                pattern.Chooses(variable);
        }

        for (int k = instance.FirstNode; k < instance.EndNode; k++)
        {
            Node node = nodes[k];
            pattern.Term(InputOf(node.A));
            pattern.Slope(InputOf(node.B), Scale * node.K);
            pattern.Slope(InputOf(node.C));
            pattern.Slope(InputOf(node.D));
            pattern.Slope(InputOf(node.E));
            pattern.Slope(InputOf(node.F));

            // By c twice, by d and c, and by e and f.
            pattern.Curvature(2, 2);
            pattern.Curvature(3, 2);
            pattern.Curvature(4, 5, Scale * node.Q);
            nodeInputs[k] = pattern.Node();
        }

        if (role != Role.Aggregate)
        {
            pattern.Output(InputOf(instance.Result));
            return;
        }
        pattern.Define(InputOf(instance.Result));
        if (instance.Result >= FirstNode)
            nodeInputs[instance.Result - FirstNode] = pattern.Aggregate(instance.Method, 0);

        int InputOf(int operand)
        {
            if (operand == Constant)
                return Pattern.None;
            if (operand >= FirstNode)
                return nodeInputs[operand - FirstNode];
            return operand < Variables ? pattern.X(operand) : pattern.Y(operand - Variables);
        }
    }

    Kernel KernelOf(int method) => (evaluation, first, end) => Compute(method, evaluation, first..end);

    void Compute(int method, Evaluation evaluation, Range range)
    {
        Func<int, HyperDual> valueOf = Evaluate(i => evaluation.X[i], i => evaluation.Y[i]);
        foreach (Instance instance in InstancesOf(method)[range])
        {
            foreach (Node node in nodes[instance.FirstNode..instance.EndNode])
            {
                (double sin, double cos) = Math.SinCos(valueOf(node.C).Value);
                double d = valueOf(node.D).Value;
                Write(cos * d);
                Write(sin);
                Write(Scale * node.Q * valueOf(node.F).Value);
                Write(Scale * node.Q * valueOf(node.E).Value);
                Write(-sin * d);
                Write(cos);
            }
            if (methods[method].Role != Role.Aggregate)
                Write(valueOf(instance.Result).Value);
        }

        void Write(double value) => evaluation.Values[evaluation.Position++] = value;
    }

    readonly record struct Node(int A, int B, int C, int D, int E, int F, double K = 0, double Q = 0);

    readonly record struct Instance(int Method, int FirstNode, int EndNode, int Result);
}
