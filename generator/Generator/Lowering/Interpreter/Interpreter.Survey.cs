using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// Deciding whether code is passive, and can be carried over unread.
internal sealed partial class Interpreter
{
    /// <param name="root">The code.</param>
    /// <param name="given">Parts of it that are evaluated already.</param>
    Survey Inspect(IOperation root, Dictionary<IOperation, Expr>? given = null)
    {
        var survey = new Survey(root) { HasGivenParts = given is not null };
        if (
            root.CanBeLeft()
            || root is not (IPatternOperation or IExpressionStatementOperation)
                && root.WithoutConversions()
                    is { IsImplicit: true, Syntax: not InitializerExpressionSyntax }
                        and not IDelegateCreationOperation
        )
            survey.Obstacle = () => Unsupported(root);

        var pending = new Stack<(IOperation Operation, int Depth)>([(root, 0)]);
        while (survey.Obstacle is null && pending.Count > 0)
        {
            (IOperation operation, int level) = pending.Pop();
            context.Glance(operation);
            if (level > Limits.NestedData && operation is not IBinaryOperation)
                throw Limits.TooDeep(operation.Where());
            if (
                operation != root
                && (Types.Primitive(operation.Type) is not null || operation.Type is IArrayTypeSymbol)
                && IsFieldOfModel(operation)
                && !Body.IsWritten(operation)
            )
                survey.Fields.Add(operation);
            if (given is not null && given.TryGetValue(operation, out Expr? value))
                survey.Holes[operation.Syntax] = value;
            if (given?.ContainsKey(operation) == true || Substitute(survey, operation))
                continue;
            survey.Obstacle = Examine(survey, operation);
            if (
                Operations.MemberOf(operation) is IMethodSymbol { MethodKind: MethodKind.LocalFunction } local
                && !Encloses(survey, local)
            )
            {
                // Within a function that is being read, its parameters are ours and not those of a copy.
                if (source.BodyOf(local)!.Root.Syntax.Contains(root.Syntax))
                    survey.Obstacle ??= () => Unsupported(operation);
                survey.LocalFunctions.Add(source.BodyOf(local)!.Root);
                pending.Push((source.BodyOf(local)!.Root, level));
            }
            foreach (IOperation child in operation.ChildOperations.Reverse())
                pending.Push((child, operation is IBinaryOperation ? level : level + 1));
        }
        return survey;
    }

    static bool Encloses(Survey survey, ISymbol symbol) =>
        Body.Declares(survey.Root, symbol) || survey.LocalFunctions.Any(function => Body.Declares(function, symbol));

    /// <summary>Handles an operation that the copy will replace as a whole.</summary>
    bool Substitute(Survey survey, IOperation operation)
    {
        if (
            operation is INameOfOperation or ILocalReferenceOperation { Local.IsConst: true }
            || operation is IFieldReferenceOperation { Field.IsConst: true } constant
                && !source.CanReach(constant.Field)
        )
        {
            if (source.CanReach(operation.Type!))
                survey.Literals[operation.Syntax] = Literals.Of(
                    operation.ConstantValue.Value,
                    Types.Name(operation.Type!, operation.Syntax)
                );
            else
                survey.Obstacle = () => TypeNames.Unreachable(operation.Type!, operation.Syntax, source);
            return true;
        }

        if (Body.VariableOf(operation) is { } variable)
        {
            if (!Encloses(survey, variable))
                survey.Obstacle = Mention(survey, operation, variable);
            else
                NoteLeak(survey, variable);
            return true;
        }

        if (
            operation is IInstanceReferenceOperation
            {
                ReferenceKind: not InstanceReferenceKind.ContainingTypeInstance
            } receiver
        )
        {
            // The object of an initializer is ours to follow only if the creation itself is not being carried over.
            if (
                receiver.ReferenceKind == InstanceReferenceKind.ImplicitReceiver
                && survey.Root is ISimpleAssignmentOperation
            )
                survey.Obstacle = () => Unsupported(operation);
            return true;
        }

        if (
            Operations.RootOf(operation) is { } root && Encloses(survey, root)
            || operation
                is IMemberReferenceOperation
                {
                    Instance: IInstanceReferenceOperation
                    {
                        ReferenceKind: not InstanceReferenceKind.ContainingTypeInstance
                    }
                }
            || Peek(operation) is not { } known
        )
        {
            return false;
        }
        bool foreignBase =
            operation.Syntax is BaseExpressionSyntax
            && (known.Passive != graph.This || !frame.Method.ContainingType.OriginalDefinition.Same(source.Model));
        if (known.Passive is null || foreignBase || Body.IsWritten(operation))
            survey.Obstacle = () => (known as Unusable)?.Reason ?? Unsupported(operation);
        else if (operation is not IInstanceReferenceOperation)
            survey.Holes[operation.Syntax] = known.Passive;
        return true;
    }

    void NoteLeak(Survey survey, ISymbol? variable)
    {
        if (
            variable is ILocalSymbol local
            && Body.Declares(survey.Root, local)
            && frame.Body!.IsUsedOutside(local, survey.Root)
            && !survey.Leaked.Contains(local, SymbolEqualityComparer.Default)
        )
            survey.Leaked.Add(local);
    }

    Func<RefusalException>? Mention(Survey survey, IOperation operation, ISymbol variable)
    {
        if (VariablePlace(operation) is not { } place)
        {
            // The model's own primary constructor is in scope in every part of its class.
            return variable.ContainingType.Same(source.Model) && frame.This?.Read()?.Passive == graph.This
                ? null
                : () => TypeNames.Unreachable(variable, operation.Syntax, source);
        }

        Value? value = place.Slot?.Pinned is { } pinned ? new Scalar(pinned) : place.Read();
        bool written = Body.IsWritten(operation);
        if (
            value is { Passive: null }
            || written
                && (
                    place.Slot is null
                    || place.Slot.Pinned is not null && guard != place.Slot.Guard
                    || findings.WriterOf(place.Slot.Key) is not null
                )
        )
            return () => (value as Unusable)?.Reason ?? Unsupported(operation);
        survey.Mentions.Add((operation.Syntax, place));
        if (
            (written || value is null)
            && place.Slot?.Pinned is null
            && !survey.Written.Any(known => known.Place == place)
        )
            survey.Written.Add((variable, place));
        return null;
    }

    Func<RefusalException>? Examine(Survey survey, IOperation operation)
    {
        NoteLeak(
            survey,
            (operation as IDeclarationPatternOperation)?.DeclaredSymbol
                ?? (operation as IRecursivePatternOperation)?.DeclaredSymbol
                ?? (operation as IListPatternOperation)?.DeclaredSymbol
        );
        bool creates =
            operation
                is IObjectCreationOperation
                    or IArrayCreationOperation
                    or ICollectionExpressionOperation
                    or IWithOperation
                    or IAnonymousFunctionOperation
            || operation.IsStackAlloc();
        survey.Calls |= creates || operation is IInvocationOperation;
        survey.Searches |=
            operation is IPropertyReferenceOperation { Property: { IsIndexer: true } indexer }
            && (
                !indexer.Parameters[0].Type.IsInt()
                || indexer.ContainingType.Name.Contains("Dictionary")
                || source.DeclarationOf(indexer) is not null
            );
        survey.MakesObjects |= creates || Effects.MayMakeObject(operation);
        if ((creates || operation is IInvocationOperation or IArrayElementReferenceOperation) && IsBuffer(operation))
            return () => Escapes(findings.WriterOf(findings.Key(frame.Key, operation.Syntax))!);

        // Under a condition on the point, code runs whether or not the condition holds, so it must change nothing that outlives the branch.
        bool stores = Effects.Stores(operation),
            acts = Effects.Acts(operation);
        survey.Changes |= stores || acts || operation is IThrowOperation;
        if (
            !guard.IsTrue
            && (
                stores && !MayChange(Operations.RootOf(operation), survey)
                || operation is IThrowOperation
                || operation is IInvocationOperation call
                    && (acts || findings.MakesObjects)
                    && IsGivenOuterObject(call, survey)
                    && (acts || Effects.Changes(call.TargetMethod, source))
            )
        )
        {
            return () =>
                new(
                    Errors.Escapes,
                    operation.Where(),
                    $"{operation.Quoted()} changes an object under a condition that depends on a variable. Change a local number, or an element of a double[] that is created in this call."
                );
        }

        if (operation.Type is { } type && !source.CanReach(Types.Resolve(type)))
            return () => TypeNames.Unreachable(type, operation.Syntax, source);
        if (Operations.MemberOf(operation) is not { } member)
            return null;
        if (
            member
            is { IsStatic: true, ContainingType.TypeKind: TypeKind.Interface }
                and ({ IsAbstract: true } or { IsVirtual: true })
        )
            return () => Unreadable(member, operation);
        if (!source.CanReach(member))
            return () => TypeNames.Unreachable(member, operation.Syntax, source);
        if (
            operation.ChildOperations.FirstOrDefault()
                is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }
            && !member.IsStatic
            && IsHidden(member)
        )
            return () => Hidden(member, operation);
        if (
            context.ReadsParameter(member)
            || context.HasParameters
                && member is IMethodSymbol { MethodKind: MethodKind.DelegateInvoke }
                && context.DelegateMayReadParameter
        )
            return () => Unreadable(member, operation);

        // An extension block is a type without a name.
        if (member.ContainingType is { Name: "", ContainingType: { } holder })
            survey.Imports.Add(holder);
        else if (
            member is IMethodSymbol { IsExtensionMethod: true }
            && Transcriber.ExtensionOf(operation.Syntax, operation.SemanticModel!) is null
        )
            survey.Imports.Add(member.ContainingType);
        return null;
    }

    bool IsGivenOuterObject(IInvocationOperation call, Survey survey) =>
        call.Descendants()
            .Any(part =>
                Body.VariableOf(part) is { } held
                && (part.Type!.IsReferenceType || part.Type.IsSystem("Span"))
                && !MayChange(held, survey)
            );

    /// <summary>Whether the name of a base class's member would mean another member in the model's class.</summary>
    bool IsHidden(ISymbol member) =>
        frame.This?.Read()?.Passive == graph.This
        && source
            .Model.AndBases()
            .TakeWhile(owner => !owner.OriginalDefinition.Same(frame.Method.ContainingType.OriginalDefinition))
            .SelectMany(owner => owner.GetMembers(member.Name))
            .Any(other => !other.IsOverride);

    RefusalException Hidden(ISymbol member, IOperation at) =>
        new(
            Errors.Inaccessible,
            at.Where(),
            $"The derivatives are generated into '{source.Model.Name}', where another member hides '{member.ContainingType.Name}.{member.Name}'. Rename one of them."
        );

    /// <summary>Whether passive code may change the object that this variable holds.</summary>
    bool MayChange(ISymbol? variable, Survey? survey = null) =>
        guard.IsTrue
        || variable is ILocalSymbol
            && (
                survey is not null && Encloses(survey, variable)
                || Lookup(variable)?.Slot?.Guard == guard && IsMadeHere(variable)
            );

    /// <summary>A local that merely names an older object does not count.</summary>
    bool IsMadeHere(ISymbol local) =>
        source.DeclarationOf(local)
            is VariableDeclaratorSyntax
            {
                Initializer.Value: BaseObjectCreationExpressionSyntax
                    or ArrayCreationExpressionSyntax
                    or ImplicitArrayCreationExpressionSyntax
                    or StackAllocArrayCreationExpressionSyntax
                    or CollectionExpressionSyntax
                    or InitializerExpressionSyntax,
            };
}
