using Microsoft.CodeAnalysis.Text;

namespace QepGen.Generator.Lowering;

/// <summary>The code of one member, and how it uses its locals and parameters.</summary>
internal sealed class Body
{
    readonly Dictionary<ISymbol, List<IOperation>> writes = new(SymbolEqualityComparer.Default);
    readonly HashSet<ISymbol> captured = new(SymbolEqualityComparer.Default);

    /// <summary>For each local, the text from its first use to its last.</summary>
    readonly Dictionary<ISymbol, TextSpan> extents = new(SymbolEqualityComparer.Default);

    public Body(IOperation root)
    {
        Root = root;
        bool makesDelegateOfLocalFunction = root.Descendants()
            .OfType<IDelegateCreationOperation>()
            .SelectMany(creation => creation.Descendants())
            .Any(operation => Operations.MemberOf(operation) is IMethodSymbol { MethodKind: MethodKind.LocalFunction });
        foreach (IOperation operation in root.DescendantsAndSelf())
        {
            bool isClosure =
                operation is IAnonymousFunctionOperation or ITranslatedQueryOperation
                || makesDelegateOfLocalFunction && operation is ILocalFunctionOperation;
            if (isClosure)
                captured.UnionWith(
                    operation
                        .Descendants()
                        .Select(VariableOf)
                        .OfType<ISymbol>()
                        .Where(symbol => !Declares(operation, symbol))
                );
            if (VariableOf(operation) is { } variable)
                NoteUse(variable, operation);
        }
    }

    public IOperation Root { get; }

    /// <summary>The statements of a method, an accessor or a local function; null if it has none.</summary>
    public IBlockOperation? Block =>
        Root switch
        {
            IMethodBodyBaseOperation method => method.BlockBody ?? method.ExpressionBody,
            ILocalFunctionOperation function => function.Body,
            _ => Root as IBlockOperation,
        };

    /// <summary>The local or parameter that the operation names.</summary>
    public static ISymbol? VariableOf(IOperation operation) =>
        operation switch
        {
            ILocalReferenceOperation reference => reference.Local,
            IParameterReferenceOperation reference => reference.Parameter,
            _ => null,
        };

    public static bool Declares(IOperation operation, ISymbol symbol) =>
        symbol.Locations.FirstOrDefault() is { } location
        && location.SourceTree == operation.Syntax.SyntaxTree
        && operation.Syntax.Span.Contains(location.SourceSpan);

    /// <summary>Whether the storage that the operation names may change, as a whole or, for a struct, in part.</summary>
    public static bool IsWritten(IOperation place) =>
        place.Parent switch
        {
            ISimpleAssignmentOperation { IsRef: true } => true,
            IAssignmentOperation assignment => assignment.Target == place,
            IIncrementOrDecrementOperation => true,
            IArgumentOperation argument => argument.Parameter?.RefKind is RefKind.Ref or RefKind.Out,
            IVariableInitializerOperation { Parent: IVariableDeclaratorOperation { Symbol: var local } } =>
                local.RefKind == RefKind.Ref,
            IDeclarationExpressionOperation or ITupleOperation => IsWritten(place.Parent),
            IMemberReferenceOperation member => member.Instance == place
                && StructCopies.IsMutableStruct(place.Type)
                && IsWritten(member),
            IInlineArrayAccessOperation element => element.Instance == place && IsWritten(element),
            IInvocationOperation => StructCopies.IsMutableStruct(place.Type) && StructCopies.IsChangedInPlace(place),
            _ => false,
        };

    public bool IsCapturedAndChanged(ISymbol variable) => captured.Contains(variable) && writes.ContainsKey(variable);

    /// <summary>Whether no assignment of the variable can follow the operation, so that its value there is final.</summary>
    public bool IsSettledAt(ISymbol variable, IOperation place)
    {
        return !IsInInnerFunction(place)
            && (!writes.TryGetValue(variable, out List<IOperation>? all) || all.TrueForAll(ComesBefore));

        bool ComesBefore(IOperation write) =>
            write.Parent
                is IIncrementOrDecrementOperation
                    or ICompoundAssignmentOperation
                    or ISimpleAssignmentOperation { IsRef: false }
            && write.Parent.Syntax.Span.End <= place.Syntax.SpanStart
            && !IsInInnerFunction(write)
            && !write
                .Ancestors()
                .OfType<ILoopOperation>()
                .Any(loop => loop.Syntax.Contains(place.Syntax) && !Declares(loop.Body, variable));

        // A function may run at any time.
        bool IsInInnerFunction(IOperation code) =>
            code.Ancestors()
                .Any(outer =>
                    outer is IAnonymousFunctionOperation or ILocalFunctionOperation && !Declares(outer, variable)
                );
    }

    public bool IsUsedOutside(ISymbol variable, IOperation operation) =>
        extents.TryGetValue(variable, out TextSpan extent) && !operation.Syntax.Span.Contains(extent);

    void NoteUse(ISymbol variable, IOperation use)
    {
        if (IsWritten(use) && use is not ILocalReferenceOperation { IsDeclaration: true })
        {
            if (!writes.ContainsKey(variable))
                writes[variable] = [];
            writes[variable].Add(use);
        }

        TextSpan here = use.Syntax.Span;
        TextSpan before = extents.TryGetValue(variable, out TextSpan known) ? known : here;
        extents[variable] = TextSpan.FromBounds(Math.Min(here.Start, before.Start), Math.Max(here.End, before.End));
    }
}
