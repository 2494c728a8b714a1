using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// Statements. A jump only raises a flag, and what follows runs in a branch on the flags, so jumps on data and on the point are alike.
internal sealed partial class Interpreter
{
    /// <summary>After this many branches, one within another, the next starts again from the outside.</summary>
    const int LongestChain = 16;

    Expr Jumped => frame.Exits.Select(exit => Flag(exit.Flag)).Aggregate(graph.False, graph.Or);

    Expr Flag(Slot flag) => ((Scalar)state[flag]!).Expr;

    void Execute(IOperation? statement)
    {
        if (statement is null or IEmptyOperation or ILocalFunctionOperation)
            return;
        using Level level = Enter(statement);
        switch (statement)
        {
            case IBlockOperation block:
                int before = slots;
                Scoped(block.Locals, block, () => ExecuteAll(block.Operations, dyingAfter: before));
                break;
            case IVariableDeclarationGroupOperation group:
                foreach (
                    IVariableDeclaratorOperation declarator in group.Declarations.SelectMany(declaration =>
                        declaration.Declarators
                    )
                )
                    Initialize(declarator);
                break;
            case IReturnOperation { Kind: OperationKind.Return } exit:
                if (exit == rowsReturn)
                    EmitRows(exit.ReturnedValue!);
                else if (exit.ReturnedValue is { } result)
                    Assign(frame.Result!, result);
                state[frame.Exits[0].Flag] = new Scalar(graph.True);
                break;
            case IBranchOperation jump when Operations.TargetOf(jump) is { } target:
                state[
                    frame
                        .Exits.Last(exit =>
                            exit.Target == target.Syntax && exit.Continues == (jump.BranchKind == BranchKind.Continue)
                        )
                        .Flag
                ] = new Scalar(graph.True);
                break;
            case IThrowOperation thrown:
                Throw(thrown);
                break;
            case IExpressionStatementOperation { Operation: IAssignmentOperation { Target: var target } step }
                when IsVariables(target):
                Interpret(step);
                break;
            case IExpressionStatementOperation { Operation: IIncrementOrDecrementOperation step }
                when IsVariables(step.Target):
                Interpret(step);
                break;
            case not IConditionalOperation when TryCarry(statement, out _):
                break;
            case IExpressionStatementOperation step:
                Interpret(step.Operation);
                break;
            case IConditionalOperation branch:
                If(branch, then: () => { }, otherwise: () => { });
                break;
            case ILoopOperation loop:
                Scoped(loop.Locals, loop, () => Loop(loop));
                break;
            case ISwitchOperation choice:
                Scoped(choice.Locals, choice, () => Switch(choice));
                break;
            default:
                throw new RefusalException(
                    Errors.Unsupported,
                    statement.Where(),
                    $"{statement.Quoted()} cannot be differentiated. Use if, switch, for, foreach and while; keep try, using, lock and goto to a helper that is given only data."
                );
        }
    }

    static bool IsVariables(IOperation target) =>
        target is ILocalReferenceOperation or IParameterReferenceOperation or IDeclarationExpressionOperation
        || target is ITupleOperation tuple && tuple.Elements.All(IsVariables);

    void Initialize(IVariableDeclaratorOperation declarator)
    {
        if (declarator.Symbol.IsConst || declarator.GetVariableInitializer()?.Value is not { } value)
            return;
        if (declarator.Symbol.RefKind == RefKind.None)
            Assign(Lookup(declarator.Symbol)!, value);
        else
            frame.Variables[declarator.Symbol] = Locate(value);
    }

    /// <param name="statements">The statements.</param>
    /// <param name="dyingAfter">The variables of the block, made after this one, need not be joined at its end.</param>
    void ExecuteAll(IReadOnlyList<IOperation> statements, int dyingAfter)
    {
        int own = slots;
        for (int start = 0, end; start < statements.Count && !Jumped.IsTrue; start = end)
        {
            int jumps = 0;
            for (end = start; end < statements.Count && jumps < LongestChain; end++)
                jumps += statements[end].CanBeLeft() ? 1 : 0;
            Continue(start, end);
        }

        void Continue(int position, int end)
        {
            for (; position < end && Jumped.IsFalse; position++)
            {
                // What follows 'if (...) return' is its else: the commonest jump then needs no flag.
                int next = position + 1;
                if (
                    statements[position] is IConditionalOperation { WhenFalse: null } branch
                    && AlwaysJumps(branch.WhenTrue)
                )
                {
                    If(branch, then: () => Continue(end, end), otherwise: () => Continue(next, end));
                    return;
                }
                Execute(statements[position]);
            }

            if (position < end && !Jumped.IsTrue)
            {
                UnlessJumped(statements[position], () => Continue(position, end), () => Continue(end, end));
            }
            else if (end == statements.Count || Jumped.IsTrue)
            {
                foreach (Slot local in state.Keys.Where(slot => slot.Order > dyingAfter && slot.Order <= own).ToList())
                    state[local] = null;
            }
        }
    }

    static bool AlwaysJumps(IOperation statement) =>
        statement is IReturnOperation or IBranchOperation
        || statement is IBlockOperation { Operations: [.., var last] } && AlwaysJumps(last);

    void UnlessJumped(IOperation at, Action action, Action? otherwise = null)
    {
        Slot[] open = [.. frame.Exits.Select(exit => exit.Flag).Where(flag => !Flag(flag).IsFalse)];
        Branch(
            graph.Not(Jumped),
            at,
            () =>
            {
                foreach (Slot flag in open)
                    state[flag] = new Scalar(graph.False);
                action();
            },
            () =>
            {
                if (open is [var only])
                    state[only] = new Scalar(graph.True);
                otherwise?.Invoke();
            }
        );
    }

    void If(IConditionalOperation branch, Action then, Action otherwise) =>
        Branch(
            Condition(branch.Condition),
            branch,
            () =>
            {
                Execute(branch.WhenTrue);
                then();
            },
            () =>
            {
                Execute(branch.WhenFalse);
                otherwise();
            }
        );

    /// <summary>Runs the action with a flag for the jumps of one kind to this loop or switch.</summary>
    void WithExit(IOperation target, bool continues, Action action)
    {
        Slot flag = NewSlot((target.Syntax, continues), continues ? "skipped" : "stopped", new Scalar(graph.False));
        frame.Exits.Add(new Exit(target.Syntax, continues, flag));
        action();
        frame.Exits.RemoveAt(frame.Exits.Count - 1);
        state.Remove(flag);
    }

    void Throw(IThrowOperation thrown)
    {
        // The exception may mention the point, since no derivative is taken of it.
        IOperation exception = thrown.Exception?.WithoutConversions() ?? throw Unsupported(thrown);
        EmitGuarded(SurveyWithOperands(exception, allowActive: true), transcriber =>
            exception.Syntax is ImplicitObjectCreationExpressionSyntax creation
                ? "throw new global::System.Exception" + transcriber.Transcribe(creation.ArgumentList)
                : "throw " + transcriber.Transcribe(exception.Syntax)
        );
    }

    /// <summary>Emits a statement that runs only where the user's would.</summary>
    void EmitGuarded(Survey survey, Func<Transcriber, string> statement)
    {
        Transcriber transcriber = TranscriberFor(survey);
        string text = statement(transcriber) + ";";
        EmitCarried(guard.IsTrue ? text : $"if ({transcriber.Hole(guard)}) {text}", [.. transcriber.Operands]);
    }

    void EmitCarried(string template, params Expr[] operands)
    {
        Block.Add(new(StatementKind.Carried, [], operands) { Text = template });
        epoch = graph.NextStamp();
    }
}
