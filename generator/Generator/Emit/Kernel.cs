using QepGen.Generator.Ir;

namespace QepGen.Generator.Emit;

/// <summary>Methods that are generated as one function: a family, a method with a loop, or all the others together, to share their work.</summary>
internal sealed class Kernel(IReadOnlyList<LoweredMethod> all, int[] members, CancellationToken cancellation)
{
    readonly Dictionary<(Expr, LoweredMethod?), NodeDerivatives> outputs = [];
    readonly Dictionary<(Expr, bool), NodeDerivatives> nodes = [];

    /// <summary>The methods, with their positions in the model.</summary>
    public IEnumerable<(int Position, LoweredMethod Method)> Members =>
        members.Select(position => (position, all[position]));

    public string Name => members.Length > 1 ? "Formulas" : all[members[0]].Label;

    public LoweredMethod? Family => all[members[0]].Shape.Indices > 0 ? all[members[0]] : null;

    public bool IsOfGame { get; } = all.Any(method => method.Shape.Role == Role.Player);

    /// <summary>The steps whose number is noted when the pattern is read, to spare each evaluation the call that gives it.</summary>
    public HashSet<Statement> Taped { get; } = TapePlan.Of(members.Select(position => all[position]));

    /// <summary>The calls that are computed ahead, for a strip of instances at a time.</summary>
    public Expr[] Stripped { get; } = StripPlan.Of(all[members[0]]);

    /// <summary>Each aggregate comes before whatever reads it.</summary>
    public static List<Kernel> Plan(IReadOnlyList<LoweredMethod> methods, CancellationToken cancellation)
    {
        List<int> order = [];
        foreach (
            int position in Enumerable.Range(0, methods.Count).OrderBy(position => methods[position].Aggregate is null)
        )
            Visit(position);
        int[] fused =
        [
            .. order.Where(position =>
                methods[position] is { Aggregate: null, Shape.Indices: 0 } plain
                && !Statement.Flatten(plain.Body).Any(step => step.IsLoop)
            ),
        ];
        List<Kernel> kernels =
        [
            .. order.Except(fused).Select(position => new Kernel(methods, [position], cancellation)),
        ];
        if (fused.Length > 0)
            kernels.Add(new Kernel(methods, fused, cancellation));
        return kernels;

        void Visit(int position)
        {
            if (order.Contains(position))
                return;
            foreach (AggregateKey read in methods[position].Reads)
                Visit(PositionOf(methods, read));
            order.Add(position);
        }
    }

    public string NameOf(int position) => all[position].Label;

    public int PositionOf(Expr aggregate) => PositionOf(all, AggregateKey.Of(aggregate));

    /// <summary>Of a value that is stored, and may be read by anything.</summary>
    public NodeDerivatives NodeOf(Expr expr, LoweredMethod method)
    {
        if (!nodes.TryGetValue((expr, method.ReadsOnlyX), out NodeDerivatives? node))
            nodes[(expr, method.ReadsOnlyX)] = node = NodeDerivatives.Of(
                expr,
                input => MayBeY(input, method),
                isGoal: false,
                cancellation
            );
        return node;
    }

    /// <summary>Of an output, which only the method's own player differentiates.</summary>
    public NodeDerivatives OutputOf(Expr expr, LoweredMethod method)
    {
        if (outputs.TryGetValue((expr, method), out NodeDerivatives? node))
            return node;
        bool isGoal = method.Shape.Role is Role.Bifunction or Role.Objective or Role.Player;
        return outputs[(expr, method)] = NodeDerivatives.Of(
            expr,
            input => MayBeY(input, method) && !IsAnothers(input),
            isGoal,
            cancellation
        );

        bool IsAnothers(Expr input) =>
            input is { Op: Op.Y, Operands: [{ IsConstant: true } index] }
            && method.Shape.Variables?.Contains((int)index.Number) == false;
    }

    static int PositionOf(IReadOnlyList<LoweredMethod> methods, AggregateKey key) =>
        Enumerable.Range(0, methods.Count).First(position => methods[position].Aggregate == key);

    static bool MayBeY(Expr input, LoweredMethod method) =>
        !method.ReadsOnlyX
        && (input.Op is Op.Y or Op.Variable || input.Op == Op.Aggregate && !AggregateKey.Of(input).OnX);
}
