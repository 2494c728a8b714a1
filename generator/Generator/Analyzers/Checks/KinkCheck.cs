using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>
/// Warns of a kink or a branch only with a witness: a place within the bounds where it makes the method's value or slope jump.
/// So every form that is smooth all the same is silent, from Max(0, v)² to Huber's loss, with no list of such forms.
/// </summary>
internal sealed class KinkCheck(DeclaredModel model, IReadOnlyList<AnnotatedMethod> methods, IrInterpreter interpreter)
{
    /// <summary>A comparison that was crossed so often without a jump is taken to be harmless.</summary>
    const int SmoothCrossings = 6;

    readonly Dictionary<SyntaxNode, Diagnostic> found = [];
    readonly Dictionary<AggregateKey, AnnotatedMethod> aggregates = methods
        .Where(method => method.Lowered.Aggregate is not null)
        .ToDictionary(method => method.Lowered.Aggregate!.Value);

    public static bool HasSuspects(AnnotatedMethod method) =>
        method.WarningSites.Any(site => site.Kind != SiteKind.Loop);

    public IEnumerable<Diagnostic> Run()
    {
        AnnotatedMethod[] results = [.. methods.Where(method => method.Lowered.Aggregate is null)];
        List<Suspect>[] suspects = Array.ConvertAll(results, SuspectsOf);

        // All methods get their first rounds before the budget can run out.
        for (int round = 0; round < SampleRound.Count(interpreter.Budget.IsAmple); round++)
        {
            for (int k = 0; k < results.Length; k++)
            {
                if (suspects[k].Exists(IsOpen))
                    interpreter.Budget.Run(() => Search(results[k], suspects[k], round));
            }
        }
        return found.Values;
    }

    void Search(AnnotatedMethod method, List<Suspect> suspects, int round)
    {
        var samples = new SampleRound(model, method.Lowered, interpreter, round);
        foreach (Suspect suspect in suspects.Where(IsOpen))
        {
            bool? jumps = samples.JumpsAt(suspect.Comparison);
            if (jumps == false)
                suspect.SmoothCrossings++;
            if (jumps != true)
                continue;
            foreach (WarningSite site in suspect.Sites.Where(IsUnreported))
                found[site.Operation.Syntax] = Describe(site, method);
        }
    }

    bool IsUnreported(WarningSite site) => !found.ContainsKey(site.Operation.Syntax);

    bool IsOpen(Suspect suspect) => suspect.SmoothCrossings < SmoothCrossings && suspect.Sites.Exists(IsUnreported);

    /// <summary>The kinks and branches that the method passes, by the comparisons that decide them.</summary>
    List<Suspect> SuspectsOf(AnnotatedMethod method)
    {
        List<AnnotatedMethod> reached = WithAggregates(method);
        WarningSite[] sites = [.. reached.SelectMany(part => part.WarningSites).Where(MayJump)];
        if (sites.Length == 0)
            return [];

        ILookup<Expr, Expr> assigned = Statement
            .Flatten(reached.SelectMany(part => part.Lowered.Body))
            .Where(step => step.Kind == StatementKind.Assign)
            .SelectMany(step => step.Targets.Zip(step.Operands, (target, value) => (Target: target, Value: value)))
            .ToLookup(assignment => assignment.Target, assignment => assignment.Value);
        ILookup<Expr, WarningSite> byComparison = sites
            .SelectMany(Comparisons, (site, comparison) => (Site: site, Comparison: comparison))
            .ToLookup(pair => pair.Comparison, pair => pair.Site);
        return [.. byComparison.Select(group => new Suspect(group.Key, [.. group]))];

        IEnumerable<Expr> Comparisons(WarningSite site) =>
            interpreter.Budget.Try(() => ComparisonsOf(site, assigned)) ?? [];
    }

    /// <summary>The method, and the aggregates that it reads directly or through others.</summary>
    List<AnnotatedMethod> WithAggregates(AnnotatedMethod method)
    {
        List<AnnotatedMethod> reached = [method];
        var seen = new HashSet<AggregateKey>();
        for (int k = 0; k < reached.Count; k++)
            reached.AddRange(reached[k].Lowered.Reads.Where(seen.Add).Select(key => aggregates[key]));
        return reached;
    }

    List<Expr> ComparisonsOf(WarningSite site, ILookup<Expr, Expr> assigned)
    {
        // The arguments of a kink may hold kinks of their own, which have their own sites.
        HashSet<Expr> seen = [.. site.Parts];
        List<Expr> comparisons = [];
        var pending = new Stack<Expr>([site.Expr]);
        while (pending.Count > 0)
        {
            interpreter.Budget.Spend();
            Expr next = pending.Pop();
            if (!next.IsActive || !seen.Add(next))
                continue;
            if (ExprEvaluator.IsActiveComparison(next))
            {
                comparisons.Add(next);
                continue;
            }

            bool decides = next.Type == ExprType.Boolean || (site.Kind == SiteKind.Kink && next.Op == Op.Select);
            foreach (Expr part in decides ? next.Operands.Concat(assigned[next]) : [])
                pending.Push(part);
        }
        return comparisons;
    }

    static bool MayJump(WarningSite site) => site.Kind != SiteKind.Loop && !IsRaisedToPower(site.Operation);

    /// <summary>Equal kinks are one expression, so only the code tells Max(0, v)² from a bare Max(0, v) beside it.</summary>
    static bool IsRaisedToPower(IOperation kink)
    {
        if (kink is not IInvocationOperation { TargetMethod.Name: "Abs" or "Max" or "Min" } call)
            return false;
        if (call.Parent?.Parent is not IInvocationOperation { TargetMethod.Name: "Pow", Arguments: [var v, var p] })
            return false;
        bool bendsAtZero =
            call.Arguments.Length == 1 || call.Arguments.Any(side => side.Value.ConstantValue.Value is 0.0);
        return v.Value == kink && p.Value.ConstantValue.Value is > 1.0 && bendsAtZero;
    }

    static Diagnostic Describe(WarningSite site, AnnotatedMethod method)
    {
        const string Effect =
            "The solver takes the slope of the side that it is on, and may stall if the answer lies there.";
        IOperation at = site.Operation switch
        {
            ISwitchExpressionArmOperation arm => arm.Guard ?? arm.Pattern,
            ISwitchCaseOperation section => section.Clauses[0],
            var other => other,
        };
        bool isBranch = site.Kind == SiteKind.Branch;
        string message = isBranch
            ? $"The value or the slope can jump where {at.Quoted()} changes. {Effect} Make the sides meet with one slope, or blend them with Smooth.Max or Smooth.Step."
            : $"{at.Quoted()} has a kink. {Effect} Round it off with {SmoothFormOf(at)}, or give each side a constraint of its own.";
        return Report.At(isBranch ? Warnings.Branch : Warnings.Kink, at.Where(), message, method.Declared.Symbol);
    }

    static string SmoothFormOf(IOperation kink) =>
        ((IInvocationOperation)kink).TargetMethod.Name switch
        {
            ['M', 'a', 'x', ..] => "Smooth.Max",
            ['M', 'i', 'n', ..] => "Smooth.Min",
            "Abs" or "CopySign" => "Smooth.Abs",
            _ => "Smooth.Max and Smooth.Min",
        };

    /// <summary>A comparison on the point, with the places in the user's code that it decides.</summary>
    sealed record Suspect(Expr Comparison, List<WarningSite> Sites)
    {
        public int SmoothCrossings { get; set; }
    }
}
