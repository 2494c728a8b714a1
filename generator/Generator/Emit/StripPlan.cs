using QepGen.Generator.Ir;

namespace QepGen.Generator.Emit;

/// <summary>Chooses the exponentials and logarithms that a family computes ahead, for a strip of instances at a time, with vector instructions.</summary>
internal static class StripPlan
{
    public const int Length = 64;

    const int SmallestFamily = 16,
        MostCalls = 8,
        LargestArgument = 12;

    public static Expr[] Of(LoweredMethod family)
    {
        if (
            family is not { Indices: [var index], ChangesObjects: false }
            || family.Shape.Counts[0].Constant < SmallestFamily
        )
            return [];
        IEnumerable<Expr> results = family
            .Body.Where(step => step.Kind is StatementKind.Output or StatementKind.Define)
            .SelectMany(step => step.Operands);
        return
        [
            .. Graph
                .Reach(results, expr => expr.IsActive)
                .Where(expr => expr is { Op: Op.Call, Text: "Exp" or "Log", Varies: true } && IsCheap(expr[0]))
                .Take(MostCalls),
        ];

        // The argument may be computed a second time, for the derivatives.
        bool IsCheap(Expr argument) =>
            argument.TreeSize <= LargestArgument
            && Graph
                .Reach([argument], expr => expr.Varies)
                .All(part =>
                    part.Op switch
                    {
                        Op.Variable => part == index,
                        Op.Data => part is { Effort: Effort.Lookup, IsActive: false },
                        _ => part.Op is not (Op.Call or Op.Power),
                    }
                );
    }
}
