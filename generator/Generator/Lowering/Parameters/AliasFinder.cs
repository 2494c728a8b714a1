using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>Finds the other members through which code might read a parameter's array. Only the running model can tell whether they hold it.</summary>
internal sealed class AliasFinder(SourceIndex source, ISymbol parameter)
{
    // A recursive helper would make paths without end.
    const int MostHandovers = 5,
        MostPaths = 64;

    // What each local and parameter may stand for; under a method, what its 'this' may.
    readonly Dictionary<ISymbol, HashSet<Path>> held = new(SymbolEqualityComparer.Default);

    /// <summary>An expression for the name of the first that does, or for null; or null if there is none to ask.</summary>
    public string? Expression(IEnumerable<IMethodSymbol> roots)
    {
        if (parameter.ValueType().IsDouble())
            return null;

        // What is reached through the parameter's own getter alone is the parameter.
        IEnumerable<IMethodSymbol> reached = source.Reachable(roots, avoided: parameter);
        (IMethodSymbol Method, IOperation Operation)[] code =
        [
            .. reached.SelectMany(method => source.OperationsOf(method).Select(operation => (method, operation))),
        ];
        for (int round = 0; round < MostHandovers; round++)
        {
            foreach ((IMethodSymbol method, IOperation operation) in code)
                NoteHandover(operation, method);
        }
        string[] paths =
        [
            .. code.Where(read => MayReadElements(read.Operation))
                .SelectMany(read => PathsOf(read.Operation, read.Method))
                .Select(path => path.Code)
                .Distinct()
                .OrderBy(path => path, StringComparer.Ordinal),
        ];
        return paths.Length == 0
            ? null
            : string.Concat(
                paths.Select(path =>
                    $"(object){parameter.Access()} == (object?){path} ? {Literals.Text(Plain(path))} : "
                )
            ) + "null";
    }

    static string Plain(string path) =>
        path.Replace("this.", "").Replace("global::", "").Replace("?", "").Replace("@", "");

    // Whether the model, looking the name up on that type, gets this member.
    bool Names(ITypeSymbol type, ISymbol member) =>
        type is ITypeParameterSymbol generic
            ? generic.ConstraintTypes.Any(constraint => Names(constraint, member))
            : (type as INamedTypeSymbol).AndBases().SelectMany(owner => owner.GetMembers(member.Name)).FirstOrDefault()
                is { } found
                && found.OriginalDefinition.Same(member.OriginalDefinition)
                && source.Compilation.IsSymbolAccessibleWithin(found, source.Model, throughType: type);

    void NoteHandover(IOperation operation, IMethodSymbol method)
    {
        (ISymbol? holder, IOperation? value) = operation switch
        {
            IVariableDeclaratorOperation declarator => (declarator.Symbol, declarator.Initializer?.Value),
            ISimpleAssignmentOperation { Target: ILocalReferenceOperation target } assignment => (
                target.Local,
                assignment.Value
            ),
            IArgumentOperation argument => (argument.Parameter, argument.Value),
            IInvocationOperation call => (call.TargetMethod, call.Instance),
            IPropertyReferenceOperation read => ((ISymbol?)read.Property.GetMethod, read.Instance),
            _ => (null, null),
        };
        if (holder is null || value is null)
            return;
        if (!held.TryGetValue(holder.OriginalDefinition, out HashSet<Path>? paths))
            held[holder.OriginalDefinition] = paths = [];
        paths.UnionWith(PathsOf(value, method).Take(MostPaths - paths.Count).ToArray());
    }

    bool MayReadElements(IOperation read) =>
        read
            is (
                    IMemberReferenceOperation
                    or IParameterReferenceOperation
                    {
                        Parameter.ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor }
                    }
                )
                and { Type: { IsReferenceType: true } type }
        && !Operations.MemberOf(read).Same(parameter)
        && source.Compilation.ClassifyCommonConversion(parameter.ValueType()!, type)
            is { IsImplicit: true, IsUserDefined: false }
        && !IsOnlyTested(read);

    static bool IsOnlyTested(IOperation read) =>
        read.Parent switch
        {
            IConversionOperation { OperatorMethod: null } conversion => IsOnlyTested(conversion),
            IArgumentOperation { Parent: IInvocationOperation call } => call.TargetMethod.ContainingType.IsSystem(
                "ArgumentNullException"
            ),
            INameOfOperation
            or IBinaryOperation { OperatorMethod: null }
            or IIsPatternOperation
            {
                Pattern: IConstantPatternOperation or INegatedPatternOperation { Pattern: IConstantPatternOperation }
            } => true,
            var user => user is not null
                && Operations.MemberOf(user) is { Name: "Length" or "LongLength" or "Count" or "GetLength" },
        };

    IEnumerable<Path> PathsOf(IOperation read, IMethodSymbol method) =>
        read.WithoutConversions() switch
        {
            IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } self => source
                .Model.AndBases()
                .Any(owner => owner.Same(self.Type))
                ? [new("this", source.Model)]
                : Held(method),
            IParameterReferenceOperation { Parameter: { ContainingSymbol: IMethodSymbol owner } captured }
                when FieldLayout.IsPrimary(owner) => owner.ContainingType.Same(source.Model)
                ? [new(Symbols.Escaped(captured.Name), captured.Type)]
                : [],
            IParameterReferenceOperation given => Held(given.Parameter),
            ILocalReferenceOperation local => Held(local.Local),
            IConditionalAccessInstanceOperation tested => PathsOf(Tested(tested), method),
            IMemberReferenceOperation { Member: var member }
                when !FieldLayout.IsStored(member, writing: false)
                    || !source.CanReach(member)
                    || member is IPropertySymbol { IsIndexer: true } => [],
            IMemberReferenceOperation { Instance: null, Member: var member } => member.ContainingType.IsGenericType
                ? []
                : [new(member.Access(), member.ValueType()!)],
            IMemberReferenceOperation { Instance: { } instance, Member: var member } => PathsOf(instance, method)
                .Where(path => Names(path.Holder, member))
                .Select(path => new Path(
                    $"{path.Code}{(path.MayBeNull ? "?." : ".")}{Symbols.Escaped(member.Name)}",
                    member.ValueType()!
                )),
            _ => [],
        };

    HashSet<Path> Held(ISymbol holder) =>
        held.TryGetValue(holder.OriginalDefinition, out HashSet<Path>? paths) ? paths : [];

    // The a of a?.b.
    static IOperation Tested(IOperation inner) =>
        inner.Parent is IConditionalAccessOperation access && access.WhenNotNull == inner
            ? access.Operation
            : Tested(inner.Parent!);

    /// <summary>A chain of stored members from the model, which can be read at any time.</summary>
    sealed record Path(string Code, ITypeSymbol Type)
    {
        public bool MayBeNull => Code != "this" && (!Type.IsValueType || Type.IsSystem("Nullable"));

        /// <summary>The type whose members follow.</summary>
        public ITypeSymbol Holder =>
            Type.IsSystem("Nullable") && Type is INamedTypeSymbol { TypeArguments: [var inner] } ? inner : Type;
    }
}
