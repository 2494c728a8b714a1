using QepGen.Generated;

namespace QepGen.Tests.Derivatives.Assembly;

/// <summary>
/// A random model that describes itself as generated code would, and can also be evaluated on hyper-dual numbers. Each node is
/// a + k b + sin(c) d + q e f, where any input may be missing. A reference is −1 for none, then x, y, and the nodes.
/// </summary>
sealed class RandomNetwork
{
    readonly Random random;
    readonly List<Method> methods = [];
    readonly List<(int[] Inputs, double K, double Q)> nodes = [];
    readonly List<(int Method, int FirstNode, int EndNode, int Result)> instances = [];
    readonly List<int> aggregates = [];

    public RandomNetwork(int seed, Role goal, int variables)
    {
        (random, Variables, Goal) = (new(seed), variables, goal);
        Players = goal == Role.Player ? random.Next(1, variables + 1) : 0;
        Choosers = [.. Enumerable.Range(0, variables).Select(i => i < Players ? i : random.Next(Math.Max(Players, 1)))];
        methods.Add(new("Goal", goal) { Indices = goal is Role.Player or Role.Operator ? 1 : 0 });
        methods.Add(new("Shared", Role.Constraint) { Indices = 1 });
        methods.Add(new("Own", Role.Constraint) { Indices = 1, Of = Players > 0 ? 0 : -1 });
        for (int k = 0; k < 8; k++)
        {
            methods.Add(new($"Total{k}", Role.Aggregate));
            aggregates.Add(AddInstance(methods.Count - 1, random.Next(3 * variables)));
        }
        Rows = [.. AddInstances(1, random.Next(4), variables), .. AddInstances(2, Players > 0 ? Players : 2, 4)];
        Goals = AddInstances(
            0,
            goal == Role.Operator ? variables : Math.Max(Players, 1),
            Players > 3 || goal == Role.Operator ? 6 : 3 * variables
        );
    }

    public Role Goal { get; }

    public int Variables { get; }

    public int Players { get; }

    public int[] Choosers { get; }

    public int[] Rows { get; }

    public int[] Goals { get; }

    /// <summary>Data: it multiplies every constant derivative.</summary>
    public double Scale { get; set; } = 1;

    public Model Model =>
        new(typeof(RandomNetwork), [.. methods], new(Describe, [.. KernelOrder.Select(KernelOf)], readsData: true));

    IEnumerable<int> KernelOrder => [.. Enumerable.Range(3, methods.Count - 3), 1, 2, 0];

    /// <summary>The player whom a row binds, or −1.</summary>
    public int OwnerOf(int row) => Players > 0 && row >= Rows.Length - Players ? row - (Rows.Length - Players) : -1;

    /// <summary>The value of each reference, as a function of it.</summary>
    public Func<int, HyperDual> Evaluate(Func<int, HyperDual> x, Func<int, HyperDual> y)
    {
        List<HyperDual> values =
        [
            .. Enumerable.Range(0, Variables).Select(x),
            .. Enumerable.Range(0, Variables).Select(y),
        ];
        HyperDual At(int reference) => reference < 0 ? new(0.5) : values[reference];
        foreach ((int[] u, double k, double q) in nodes)
            values.Add(
                At(u[0]) + Scale * k * At(u[1]) + HyperDual.Sin(At(u[2])) * At(u[3]) + Scale * q * At(u[4]) * At(u[5])
            );
        return At;
    }

    int[] AddInstances(int method, int count, int length) =>
        [.. Enumerable.Range(0, count).Select(_ => AddInstance(method, random.Next(length)))];

    int AddInstance(int method, int length)
    {
        int first = nodes.Count,
            previous = Leaf();
        bool linear = random.Next(3) == 0;
        for (int k = 0; k < length; k++)
        {
            int[] inputs = linear
                ? [previous, Leaf(), -1, -1, -1, -1]
                : [previous, Any(), Any(), Leaf(), Leaf(), Leaf()];
            nodes.Add((inputs, 0.4 * random.NextDouble() - 0.2, random.NextDouble() - 0.5));
            previous = 2 * Variables + nodes.Count - 1;
        }
        instances.Add((method, first, nodes.Count, previous));
        return previous;

        int Leaf() => random.Next(8) == 0 ? -1 : random.Next(Variables) + (ReadsX() ? 0 : Variables);
        bool ReadsX() =>
            Goal == Role.Operator ? method == 0 || random.Next(2) == 0 : Goal == Role.Bifunction && random.Next(2) == 0;
        int Any() =>
            random.Next(4) switch
            {
                0 when aggregates.Count > 0 => aggregates[random.Next(random.Next(aggregates.Count) + 1)],
                1 when nodes.Count > first => 2 * Variables
                    + random.Next(Math.Max(first, nodes.Count - 3), nodes.Count),
                _ => Leaf(),
            };
    }

    void Describe(Pattern p)
    {
        p.Variables(Variables, "Size");
        int[] inputs = new int[nodes.Count];
        foreach (int method in KernelOrder)
        {
            p.Kernel();
            var mine = instances.Where(instance => instance.Method == method).ToList();
            if (methods[method].Indices > 0)
                p.Count(method, mine.Count, "Count");
            for (int i = 0; i < mine.Count; i++)
            {
                p.Begin(method, i);
                if (methods[method].Role == Role.Player)
                {
                    foreach (int variable in Enumerable.Range(0, Variables).Where(v => Choosers[v] == i))
                        p.Chooses(variable);
                }
                for (int node = mine[i].FirstNode; node < mine[i].EndNode; node++)
                {
                    (int[] u, double k, double q) = nodes[node];
                    p.Term(Input(u[0]));
                    p.Slope(Input(u[1]), Scale * k);
                    for (int position = 2; position < 6; position++)
                        p.Slope(Input(u[position]));
                    p.Curvature(2, 2);
                    p.Curvature(3, 2);
                    p.Curvature(4, 5, Scale * q);
                    inputs[node] = p.Node();
                }
                if (methods[method].Role != Role.Aggregate)
                {
                    p.Output(Input(mine[i].Result));
                    continue;
                }
                p.Define(Input(mine[i].Result));
                if (mine[i].Result >= 2 * Variables)
                    inputs[mine[i].Result - 2 * Variables] = p.Aggregate(method, 0);
            }
        }

        int Input(int reference) =>
            reference < 0 ? Pattern.None
            : reference < Variables ? p.X(reference)
            : reference < 2 * Variables ? p.Y(reference - Variables)
            : inputs[reference - 2 * Variables];
    }

    Kernel KernelOf(int method) =>
        (e, first, end) =>
        {
            Func<int, HyperDual> at = Evaluate(i => new(e.X[i]), i => new(e.Y[i]));
            foreach (var instance in instances.Where(instance => instance.Method == method).Take(first..end))
            {
                foreach ((int[] u, _, double q) in nodes[instance.FirstNode..instance.EndNode])
                {
                    (double sin, double cos) = Math.SinCos(at(u[2]).Value);
                    double d = at(u[3]).Value;
                    foreach (
                        double value in new[]
                        {
                            cos * d,
                            sin,
                            Scale * q * at(u[5]).Value,
                            Scale * q * at(u[4]).Value,
                            -sin * d,
                            cos,
                        }
                    )
                        e.Values[e.Position++] = value;
                }
                if (methods[method].Role != Role.Aggregate)
                    e.Values[e.Position++] = at(instance.Result).Value;
            }
        };
}
