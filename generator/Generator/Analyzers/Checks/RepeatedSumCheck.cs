using Microsoft.CodeAnalysis.Text;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>Warns of a loop that sums over the point, in a method that runs for many players or rows, and comes to the same for them all.</summary>
internal sealed class RepeatedSumCheck(MethodReading method, Budget budget)
{
    /// <summary>Up to this many, the repetition costs next to nothing.</summary>
    const int FewInstances = 12;

    /// <summary>What decides the value of each variable and of each object that the method changes. Scratch memory counts as one.</summary>
    readonly Dictionary<Expr, List<Expr>> causes = [];
    readonly List<Expr> outputs = [],
        scratch = [];
    readonly HashSet<Expr> loaded = [];

    public List<Diagnostic> Run()
    {
        MethodShape shape = method.Lowered.Shape;
        Sighting[] loops = [.. method.Sightings.Where(sighting => sighting.Kind == SightingKind.Loop)];
        if (
            loops.Length == 0
            || shape.Indices == 0
            || shape.Counts.Aggregate((long?)1, (product, count) => product * count.Constant) <= FewInstances
        )
            return [];

        Trace(method.Lowered.Body, []);
        HashSet<Expr> used = Closure(outputs);
        string each = shape.Role == Role.Player ? "player" : "row";
        List<Diagnostic> found = [];
        foreach (
            Sighting loop in loops.Where(loop =>
                loop.Parts.Any(total => total.IsInput && used.Contains(total) && IsShared(total, loop))
            )
        )
        {
            found.Add(
                Report.At(
                    Warnings.RepeatedSum,
                    Header(loop.Operation.Syntax),
                    $"Every {each} of '{shape.Name}' repeats this loop over the variables, at a cost in time and memory for each. "
                        + $"Move it to a method marked [Aggregate], which is computed once. For a sum of the others, subtract the {each}'s own term from that.",
                    method.Declared.Symbol
                )
            );
        }
        return found;
    }

    bool IsShared(Expr total, Sighting loop)
    {
        HashSet<Expr> closure = Closure(causes[total]);

        // An element whose index moves with this loop. The loop of an outer sum over other sums is not itself to blame.
        return closure.Contains(total)
            && !closure.Overlaps(method.Lowered.Indices)
            && closure.Any(read =>
                read.Op is Op.X or Op.Y
                && !read[0].IsConstant
                && Closure([read[0]]).Any(part => part == loop.Expr || loop.Parts.Contains(part))
            );
    }

    void Trace(List<Statement> block, Expr[] conditions)
    {
        foreach (Statement step in block)
        {
            budget.Spend();
            switch (step.Kind)
            {
                case StatementKind.If:
                    // To skip one's own term is still to sum over all.
                    Expr[] inner = SkipsOwnTurn(step) ? conditions : [.. conditions, step.Operands[0]];
                    Trace(step.Body, inner);
                    Trace(step.Otherwise, inner);
                    break;
                case StatementKind.Loop or StatementKind.ForEach:
                    Expr[] repeating =
                    [
                        .. conditions,
                        .. step.Operands,
                        .. step
                            .Body.Where(exit => exit.Body is [.., { Kind: StatementKind.Break }])
                            .Select(exit => exit.Operands[0]),
                    ];
                    foreach (Expr item in step.Targets)
                        Add(item, repeating);
                    Trace(step.Body, repeating);
                    break;
                case StatementKind.Assign:
                    for (int k = 0; k < step.Targets.Length; k++)
                        Add(step.Targets[k], [step.Operands[k], .. conditions]);
                    break;
                case StatementKind.Store:
                    scratch.AddRange([.. step.Operands, .. conditions]);
                    break;
                case StatementKind.Output:
                    outputs.AddRange(step.Operands);
                    break;
                case StatementKind.Carried or StatementKind.Let:
                    Expr[] given =
                        step.Kind == StatementKind.Carried ? step.Operands
                        : step.Operands[0].HasEffects ? step.Operands[0].Operands
                        : [];
                    foreach (
                        Expr changed in given.Where(operand =>
                            operand.Op == Op.Variable || !operand.Type.IsPrimitive && operand.Op != Op.This
                        )
                    )
                        Add(changed, [.. given, .. conditions]);
                    break;
                default:
                    if (step.Kind == StatementKind.Load)
                        loaded.Add(step.Targets[0]);
                    foreach (Expr target in step.Targets)
                        Add(target, step.Operands);
                    break;
            }
        }
    }

    bool SkipsOwnTurn(Statement branch)
    {
        (Expr equality, List<Statement> ownTurn) =
            branch.Operands[0].Op == Op.Not
                ? (branch.Operands[0][0], branch.Otherwise)
                : (branch.Operands[0], branch.Body);
        return equality is { Op: Op.Equal, Operands: [{ Op: Op.Variable } a, { Op: Op.Variable } b] }
            && method.Lowered.Indices.Contains(a) != method.Lowered.Indices.Contains(b)
            && ownTurn.TrueForAll(step =>
                step is { Kind: StatementKind.Assign, Operands: [{ Op: Op.Variable or Op.Constant }] }
            );
    }

    void Add(Expr effect, Expr[] more)
    {
        if (!causes.TryGetValue(effect, out List<Expr>? known))
            causes[effect] = known = [];
        known.AddRange(more);
    }

    HashSet<Expr> Closure(IEnumerable<Expr> roots)
    {
        var seen = new HashSet<Expr>();
        var pending = new Stack<Expr>(roots);
        while (pending.Count > 0)
        {
            budget.Spend();
            Expr next = pending.Pop();
            if (!seen.Add(next))
                continue;
            foreach (
                Expr cause in next
                    .Operands.Concat(causes.TryGetValue(next, out List<Expr>? known) ? known : [])
                    .Concat(loaded.Contains(next) ? scratch : [])
            )
                pending.Push(cause);
        }
        return seen;
    }

    static Location Header(SyntaxNode loop) =>
        Location.Create(
            loop.SyntaxTree,
            TextSpan.FromBounds(
                loop.SpanStart,
                loop switch
                {
                    ForStatementSyntax counted => counted.CloseParenToken.Span.End,
                    CommonForEachStatementSyntax each => each.CloseParenToken.Span.End,
                    WhileStatementSyntax open => open.CloseParenToken.Span.End,
                    _ => loop.GetFirstToken().Span.End,
                }
            )
        );
}
