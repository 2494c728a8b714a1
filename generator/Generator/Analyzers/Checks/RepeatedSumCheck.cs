using Microsoft.CodeAnalysis.Text;
using QepGen.Generator.Classification;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>Warns of a loop that sums over the point, in a method that runs for many players or rows, and comes to the same for them all.</summary>
internal static class RepeatedSumCheck
{
    /// <summary>Up to this many, the repetition costs next to nothing.</summary>
    const int FewInstances = 12;

    public static List<Diagnostic> Run(AnnotatedMethod method, StepBudget budget)
    {
        WarningSite[] loops = [.. method.WarningSites.Where(site => site.Kind == SiteKind.Loop)];
        if (loops.Length == 0 || !MayHaveManyInstances(method.Lowered.Shape))
            return [];

        var dependences = new DependenceGraph(method.Lowered, budget);
        HashSet<Expr> used = dependences.SliceOfOutputs();
        return [.. loops.Where(HasSharedSum).Select(loop => Describe(loop, method))];

        bool HasSharedSum(WarningSite loop) =>
            loop.Parts.Any(total => total.IsInput && used.Contains(total) && IsSharedSum(total, loop));

        bool IsSharedSum(Expr total, WarningSite loop)
        {
            HashSet<Expr> slice = dependences.SliceOfDefinitions(total);
            bool accumulates = slice.Contains(total);
            return accumulates && !slice.Overlaps(method.Lowered.Indices) && slice.Any(read => MovesWith(read, loop));
        }

        // The loop of an outer sum over other sums moves no index, and is not itself to blame.
        bool MovesWith(Expr read, WarningSite loop) =>
            read.Op is Op.X or Op.Y
            && !read[0].IsConstant
            && dependences.Slice([read[0]]).Overlaps([loop.Expr, .. loop.Parts]);
    }

    static bool MayHaveManyInstances(MethodShape shape)
    {
        long? instances = 1;
        foreach (Count count in shape.Counts)
            instances *= count.Constant;
        return shape.Indices > 0 && instances is null or > FewInstances;
    }

    static Diagnostic Describe(WarningSite loop, AnnotatedMethod method)
    {
        MethodShape shape = method.Lowered.Shape;
        string each = shape.Role == Role.Player ? "player" : "row";
        return Report.At(
            Warnings.RepeatedSum,
            HeaderOf(loop.Operation.Syntax),
            $"Every {each} of '{shape.Name}' repeats this loop over the variables, at a cost in time and memory for each. "
                + $"Move it to a method marked [Aggregate], which is computed once. For a sum of the others, subtract the {each}'s own term from that.",
            method.Declared.Symbol
        );
    }

    static Location HeaderOf(SyntaxNode loop)
    {
        SyntaxToken last = loop switch
        {
            ForStatementSyntax counted => counted.CloseParenToken,
            CommonForEachStatementSyntax each => each.CloseParenToken,
            WhileStatementSyntax open => open.CloseParenToken,
            _ => loop.GetFirstToken(),
        };
        return Location.Create(loop.SyntaxTree, TextSpan.FromBounds(loop.SpanStart, last.Span.End));
    }
}
