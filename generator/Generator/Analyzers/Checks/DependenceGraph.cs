using QepGen.Generator.Classification;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>The data and control dependences of a method's variables, and of the objects that it changes. Scratch memory counts as one object.</summary>
internal sealed class DependenceGraph
{
    readonly LoweredMethod method;
    readonly StepBudget budget;
    readonly Dictionary<Expr, List<Expr>> sources = [];
    readonly List<Expr> outputs = [];
    readonly List<Expr> sourcesOfScratch = [];
    readonly HashSet<Expr> loaded = [];

    public DependenceGraph(LoweredMethod method, StepBudget budget)
    {
        this.method = method;
        this.budget = budget;
        AddBlock(method.Body, []);
    }

    public HashSet<Expr> SliceOfOutputs() => Slice(outputs);

    /// <summary>It holds the variable itself only if that depends on its own earlier value.</summary>
    public HashSet<Expr> SliceOfDefinitions(Expr variable) => Slice(SourcesOf(variable));

    /// <summary>The backward slice: the roots, and all that they depend on.</summary>
    public HashSet<Expr> Slice(IEnumerable<Expr> roots)
    {
        var slice = new HashSet<Expr>();
        var pending = new Stack<Expr>(roots);
        while (pending.Count > 0)
        {
            budget.Spend();
            Expr next = pending.Pop();
            if (!slice.Add(next))
                continue;
            Array.ForEach(next.Operands, pending.Push);
            SourcesOf(next).ForEach(pending.Push);
            if (loaded.Contains(next))
                sourcesOfScratch.ForEach(pending.Push);
        }
        return slice;
    }

    List<Expr> SourcesOf(Expr expr) => sources.TryGetValue(expr, out List<Expr>? known) ? known : [];

    void AddBlock(List<Statement> block, Expr[] conditions)
    {
        foreach (Statement step in block)
            AddStatement(step, conditions);
    }

    void AddStatement(Statement step, Expr[] conditions)
    {
        budget.Spend();
        switch (step.Kind)
        {
            case StatementKind.If:
                // To skip one's own term is still to sum over all.
                Expr[] inner = SkipsOwnTerm(step) ? conditions : [.. conditions, step.Operands[0]];
                AddBlock(step.Body, inner);
                AddBlock(step.Otherwise, inner);
                break;
            case StatementKind.Loop or StatementKind.ForEach:
                Expr[] repeating = [.. conditions, .. step.Operands, .. ExitConditions(step)];
                AddEdges(step.Targets, repeating);
                AddBlock(step.Body, repeating);
                break;
            case StatementKind.Assign:
                for (int k = 0; k < step.Targets.Length; k++)
                    AddEdges([step.Targets[k]], [step.Operands[k], .. conditions]);
                break;
            case StatementKind.Store:
                sourcesOfScratch.AddRange([.. step.Operands, .. conditions]);
                break;
            case StatementKind.Load:
                loaded.Add(step.Targets[0]);
                AddEdges(step.Targets, step.Operands);
                break;
            case StatementKind.Output:
                outputs.AddRange(step.Operands);
                break;
            case StatementKind.Carried:
                AddEffects(step.Operands, conditions);
                break;
            case StatementKind.Let when step.Operands[0].HasEffects:
                AddEffects(step.Operands[0].Operands, conditions);
                break;
            default:
                AddEdges(step.Targets, step.Operands);
                break;
        }
    }

    static IEnumerable<Expr> ExitConditions(Statement loop) =>
        loop.Body.Where(step => step.Body is [.., { Kind: StatementKind.Break }]).Select(exit => exit.Operands[0]);

    /// <summary>The user's own code may change any variable or object that it is given.</summary>
    void AddEffects(Expr[] given, Expr[] conditions)
    {
        AddEdges(given.Where(MayChange), [.. given, .. conditions]);

        static bool MayChange(Expr operand) =>
            operand.Op == Op.Variable || (!operand.Type.IsPrimitive && operand.Op != Op.This);
    }

    void AddEdges(IEnumerable<Expr> targets, Expr[] more)
    {
        foreach (Expr target in targets)
        {
            List<Expr> known = SourcesOf(target);
            known.AddRange(more);
            sources[target] = known;
        }
    }

    /// <summary>Whether the branch does nothing but copy where a counter equals an index of the method.</summary>
    bool SkipsOwnTerm(Statement branch)
    {
        bool isNegated = branch.Operands[0].Op == Op.Not;
        Expr test = isNegated ? branch.Operands[0][0] : branch.Operands[0];
        if (test is not { Op: Op.Equal, Operands: [{ Op: Op.Variable } a, { Op: Op.Variable } b] })
            return false;
        List<Statement> whenEqual = isNegated ? branch.Otherwise : branch.Body;
        return method.Indices.Contains(a) != method.Indices.Contains(b) && whenEqual.TrueForAll(IsCopy);

        static bool IsCopy(Statement step) =>
            step is { Kind: StatementKind.Assign, Operands: [{ Op: Op.Variable or Op.Constant }] };
    }
}
