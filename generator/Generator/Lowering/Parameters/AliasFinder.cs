using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Finds the other ways in which code might read a parameter's array, where it would not be followed. Only the running
/// model can tell whether they lead to that array.
/// </summary>
/// <param name="source">The code.</param>
/// <param name="parameter">The parameter.</param>
/// <param name="twin">Its twin, if it has one. Each object in it that holds numbers then counts as its array.</param>
internal sealed class AliasFinder(SourceIndex source, ISymbol parameter, Twin? twin)
{
    /// <summary>How many assignments and calls an object is followed through. A recursive helper would never end.</summary>
    const int MostHandovers = 5;

    const int MostPaths = 64;

    /// <summary>What each local and parameter may stand for; under a method, what its <c>this</c> may.</summary>
    readonly Dictionary<ISymbol, HashSet<Path>> held = new(SymbolEqualityComparer.Default);

    /// <summary>C# for the name of the first alias that the methods read, or for null. It is null if there can be none.</summary>
    /// <param name="methods">The methods.</param>
    /// <param name="keyHolders">The code and the name of each object from which they are given keys.</param>
    public string? Expression(IEnumerable<IMethodSymbol> methods, IEnumerable<(string Code, string Name)> keyHolders)
    {
        if (parameter.ValueType().IsDouble())
            return null;

        // What is reached through the parameter's own getter alone is the parameter.
        (IMethodSymbol Method, IOperation Operation)[] code =
        [
            .. source
                .Reachable(methods, avoided: parameter)
                .SelectMany(method => source.OperationsOf(method).Select(operation => (method, operation))),
        ];
        for (int round = 0; round < MostHandovers; round++)
        {
            foreach ((IMethodSymbol method, IOperation operation) in code)
                NoteHandover(operation, method);
        }

        string[] tests =
        [
            .. code.SelectMany(use => TestsOf(use.Operation, use.Method))
                .Concat(keyHolders.Select(holder => Search(holder.Code, holder.Name)))
                .Distinct()
                .OrderBy(test => test, StringComparer.Ordinal),
        ];
        return tests.Length == 0 ? null : string.Concat(tests) + "null";
    }

    /// <summary>For each way in which the operation may come to the array, the text "condition ? name : ".</summary>
    IEnumerable<string> TestsOf(IOperation use, IMethodSymbol method)
    {
        if (MayReadElements(use))
        {
            foreach (Path path in PathsOf(use, method))
                yield return TestOf(path, use);
        }

        string? member = (Operations.MemberOf(use) ?? Body.VariableOf(use))?.Name;
        foreach (Path holder in OpaqueHolders(use, method))
            yield return Search(holder.Code, $"{holder.Code}.{member}");
    }

    /// <summary>Where a path goes on through a stored member, that is tested in its turn. Any other use may reach all that it holds.</summary>
    string TestOf(Path path, IOperation use)
    {
        if (twin is null)
            return $"(object){parameter.Access()} == (object?){path.Code} ? {NameOf(path.Code)} : ";
        bool goesOn =
            use.Parent is IMemberReferenceOperation { Member: var next }
            && IsStored(next)
            && source.DeclarationOf(next) is not null;
        return goesOn ? $"{twin.Holder}.Holds({path.Code}) ? {NameOf(path.Code)} : " : Search(path.Code, path.Code);
    }

    string Search(string holder, string name) =>
        $"global::QepGen.Generated.SharedArray.IsHeldBy({holder}, {twin?.Holder ?? parameter.Access()}, this) ? {NameOf(name)} : ";

    /// <summary>A chain as the user would write it, as a string literal.</summary>
    static string NameOf(string code) =>
        Literals.Text(code.Replace("this.", "").Replace("global::", "").Replace("?", "").Replace("@", ""));

    /// <summary>The objects that the operation reads in a way that generated code cannot repeat, and that must be searched.</summary>
    IEnumerable<Path> OpaqueHolders(IOperation use, IMethodSymbol method)
    {
        if (
            use is IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol owner }
            && FieldLayout.IsPrimary(owner)
        )
            return MayReadElements(use) && !owner.ContainingType.Same(source.Model) ? Held(method) : [];
        if (Operations.MemberOf(use) is not { } member)
            return [];

        bool isHiddenField = MayReadElements(use) && IsStored(member) && !source.CanReach(member);
        bool mayDependOnElements =
            use.Type?.SpecialType
            is not (SpecialType.System_Int32 or SpecialType.System_Boolean or SpecialType.System_String);
        bool isLibraryCode =
            mayDependOnElements && !IsStored(member) && (IsOfUsersLibrary(member) || IsDispatchedInProject(member));
        if (!isHiddenField && !isLibraryCode)
            return [];

        IEnumerable<IOperation> operands = use.ChildOperations.Select(child =>
            (child as IArgumentOperation)?.Value ?? child
        );
        return operands
            .SelectMany(operand => PathsOf(operand, method))
            .Where(path => !path.Type.IsUnmanagedType && !path.Type.ElementType().IsDouble());
    }

    /// <summary>Which fields such a member reads depends on the type of its object.</summary>
    bool IsDispatchedInProject(ISymbol member) => member.IsOverridable() && source.DeclarationOf(member) is not null;

    bool IsOfUsersLibrary(ISymbol member) =>
        member.ContainingAssembly is { } assembly
        && !assembly.Same(source.Compilation.Assembly)
        && assembly.Name != "QepGen"
        && member.ContainingNamespace.ToDisplayString().Split('.')[0] != "System";

    /// <summary>In metadata, an automatic property is known by the attribute on its getter.</summary>
    static bool IsStored(ISymbol member) =>
        FieldLayout.IsStored(member, writing: false)
        || member is IPropertySymbol { GetMethod: { } getter }
            && !member.IsOverridable()
            && getter.HasAttribute("CompilerGeneratedAttribute");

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

        HashSet<Path> paths = Held(holder);
        paths.UnionWith([.. PathsOf(value, method).Take(MostPaths - paths.Count)]);
        held[holder.OriginalDefinition] = paths;
    }

    bool MayReadElements(IOperation read)
    {
        bool isMember =
            read
            is IMemberReferenceOperation
                or IParameterReferenceOperation
                {
                    Parameter.ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor }
                };
        if (!isMember || read.Type is not { IsReferenceType: true } type || Operations.MemberOf(read).Same(parameter))
            return false;

        bool mayBeArray =
            twin is not null && type.SpecialType != SpecialType.System_String
            || source.Compilation.ClassifyCommonConversion(parameter.ValueType()!, type)
                is { IsImplicit: true, IsUserDefined: false };
        return mayBeArray && !IsOnlyTested(read);
    }

    /// <summary>Whether no more is asked of an array than its length or its identity.</summary>
    static bool IsOnlyTested(IOperation read) =>
        read.Parent switch
        {
            null => false,
            IConversionOperation { OperatorMethod: null } conversion => IsOnlyTested(conversion),
            IArgumentOperation { Parent: IInvocationOperation call } => call.TargetMethod.ContainingType.IsSystem(
                "ArgumentNullException"
            ),
            INameOfOperation or IBinaryOperation { OperatorMethod: null } => true,
            IIsPatternOperation test => test.Pattern
                is IConstantPatternOperation
                    or INegatedPatternOperation { Pattern: IConstantPatternOperation },
            var user => Operations.MemberOf(user)?.Name is "Length" or "LongLength" or "Count" or "GetLength",
        };

    IEnumerable<Path> PathsOf(IOperation read, IMethodSymbol method) =>
        read.WithoutConversions() switch
        {
            var self when self.IsThis() => source.Model.AndBases().Any(self.Type.Same)
                ? [new Path("this", source.Model)]
                : Held(method),
            IParameterReferenceOperation { Parameter: { ContainingSymbol: IMethodSymbol owner } captured }
                when FieldLayout.IsPrimary(owner) => owner.ContainingType.Same(source.Model)
                ? [new Path(Symbols.Escaped(captured.Name), captured.Type)]
                : [],
            IParameterReferenceOperation given => Held(given.Parameter),
            ILocalReferenceOperation local => Held(local.Local),
            IConditionalAccessInstanceOperation instance => PathsOf(TestedForNull(instance), method),
            IMemberReferenceOperation reference => PathsOfMember(reference, method),
            _ => [],
        };

    IEnumerable<Path> PathsOfMember(IMemberReferenceOperation reference, IMethodSymbol method)
    {
        ISymbol member = reference.Member;

        // What is reached through a parameter of the user's own type is followed.
        if (twin is not null && member.OriginalDefinition.Same(parameter.OriginalDefinition))
            return [];
        if (!IsStored(member) || !source.CanReach(member) || member is IPropertySymbol { IsIndexer: true })
            return [];
        if (reference.Instance is null)
            return member.ContainingType.IsGenericType ? [] : [new Path(member.Access(), member.ValueType()!)];
        return PathsOf(reference.Instance, method)
            .Where(path => LookupFinds(path.Holder, member))
            .Select(path => path.To(member));
    }

    /// <summary>Whether the model, looking the member's name up on that type, gets this member.</summary>
    bool LookupFinds(ITypeSymbol type, ISymbol member)
    {
        if (type is ITypeParameterSymbol generic)
            return generic.ConstraintTypes.Any(constraint => LookupFinds(constraint, member));

        ISymbol? found = (type as INamedTypeSymbol)
            .AndBases()
            .SelectMany(owner => owner.GetMembers(member.Name))
            .FirstOrDefault();
        return found is not null
            && found.OriginalDefinition.Same(member.OriginalDefinition)
            && source.Compilation.IsSymbolAccessibleWithin(found, source.Model, throughType: type);
    }

    HashSet<Path> Held(ISymbol holder) =>
        held.TryGetValue(holder.OriginalDefinition, out HashSet<Path>? paths) ? paths : [];

    /// <summary>The <c>a</c> of <c>a?.b</c>.</summary>
    static IOperation TestedForNull(IOperation inner) =>
        inner.Parent is IConditionalAccessOperation access && access.WhenNotNull == inner
            ? access.Operation
            : TestedForNull(inner.Parent!);

    /// <summary>A chain of stored members from the model, which can be read at any time.</summary>
    sealed record Path(string Code, ITypeSymbol Type)
    {
        /// <summary>The type whose members follow.</summary>
        public ITypeSymbol Holder =>
            Type.IsSystem("Nullable") && Type is INamedTypeSymbol { TypeArguments: [var inner] } ? inner : Type;

        public Path To(ISymbol member)
        {
            bool mayBeNull = Code != "this" && (!Type.IsValueType || Type.IsSystem("Nullable"));
            return new Path($"{Code}{(mayBeNull ? "?." : ".")}{Symbols.Escaped(member.Name)}", member.ValueType()!);
        }
    }
}
