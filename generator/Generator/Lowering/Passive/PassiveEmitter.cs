using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Passes passive code through to the generated file, as templates whose holes are the values that it reads.</summary>
/// <param name="context">The model.</param>
/// <param name="facts">What is known of the method.</param>
/// <param name="ir">Takes the statements.</param>
/// <param name="bindings">The locals.</param>
/// <param name="names">Resolves names.</param>
/// <param name="origins">Is told of new objects.</param>
/// <param name="lower">Lowers an operand that is better evaluated on its own.</param>
internal sealed class PassiveEmitter(
    LoweringContext context,
    DataFlowFacts facts,
    IrBuilder ir,
    Bindings bindings,
    NameResolver names,
    ArrayOrigins origins,
    Func<IOperation, Expr> lower
)
{
    /// <summary>Emits an expression or a statement. Returns its value, if it has one.</summary>
    public Scalar? Emit(PassiveSummary summary)
    {
        IOperation root = summary.Root;
        bool hasValue = root.Type is { SpecialType: not SpecialType.System_Void };
        ExprType? type = hasValue ? bindings.Types.Of(root.Type!, root.Syntax) : null;
        Expr? value = Emit(summary, type, (_, text) => root.Syntax switch
            {
                InitializerExpressionSyntax => $"new {type!.Name} {text}",
                ExpressionSyntax when !hasValue => text + ";",
                _ => text,
            });
        return value is null ? null : new Scalar(value);
    }

    /// <summary>Emits the test of passive data against a pattern.</summary>
    public Expr EmitPatternTest(Expr subject, PassiveSummary pattern) =>
        Emit(pattern, ExprType.Boolean, (transcriber, text) => $"{transcriber.Hole(subject)} is {text}")!;

    /// <summary>Emits a statement that runs only where the user's would, and that may read active values.</summary>
    public void EmitPredicated(PassiveSummary summary, Func<Transcriber, string> statement)
    {
        Transcriber transcriber = TranscriberFor(summary, []);
        string text = OverflowContext.AroundStatements(statement(transcriber) + ";", summary.Root.Syntax);
        if (ir.IsPredicated)
            text = $"if ({transcriber.Hole(ir.Predicate)}) {text}";
        ir.EmitText(text, [.. transcriber.Operands]);
    }

    /// <param name="summary">Describes the code.</param>
    /// <param name="type">Null for a statement.</param>
    /// <param name="complete">Makes the whole expression or statement from the copied text.</param>
    Expr? Emit(PassiveSummary summary, ExprType? type, Func<Transcriber, string, string> complete)
    {
        IOperation root = summary.Root;
        bool copiesFunctions = summary.LocalFunctions.Count > 0;
        ir.ChangesObjects |= summary.HasEffects || summary.Calls && facts.MakesObjects;
        if (type is not null && !summary.HasEffects && !summary.MakesObjects && !copiesFunctions)
            LowerOperandsAhead(summary);

        bool objectsMayOutlive = type is not { IsPrimitive: true } || summary.SetsLocals;
        if (summary.MakesObjects && objectsMayOutlive)
            facts.NoteObjects();

        List<(LValue Local, Expr Variable)> results =
        [
            .. summary.Assigned.Select(assigned =>
                (assigned.Local, VariableFor(assigned.Symbol, assigned.Local, root))
            ),
        ];
        Transcriber transcriber = TranscriberFor(summary, results);
        string text = complete(transcriber, transcriber.Transcribe(root.Syntax));

        bool isPlainExpression =
            type is not null && !summary.SetsLocals && !copiesFunctions && !DeclaresLocals(root.Syntax);
        if (isPlainExpression)
            return EmitExpression(
                summary,
                type!,
                OverflowContext.AroundExpression(text, root.Syntax),
                [.. transcriber.Operands]
            );
        return EmitStatements(summary, type, text, transcriber, results);
    }

    /// <summary>What the code assigns gets a real variable, which then is the local's value.</summary>
    Expr VariableFor(ISymbol symbol, LValue local, IOperation at)
    {
        Expr variable = ir.DeclareMutable(
            bindings.Types.Of(symbol.ValueType()!, at.Syntax),
            isActive: false,
            symbol.Name,
            at
        );
        if (local.Read()?.Passive is { } current)
            ir.Emit(StatementKind.Assign, variable, current);
        return variable;
    }

    Expr EmitExpression(PassiveSummary summary, ExprType type, string text, Expr[] holes)
    {
        // Beside the effects that the analysis has seen, a call may change any object that the method made and passes to it.
        bool isGivenNewObject =
            facts.MakesObjects
            && holes.Any(hole => !hole.Type.IsPrimitive && hole != ir.Graph.This && hole.Effort != Effort.Field);
        bool hasEffects = summary.HasEffects || summary.Calls && isGivenNewObject;
        bool mayBeNewObject = summary.Calls && !type.IsPrimitive;
        bool readsSharedLocal = summary.Uses.Exists(use => use.Local.Local?.Shared is not null);

        Expr value =
            hasEffects || mayBeNewObject || readsSharedLocal
                ? ir.FreshData(type, text, holes)
                : ir.Data(type, text, holes);
        value.Effort = hasEffects ? Effort.Effects : EffortWithoutEffects(summary);
        if (value.Effort == Effort.Field)
            value.Hint ??= (Operations.MemberOf(summary.Root) ?? Body.VariableOf(summary.Root))!.Name;
        if (mayBeNewObject)
            origins.NoteNewObject(value);
        if (hasEffects)
            ir.InvalidateMemory();
        return value;
    }

    Effort EffortWithoutEffects(PassiveSummary summary)
    {
        if (summary.Calls || summary.Searches)
            return Effort.Call;
        return names.IsFieldOfModel(summary.Root) ? Effort.Field : Effort.Lookup;
    }

    Expr? EmitStatements(
        PassiveSummary summary,
        ExprType? type,
        string text,
        Transcriber transcriber,
        List<(LValue Local, Expr Variable)> results
    )
    {
        IOperation root = summary.Root;
        Expr? value = type is null ? null : ir.DeclareMutable(type, isActive: false, "data", root);
        List<string> lines = [.. summary.LocalFunctions.Select(function => transcriber.Transcribe(function.Syntax))];
        lines.Add(value is null ? text : $"{transcriber.Hole(value)} = {text};");
        foreach (ILocalSymbol local in summary.LiveOut)
        {
            Expr variable = ir.DeclareMutable(
                bindings.Types.Of(local.Type, root.Syntax),
                isActive: false,
                local.Name,
                root
            );
            string name = Symbols.Escaped(local.Name);

            // For the compiler, a pattern's local is assigned only where the pattern matched.
            if (!local.Type.IsRefLikeType)
                lines.Add($"global::System.Runtime.CompilerServices.Unsafe.SkipInit(out {name});");
            lines.Add($"{transcriber.Hole(variable)} = {name};");
            results.Add((bindings.Lookup(local)!, variable));
        }

        bool needsBlock = lines.Count > 1 || DeclaresLocals(root.Syntax);
        string statement = needsBlock ? $"{{ {string.Join(" ", lines)} }}" : lines[0];
        ir.EmitText(OverflowContext.AroundStatements(statement, root.Syntax), [.. transcriber.Operands]);
        foreach ((LValue local, Expr variable) in results)
            local.Write(new Scalar(variable), root);
        return value;
    }

    /// <summary>On its own, a field can be read once for a whole loop, and an index can be seen to be that of an aggregate.</summary>
    void LowerOperandsAhead(PassiveSummary summary)
    {
        foreach (IOperation read in summary.FieldReads)
            summary.Holes[read.Syntax] = lower(read);

        bool orderMatters = ir.ChangesObjects || summary.SetsLocals || summary.HasEvaluatedOperands;
        if (orderMatters || context.Model.Aggregates.TrueForAll(aggregate => aggregate.Shape.Indices == 0))
            return;
        foreach (IOperation index in UnconditionalIndices(summary.Root))
            summary.Holes[index.Syntax] = lower(index);
    }

    /// <summary>The computed ints that a chain of lookups and calls is given, whatever its values.</summary>
    static IEnumerable<IOperation> UnconditionalIndices(IOperation operation)
    {
        bool takesIndices =
            operation
            is IArrayElementReferenceOperation
                or IArgumentOperation { ArgumentKind: ArgumentKind.Explicit, Parameter.RefKind: RefKind.None };
        bool isLink =
            takesIndices
            || operation is IFieldReferenceOperation or IPropertyReferenceOperation or IInvocationOperation;
        return isLink
            ? operation.ChildOperations.SelectMany(child =>
                takesIndices && IsComputedInt(child) ? [child] : UnconditionalIndices(child)
            )
            : [];

        static bool IsComputedInt(IOperation operand) =>
            operand is { IsImplicit: false, ConstantValue.HasValue: false }
            && operand.Type.IsInt()
            && Body.VariableOf(operand) is null;
    }

    /// <summary>Whether it has an 'out var' or a pattern's local, whose scope would reach beyond it.</summary>
    static bool DeclaresLocals(SyntaxNode syntax) =>
        syntax
            .DescendantNodesAndSelf(inner =>
                inner is not (AnonymousFunctionExpressionSyntax or SwitchExpressionArmSyntax)
            )
            .Any(inner => inner is SingleVariableDesignationSyntax);

    Transcriber TranscriberFor(PassiveSummary summary, List<(LValue Local, Expr Variable)> results)
    {
        foreach ((SyntaxNode use, LValue local) in summary.Uses)
        {
            Expr? assigned = results.Find(result => result.Local == local).Variable;
            summary.Holes[use] = assigned ?? local.Local?.Shared ?? local.Read()!.Passive!;
        }
        foreach (Local captured in summary.SharedLocals)
            facts.NoteShared(captured.Key);
        context.Imports.UnionWith(summary.Imports.Select(holder => bindings.Types.Name(holder, summary.Root.Syntax)));
        return new Transcriber(summary, context.Source, bindings.Types, bindings.Frame.This?.Read()?.Passive);
    }
}
