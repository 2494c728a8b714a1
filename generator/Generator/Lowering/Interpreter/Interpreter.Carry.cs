using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// Carrying passive code over.
internal sealed partial class Interpreter
{
    bool changesObjects;

    /// <summary>Evaluates a template now. An equal one is shared until something may have changed.</summary>
    Expr Data(ExprType type, string template, params Expr[] holes) => Now(graph.Data(type, template, holes, epoch));

    Expr FreshData(ExprType type, string template, Expr[] holes) =>
        Now(graph.Data(type, template, holes, graph.NextStamp()));

    Expr Now(Expr data)
    {
        Emit(StatementKind.Let, null, data);
        return data;
    }

    bool TryCarry(IOperation operation, out Value? value)
    {
        Survey survey = Inspect(operation);
        value = survey.Obstacle is null ? Carry(survey) : null;
        return survey.Obstacle is null;
    }

    /// <summary>For an operation that has no rule of its own: it can still be carried over if its operands turn out to be passive.</summary>
    Scalar? CarryWithOperands(IOperation operation) => Carry(SurveyWithOperands(operation, allowActive: false));

    Survey SurveyWithOperands(IOperation operation, bool allowActive)
    {
        var given = new Dictionary<IOperation, Expr>();
        foreach (
            IOperation operand in Operands(operation)
                .Where(operand => !operand.ConstantValue.HasValue && Inspect(operand).Obstacle is not null)
        )
        {
            if (
                operand.WithoutConversions()
                is IDelegateCreationOperation
                    or IAnonymousFunctionOperation
                    or ITranslatedQueryOperation
            )
            {
                RefusalException cause = Inspect(operand).Obstacle!();
                throw cause.Rule != Errors.Unsupported && cause.Rule != Errors.UnreadableCall
                    ? cause
                    : new(
                        Errors.UnreadableCall,
                        cause.Location,
                        $"A lambda, query or delegate uses a variable here, and cannot be differentiated. Write a loop, or call a method or a local function directly."
                    );
            }
            if (operand is IInstanceReferenceOperation && Peek(operand)?.Passive is not null)
                continue;

            // Before any conversion, so that the message is about the call and not about boxing.
            IOperation inner = operand.IsImplicit ? operand.WithoutConversions() : operand;
            Value value = Usable(Evaluate(inner.Type is null ? operand : inner));
            given[inner] = (allowActive ? (value as Scalar)?.Expr : value.Passive)
                ?? throw (
                    Operations.MemberOf(operation) is { } member ? Unreadable(member, operation)
                    : operation is IUnaryOperation ? NoDerivative(operation)
                    : Unsupported(operation)
                );
        }
        Survey survey = Inspect(operation, given);
        return survey.Obstacle is { } obstacle ? throw obstacle() : survey;
    }

    static IEnumerable<IOperation> Operands(IOperation operation) =>
        operation.ChildOperations.SelectMany(child =>
            child
                is IArgumentOperation
                    or IArrayInitializerOperation
                    or IInterpolatedStringOperation
                    or IInterpolationOperation
                    or IInterpolatedStringTextOperation
                    or IArrayCreationOperation { IsImplicit: true }
                    or ICollectionExpressionOperation { IsImplicit: true }
                ? Operands(child)
                : [child]
        );

    Scalar? Carry(Survey survey)
    {
        IOperation root = survey.Root;
        bool hasValue = root.Type is { SpecialType: not SpecialType.System_Void };
        ExprType? type = hasValue ? Types.Of(root.Type!, root.Syntax) : null;
        Expr? value = Carry(survey, type, (_, text) => root.Syntax switch
            {
                InitializerExpressionSyntax => $"new {type!.Name} {text}",
                ExpressionSyntax when !hasValue => text + ";",
                _ => text,
            });
        return value is null ? null : new Scalar(value);
    }

    /// <param name="survey">Of the code.</param>
    /// <param name="type">Null for a statement.</param>
    /// <param name="complete">Makes the whole expression or statement from the copy.</param>
    Expr? Carry(Survey survey, ExprType? type, Func<Transcriber, string, string> complete)
    {
        IOperation root = survey.Root;
        changesObjects |= survey.Changes || survey.Calls && findings.MakesObjects;

        if (type is not null && !survey.Changes && !survey.MakesObjects && survey.LocalFunctions.Count == 0)
            ReadAhead(survey);
        if (
            survey.MakesObjects && (type is not { IsPrimitive: true } || survey.Written.Count + survey.Leaked.Count > 0)
        )
            findings.NoteObjects();

        // What the code assigns gets a real local, which then is the variable's value.
        var results = new List<(Place Place, Expr Local)>();
        foreach ((ISymbol symbol, Place place) in survey.Written)
        {
            results.Add(
                (place, NewMutable(Types.Of(symbol.ValueType()!, root.Syntax), isActive: false, symbol.Name, root))
            );
            if (place.Read()?.Passive is { } current)
                Emit(StatementKind.Assign, results[results.Count - 1].Local, current);
        }
        Transcriber transcriber = TranscriberFor(survey, results);
        string text = complete(transcriber, transcriber.Transcribe(root.Syntax));

        Expr? value;
        if (
            type is not null
            && results.Count + survey.Leaked.Count + survey.LocalFunctions.Count == 0
            && !DeclaresVariables(root.Syntax)
        )
        {
            // A model's methods have no side effects, so a call can change only an object that the method made, and passes to it.
            Expr[] holes = [.. transcriber.Operands];
            bool effects =
                survey.Changes
                || survey.Calls
                    && findings.MakesObjects
                    && holes.Any(hole => !hole.Type.IsPrimitive && hole != graph.This && hole.Effort != Effort.Field);
            bool unique =
                effects
                || survey.Calls && !type.IsPrimitive
                || survey.Mentions.Any(mention => mention.Place.Slot?.Pinned is not null);
            value = unique ? FreshData(type, text, holes) : Data(type, text, holes);
            value.Effort =
                effects ? Effort.Effects
                : survey.Calls || survey.Searches ? Effort.Call
                : IsFieldOfModel(root) ? Effort.Field
                : Effort.Lookup;
            if (value.Effort == Effort.Field)
                value.Hint ??= (Operations.MemberOf(root) ?? Body.VariableOf(root))!.Name;
            if (survey.Calls && !type.IsPrimitive)
                made.Add(value);
            if (effects)
                epoch = graph.NextStamp();
            return value;
        }

        value = type is null ? null : NewMutable(type, isActive: false, "data", root);
        List<string> lines =
        [
            .. survey.LocalFunctions.Select(function => transcriber.Transcribe(function.Syntax)),
            value is null ? text : $"{transcriber.Hole(value)} = {text};",
        ];
        foreach (ILocalSymbol leaked in survey.Leaked)
        {
            // A pattern's variable counts as assigned only where the pattern matched.
            Expr local = NewMutable(Types.Of(leaked.Type, root.Syntax), isActive: false, leaked.Name, root);
            string name = Symbols.Escaped(leaked.Name);
            if (!leaked.Type.IsRefLikeType)
                lines.Add($"global::System.Runtime.CompilerServices.Unsafe.SkipInit(out {name});");
            lines.Add($"{transcriber.Hole(local)} = {name};");
            results.Add((Lookup(leaked)!, local));
        }
        EmitCarried(
            lines.Count == 1 && !DeclaresVariables(root.Syntax) ? lines[0] : $"{{ {string.Join(" ", lines)} }}",
            [.. transcriber.Operands]
        );
        foreach ((Place place, Expr local) in results)
            place.Write(new Scalar(local), root);
        return value;
    }

    /// <summary>On its own, a field can be read once for a whole loop, and an index can be seen to be that of an aggregate.</summary>
    void ReadAhead(Survey survey)
    {
        survey.Fields.ForEach(field => survey.Holes[field.Syntax] = Number(field));
        if (
            changesObjects
            || survey.Written.Count + survey.Leaked.Count > 0
            || survey.HasGivenParts
            || context.Model.Aggregates.All(aggregate => aggregate.Shape.Indices == 0)
        )
        {
            return;
        }
        foreach (IOperation index in CertainIndices(survey.Root))
            survey.Holes[index.Syntax] = Number(index);
    }

    /// <summary>The computed ints that a chain of lookups and calls is given, whatever its values.</summary>
    static IEnumerable<IOperation> CertainIndices(IOperation operation) =>
        operation
            is not (
                IArrayElementReferenceOperation
                or IFieldReferenceOperation
                or IPropertyReferenceOperation
                or IInvocationOperation
                or IArgumentOperation { ArgumentKind: ArgumentKind.Explicit, Parameter.RefKind: RefKind.None }
            )
            ? []
            : operation.ChildOperations.SelectMany(child =>
                child is { IsImplicit: false, ConstantValue.HasValue: false }
                && child.Type.IsInt()
                && Body.VariableOf(child) is null
                && operation is IArgumentOperation or IArrayElementReferenceOperation
                    ? [child]
                    : CertainIndices(child)
            );

    bool IsFieldOfModel(IOperation read) =>
        read switch
        {
            { ConstantValue.HasValue: true } => false,
            IMemberReferenceOperation
            {
                Instance: null
                    or IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }
            } member => Layout.IsStored(member.Member, writing: false)
                && source.DeclarationOf(member.Member) is not null
                && (member.Instance is null || Peek(member.Instance)?.Passive == graph.This),
            IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol owner } => Layout.IsPrimary(owner)
                && VariablePlace(read) is null,
            _ => false,
        };

    /// <summary>Whether it has an 'out var' or a pattern's variable, whose scope would reach beyond it.</summary>
    static bool DeclaresVariables(SyntaxNode syntax) =>
        syntax
            .DescendantNodesAndSelf(inner =>
                inner is not (AnonymousFunctionExpressionSyntax or SwitchExpressionArmSyntax)
            )
            .Any(inner => inner is SingleVariableDesignationSyntax);

    Transcriber TranscriberFor(Survey survey, List<(Place Place, Expr Local)>? results = null)
    {
        foreach ((SyntaxNode mention, Place place) in survey.Mentions)
            survey.Holes[mention] = results?.Find(result => result.Place == place).Local
                ?? place.Slot?.Pinned
                ?? place.Read()!.Passive!;
        context.Imports.UnionWith(survey.Imports.Select(holder => Types.Name(holder, survey.Root.Syntax)));
        return new Transcriber(survey, source, Types, frame.This?.Read()?.Passive);
    }
}
