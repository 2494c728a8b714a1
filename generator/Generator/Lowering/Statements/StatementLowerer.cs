using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers blocks, declarations, jumps and if statements, and chooses how any other statement is lowered.</summary>
internal sealed class StatementLowerer(MethodPass pass) : Lowerer(pass)
{
    public void LowerStatement(IOperation? statement)
    {
        if (statement is null or IEmptyOperation or ILocalFunctionOperation)
            return;

        using LoweringContext.Nesting nesting = Context.Enter(statement);
        switch (statement)
        {
            case IBlockOperation block:
                int before = Bindings.Newest;
                Bindings.InScope(block.Locals, block, () => LowerList(block.Operations, before));
                break;
            case IVariableDeclarationGroupOperation group:
                LowerDeclarations(group);
                break;
            case IUsingDeclarationOperation { IsAsynchronous: false, Parent: IBlockOperation block } declaration:
                LowerUsing(declaration, block);
                break;
            case IReturnOperation { Kind: OperationKind.Return } exit:
                LowerReturn(exit);
                break;
            case IBranchOperation jump when Operations.TargetOf(jump) is { } target:
                Pass.Jumps.Jump(target, isContinue: jump.BranchKind == BranchKind.Continue);
                break;
            case IThrowOperation thrown:
                LowerThrow(thrown);
                break;
            case IConditionalOperation branch:
                LowerIf(branch);
                break;
            case IExpressionStatementOperation { Operation: var step } when AssignsOnlyLocals(step):
                Pass.Expressions.LowerByRule(step);
                break;
            default:
                LowerUnlessPassive(statement);
                break;
        }
    }

    /// <param name="statements">The statements of a block or of a switch section.</param>
    /// <param name="newestOuterLocal">The locals made after this one are the block's own, and need not be merged at its end.</param>
    public void LowerList(IReadOnlyList<IOperation> statements, int newestOuterLocal)
    {
        // A using declaration lowers the statements that follow it.
        int beforeUsing = statements.TakeWhile(statement => statement is not IUsingDeclarationOperation).Count();
        int count = Math.Min(beforeUsing + 1, statements.Count);
        int newestOwnLocal = Bindings.Newest;

        // What follows a jump is nested in a branch, so a list with many jumps is lowered in several chains.
        int start = 0;
        while (start < count && !Pass.Jumps.HasJumped.IsTrue)
        {
            int end = EndOfChain(statements, start, count);
            LowerChain(start, end);
            start = end;
        }

        void LowerChain(int position, int end)
        {
            for (; position < end && Pass.Jumps.HasJumped.IsFalse; position++)
            {
                // What follows 'if (...) return' is its else, so the commonest jump needs no flag.
                if (
                    statements[position] is IConditionalOperation { WhenFalse: null } branch
                    && AlwaysJumps(branch.WhenTrue)
                )
                {
                    LowerIf(
                        branch,
                        afterThen: () => LowerChain(end, end),
                        afterElse: () => LowerChain(position + 1, end)
                    );
                    return;
                }
                LowerStatement(statements[position]);
            }

            bool hasJumped = Pass.Jumps.HasJumped.IsTrue;
            if (position < end && !hasJumped)
                Pass.Jumps.UnlessJumped(
                    statements[position],
                    () => LowerChain(position, end),
                    () => LowerChain(end, end)
                );
            else if (end == count || hasJumped)
                ForgetOwnLocals();
        }

        void ForgetOwnLocals()
        {
            foreach (
                Local local in Bindings
                    .Values.Keys.Where(local => local.Order > newestOuterLocal && local.Order <= newestOwnLocal)
                    .ToList()
            )
                Bindings[local] = null;
        }
    }

    public void LowerThrow(IThrowOperation thrown)
    {
        // The exception may mention the point, since no derivative is taken of it.
        IOperation exception = thrown.Exception?.WithoutConversions() ?? throw LoweringErrors.Unsupported(thrown);
        PassiveSummary summary = Pass.Expressions.SummarizeWithOperands(exception, allowsActive: true);
        Pass.Passive.EmitPredicated(summary, transcriber =>
            exception.Syntax is ImplicitObjectCreationExpressionSyntax creation
                ? "throw new global::System.Exception" + transcriber.Transcribe(creation.ArgumentList)
                : "throw " + transcriber.Transcribe(exception.Syntax)
        );
    }

    void LowerUnlessPassive(IOperation statement)
    {
        if (Pass.Activity.Summarize(statement) is { IsPassive: true } summary)
        {
            Pass.Passive.Emit(summary);
            return;
        }

        switch (statement)
        {
            case IExpressionStatementOperation step:
                Pass.Expressions.LowerByRule(step.Operation);
                break;
            case ILoopOperation loop:
                Bindings.InScope(loop.Locals, loop, () => Pass.LoopStatements.LowerLoop(loop));
                break;
            case ISwitchOperation choice:
                Bindings.InScope(choice.Locals, choice, () => Pass.Patterns.LowerSwitch(choice));
                break;
            default:
                throw new DiagnosticException(
                    Errors.Unsupported,
                    statement.Where(),
                    $"{statement.Quoted()} cannot be differentiated. Use if, switch, for, foreach and while; keep try, using, lock and goto to a helper that is given only data."
                );
        }
    }

    void LowerDeclarations(IVariableDeclarationGroupOperation group)
    {
        foreach (IVariableDeclaratorOperation declarator in DeclaratorsOf(group))
        {
            ILocalSymbol local = declarator.Symbol;
            if (local.IsConst || declarator.GetVariableInitializer()?.Value is not { } value)
                continue;

            if (local.RefKind == RefKind.None)
                Pass.LValues.Assign(Bindings.Lookup(local)!, value);
            else
                Bindings.Frame.Variables[local] = Pass.LValues.Locate(value);
        }
    }

    /// <summary>Lowers the declaration and the rest of its block, and then disposes, whichever jump is under way.</summary>
    void LowerUsing(IUsingDeclarationOperation declaration, IBlockOperation block)
    {
        if (Ir.IsPredicated)
            throw LoweringErrors.PredicatedEffect(declaration);

        LowerDeclarations(declaration.DeclarationGroup);
        LowerList([.. block.Operations.SkipWhile(statement => statement != declaration).Skip(1)], Bindings.Newest);
        foreach (IVariableDeclaratorOperation declarator in DeclaratorsOf(declaration.DeclarationGroup).Reverse())
        {
            Expr resource = Bindings.Lookup(declarator.Symbol)!.Read()!.Use().Passive
                ?? throw LoweringErrors.Unsupported(declarator, "Only data can be disposed of.");
            Ir.ChangesObjects = true;
            Ir.EmitText($"using ({Template.Hole(0)}) {{ }}", resource);
        }
    }

    void LowerReturn(IReturnOperation exit)
    {
        if (!Pass.Entry.Rows.TryLowerReturn(exit) && exit.ReturnedValue is { } result)
            Pass.LValues.Assign(Bindings.Frame.Result!, result);
        Pass.Jumps.Return();
    }

    void LowerIf(IConditionalOperation branch, Action? afterThen = null, Action? afterElse = null)
    {
        Expr condition = Pass.Expressions.LowerCondition(branch.Condition);
        Pass.Branches.Branch(
            condition,
            branch,
            () => LowerSide(branch.WhenTrue, afterThen),
            () => LowerSide(branch.WhenFalse, afterElse)
        );

        void LowerSide(IOperation? side, Action? after)
        {
            LowerStatement(side);
            after?.Invoke();
        }
    }

    static int EndOfChain(IReadOnlyList<IOperation> statements, int start, int count)
    {
        int end = start;
        for (int jumps = 0; end < count && jumps < BranchBuilder.LongestChain; end++)
        {
            if (statements[end].CanBeLeft())
                jumps++;
        }
        return end;
    }

    static IEnumerable<IVariableDeclaratorOperation> DeclaratorsOf(IVariableDeclarationGroupOperation group) =>
        group.Declarations.SelectMany(declaration => declaration.Declarators);

    /// <summary>Such a statement is lowered even if it is passive, so that its value stays known.</summary>
    static bool AssignsOnlyLocals(IOperation step)
    {
        IOperation? target = (step as IAssignmentOperation)?.Target ?? (step as IIncrementOrDecrementOperation)?.Target;
        return target is not null && AreLocals(target);

        static bool AreLocals(IOperation target) =>
            target is ITupleOperation tuple
                ? tuple.Elements.All(AreLocals)
                : target is ILocalReferenceOperation or IParameterReferenceOperation or IDeclarationExpressionOperation;
    }

    static bool AlwaysJumps(IOperation statement) =>
        statement is IBlockOperation { Operations: [.., var last] }
            ? AlwaysJumps(last)
            : statement is IReturnOperation or IBranchOperation;
}
