using QepGen.Generator.Ir;

namespace QepGen.Generator.Passes;

/// <summary>A method of a kernel, with its position among the model's methods.</summary>
internal sealed record KernelMember(int Position, LoweredMethod Method);

/// <summary>Methods that are generated as one routine.</summary>
/// <param name="Members">The methods.</param>
/// <param name="Aggregates">All the model's aggregates, by the numbers of their keys.</param>
internal sealed record Kernel(List<KernelMember> Members, IReadOnlyDictionary<int, KernelMember> Aggregates)
{
    public string Name => Members is [var only] ? only.Method.Label : "Formulas";

    /// <summary>Its one method, if that has indices.</summary>
    public LoweredMethod? Family => Members[0].Method is { Shape.Indices: > 0 } method ? method : null;

    public int PositionOf(Expr aggregateRead) => Aggregates[(int)aggregateRead.Number].Position;
}

/// <summary>Gives each family, aggregate and method with a loop a kernel of its own. All the others share one, and so share their work.</summary>
internal static class KernelFusion
{
    /// <summary>Each aggregate comes before whatever reads it.</summary>
    public static List<Kernel> Run(IReadOnlyList<LoweredMethod> methods)
    {
        List<KernelMember> members = [.. methods.Select((method, position) => new KernelMember(position, method))];
        Dictionary<int, KernelMember> aggregates = members
            .Where(member => member.Method.Aggregate is not null)
            .ToDictionary(member => member.Method.Aggregate!.Value.Number);

        bool[] isPlaced = new bool[methods.Count];
        List<Kernel> kernels = [];
        List<KernelMember> fused = [];
        foreach (KernelMember member in members.OrderBy(member => member.Method.Aggregate is null))
            Place(member);
        if (fused.Count > 0)
            kernels.Add(new(fused, aggregates));
        return kernels;

        void Place(KernelMember member)
        {
            if (isPlaced[member.Position])
                return;
            isPlaced[member.Position] = true;
            foreach (AggregateKey read in member.Method.Reads)
                Place(aggregates[read.Number]);
            if (CanBeFused(member.Method))
                fused.Add(member);
            else
                kernels.Add(new([member], aggregates));
        }
    }

    static bool CanBeFused(LoweredMethod method) =>
        method is { Aggregate: null, Shape.Indices: 0 } && !Statement.Flatten(method.Body).Any(step => step.IsLoop);
}
