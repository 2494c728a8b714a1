using System.Runtime.CompilerServices;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Emit;

/// <summary>Chooses the calls on data whose results a kernel reads from a tape.</summary>
internal static class TapePlan
{
    public static HashSet<Statement> Of(IEnumerable<LoweredMethod> methods)
    {
        var taped = new HashSet<Statement>(new ByReference());
        foreach (LoweredMethod method in methods)
        {
            foreach (
                List<Statement> block in Statement
                    .Flatten(method.Body)
                    .SelectMany(step => new[] { step.Body, step.Otherwise })
                    .Prepend(method.Body)
            )
            {
                // Only where the pattern grows too: a loop that sifts all pairs for a few neighbours must not keep them all.
                if (
                    block != method.Body
                    && !block.Any(step =>
                        step.Kind != StatementKind.Let
                        && step.Operands.Any(operand => operand.HasInputs && !operand.IsInput)
                    )
                )
                    continue;
                var seen = new HashSet<Expr>();
                bool isHoisted = block == method.Body && method is { Indices.Length: > 0, ChangesObjects: false };
                taped.UnionWith(
                    block.Where(step =>
                        step is { Kind: StatementKind.Let, Operands: [{ Effort: Effort.Call, IsActive: false } call] }
                        && call.Type == ExprType.Real
                        && seen.Add(call)
                        && !(isHoisted && IsShared(call))
                    )
                );
            }
        }
        return taped;
    }

    /// <summary>Whether the kernel makes the call once for all instances, where the tape would make it once for each.</summary>
    static bool IsShared(Expr call) =>
        !call.Varies
        && Graph
            .Reach([call], _ => true)
            .All(part => part.Op != Op.Data || part.Type.IsPrimitive || part.Effort == Effort.Field);

    sealed class ByReference : IEqualityComparer<Statement>
    {
        public bool Equals(Statement a, Statement b) => ReferenceEquals(a, b);

        public int GetHashCode(Statement step) => RuntimeHelpers.GetHashCode(step);
    }
}
