using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Builds loops. A short constant one is unrolled. Any other is kept: its body is lowered once, with a variable for each
/// value that it carries from one iteration to the next.
/// </summary>
internal sealed class LoopBuilder(
    LoweringContext context,
    DataFlowFacts facts,
    IrBuilder ir,
    NodeBuilder nodes,
    Bindings bindings,
    ValueMerger merger,
    ArrayOrigins origins,
    JumpBuilder jumps,
    List<WarningSite> warningSites
)
{
    /// <summary>A loop that may be a search in this iteration is kept, since only a kept loop can be seen to be one.</summary>
    const int SearchIteration = 3;

    readonly Graph graph = ir.Graph;
    int keptLoops;

    public void Build(Loop loop) => jumps.WithTarget(loop.Identity, isContinue: false, () => UnrollOrKeep(loop));

    /// <summary>A loop over the positions from 0 to the count, whose body may change the user's locals and jump.</summary>
    public void BuildCounted(IOperation source, Expr count, Action<Expr> body, object? identity = null)
    {
        Local position = bindings.NewLocal(identity ?? source.Syntax, "position", new Scalar(graph.Integer(0)));
        var loop = new Loop(source, () => graph.Less(Current(), count), () => body(Current()))
        {
            Advance = () => bindings[position] = new Scalar(graph.Add(Current(), graph.Integer(1))),
            CanIdle = true,
            Identity = identity ?? source,
        };
        Build(loop);

        Expr Current() => bindings.ScalarOf(position);
    }

    /// <summary>A loop over a passive collection, whose elements the variable <paramref name="item"/> takes.</summary>
    public void BuildEnumeration(IOperation source, Expr item, Expr items, Action body, object? identity = null) =>
        Build(
            new Loop(source, () => graph.True, body)
            {
                CanIdle = true,
                Enumerated = (item, items),
                Identity = identity ?? source,
            }
        );

    /// <summary>Computes a part of a value here, ahead of a loop that reads it.</summary>
    public Expr Hoist(Expr part)
    {
        // A square root stays in sight, since its square is smooth where it is not.
        if (part.HasInputs && !Graph.IsRoot(part))
            return nodes.AsNode(part);
        if (part.HasInputs)
            part = graph.Call(part.Text, nodes.AsNode(part[0]));
        return part.Operands.Length > 0 ? ir.EvaluateHere(part) : part;
    }

    void UnrollOrKeep(Loop loop)
    {
        int key = bindings.KeyOf(JumpBuilder.NameOf(loop.Identity));
        if (loop.Enumerated is null && !facts.IsKept(key))
        {
            if (TryUnroll(loop))
                return;

            // The iterations unrolled so far spoil this pass, but the new fact brings another.
            facts.Keep(key);
        }
        Keep(loop, key);
    }

    bool TryUnroll(Loop loop)
    {
        long stepsBefore = context.Steps;
        int loopsBefore = keptLoops;
        for (int iteration = 0; !jumps.HasJumped.IsTrue; iteration++)
        {
            bool isTooLarge = context.Steps - stepsBefore > Limits.UnrolledSteps || keptLoops > loopsBefore;
            if (isTooLarge || !jumps.HasJumped.IsFalse)
                return false;

            Expr test = loop.Test();
            if (test.IsFalse)
                break;
            if (!test.IsTrue || iteration == Limits.UnrolledIterations)
                return false;

            Dictionary<Local, Value?>? before = iteration == SearchIteration ? new(bindings.Values) : null;
            jumps.WithTarget(loop.Identity, isContinue: true, loop.Body);
            if (before is not null && MovesStaircase(before))
                return false;
            if (jumps.HasJumped.IsFalse)
                loop.Advance?.Invoke();
        }
        return true;
    }

    /// <summary>Whether a real has changed that depends on the point through comparisons alone, as in a bisection.</summary>
    bool MovesStaircase(Dictionary<Local, Value?> before) =>
        before.Any(old =>
            bindings[old.Key] is { } value
            && value != old.Value
            && value.Parts.Any(part => part is { IsActive: true, HasInputs: false } && part.Type == ExprType.Real)
        );

    void Keep(Loop loop, int key)
    {
        keptLoops++;
        IOperation at = loop.Source;
        Dictionary<Local, Value?> before = new(bindings.Values);
        List<Local> watched = [.. bindings.InOrder().Except(UnassignedLocalsOf(at))];
        List<Local> carried = [.. watched.Where(local => facts.CarriedType(key, local) is not null)];

        HoistReads(at, carried);
        foreach (Local local in carried)
        {
            facts.NoteCarried(key, local, bindings[local]?.AbstractType);
            AbstractType type = facts.CarriedType(key, local)!;
            origins.PreserveAliases(local, bindings[local], type, at);
            bindings[local] = merger.StoreInVariables(bindings[local], type, local.Name, at);
        }

        var header = new Header(key, at, watched, new(bindings.Values));
        Statement statement = loop.Enumerated is var (item, items)
            ? new(StatementKind.ForEach, [item], [items])
            : new(StatementKind.Loop, [], []);
        ir.InvalidateMemory();
        ir.Within(statement.Body, at, () => LowerIteration(loop, header));
        ir.Block.Add(statement);
        ir.InvalidateMemory();

        Expr[] variables = [.. carried.SelectMany(local => header.Values[local]!.Parts)];
        if (SearchDetector.IsSearch(statement, variables))
            throw LoweringErrors.SearchByComparisons(at);

        warningSites.Add(new WarningSite(SiteKind.Loop, at, loop.Enumerated?.Item ?? graph.True) { Parts = variables });
        bindings.Values = before;
        foreach (Local local in carried)
            bindings[local] = header.Values[local];
    }

    /// <summary>The loop's own locals that are not yet assigned. They start afresh in each iteration.</summary>
    IEnumerable<Local> UnassignedLocalsOf(IOperation loop) =>
        ((loop as ILoopOperation)?.Locals ?? [])
            .Select(symbol => bindings.Lookup(symbol)?.Local)
            .OfType<Local>()
            .Where(local => !bindings.Values.TryGetValue(local, out Value? value) || value is null);

    void LowerIteration(Loop loop, Header header)
    {
        BreakIf(graph.Not(loop.Test()), header);
        jumps.ClearPassiveFlags();
        jumps.UnlessJumped(loop.Source, () => jumps.WithTarget(loop.Identity, isContinue: true, loop.Body));
        if (jumps.HasJumped.IsActive && !loop.CanIdle)
            throw LoweringErrors.ActiveLoop(loop.Source);

        BreakIf(graph.Not(graph.MayBe(jumps.HasJumped, false)), header);
        loop.Advance?.Invoke();
        AssignCarried(header);
    }

    void BreakIf(Expr condition, Header header)
    {
        if (condition.IsFalse)
            return;

        var exit = new Statement(StatementKind.If, [], [condition]);
        ir.Within(exit.Body, header.At, () =>
        {
            AssignCarried(header);
            ir.Emit(StatementKind.Break, null);
        });
        ir.Block.Add(exit);
    }

    /// <summary>Gives the loop's variables their current values, all at once.</summary>
    void AssignCarried(Header header)
    {
        List<(Expr Target, Expr Value)> moves = [];
        foreach (Local local in header.Watched)
        {
            Value? initial = header.Values[local];
            Value? current = bindings[local];
            if (current == initial)
                continue;

            facts.NoteCarried(header.Key, local, AbstractType.Join(initial?.AbstractType, current?.AbstractType));
            if (facts.HaveGrown)
                continue;

            AbstractType type = facts.CarriedType(header.Key, local)!;
            origins.PreserveAliases(local, current, type, header.At);
            moves.AddRange(initial!.Parts.Zip(merger.Coerce(current, type, header.At).Parts, ValueTuple.Create));
        }

        moves.RemoveAll(move => move.Target == move.Value);
        if (moves.Count == 0)
            return;

        Expr[] targets = [.. moves.Select(move => move.Target)];
        Expr[] values = [.. moves.Select(move => nodes.OnNodes(move.Value))];
        ir.Block.Add(new Statement(StatementKind.Assign, targets, values));
    }

    /// <summary>Computes before a loop what it reads from outside, so that no iteration repeats that work or its derivatives.</summary>
    void HoistReads(IOperation loop, List<Local> carried)
    {
        IEnumerable<Local> read = loop.Descendants()
            .Select(Body.VariableOf)
            .OfType<ISymbol>()
            .Select(bindings.Lookup)
            .Append(bindings.Frame.This)
            .Select(lvalue => lvalue?.Local)
            .OfType<Local>();
        foreach (Local local in read.Where(bindings.Values.ContainsKey).Except(carried))
            bindings[local] = bindings[local]?.Map(Hoist);
    }

    /// <summary>The start of an iteration: the locals that the loop might change, and the value of every local there.</summary>
    sealed record Header(int Key, IOperation At, List<Local> Watched, Dictionary<Local, Value?> Values);
}
