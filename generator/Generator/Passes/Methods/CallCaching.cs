using QepGen.Generator.Ir;

namespace QepGen.Generator.Passes;

/// <summary>Marks the calls on data whose results are noted once a solve, to spare each evaluation the call.</summary>
internal static class CallCaching
{
    public static LoweredMethod Run(LoweredMethod method)
    {
        bool hoistsCalls = method is { Indices.Length: > 0, ChangesObjects: false };
        List<Statement> body = Cache(method.Body, call => !(hoistsCalls && IsSameForAllInstances(call)));
        return method with { Body = body.ConvertAll(step => step.WithBlocks(RewriteInner)) };
    }

    public static bool NeedsTape(Kernel kernel) =>
        Statement
            .Flatten(kernel.Members.SelectMany(member => member.Method.Body))
            .Any(step => step.Kind == StatementKind.Cached);

    /// <summary>Caches only where the pattern grows too: a loop that sifts all pairs for a few neighbours must not keep them all.</summary>
    static List<Statement> RewriteInner(List<Statement> block)
    {
        List<Statement> cached = block.Exists(MakesNode) ? Cache(block, _ => true) : block;
        return cached.ConvertAll(step => step.WithBlocks(RewriteInner));
    }

    static List<Statement> Cache(List<Statement> block, Func<Expr, bool> isWorthCaching)
    {
        var seen = new HashSet<Expr>();
        return block.ConvertAll(step =>
            IsCallOnData(step) && seen.Add(step.Operands[0]) && isWorthCaching(step.Operands[0])
                ? step with
                {
                    Kind = StatementKind.Cached,
                }
                : step
        );
    }

    static bool IsCallOnData(Statement step) =>
        step is { Kind: StatementKind.Let, Operands: [{ Effort: Effort.Call, IsActive: false } call] }
        && call.Type == ExprType.Real;

    static bool MakesNode(Statement step) =>
        step.Kind != StatementKind.Let && step.Operands.Any(operand => operand.HasInputs && !operand.IsInput);

    /// <summary>The kernel makes such a call once for all instances, where the tape would make it once for each.</summary>
    static bool IsSameForAllInstances(Expr call) =>
        !call.Varies
        && Graph
            .Reach([call], _ => true)
            .TrueForAll(part => part.Op != Op.Data || part.Type.IsPrimitive || part.Effort == Effort.Field);
}
