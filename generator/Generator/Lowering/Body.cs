using Microsoft.CodeAnalysis.Text;
using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>The code of one member, and how it uses its variables.</summary>
internal sealed class Body
{
    readonly HashSet<ISymbol> written = new(SymbolEqualityComparer.Default),
        captured = new(SymbolEqualityComparer.Default);
    readonly Dictionary<ISymbol, TextSpan> extents = new(SymbolEqualityComparer.Default);

    public Body(IOperation root)
    {
        Root = root;
        bool defersLocalFunctions = root.Descendants()
            .OfType<IDelegateCreationOperation>()
            .SelectMany(creation => creation.Descendants())
            .Any(operation => Operations.MemberOf(operation) is IMethodSymbol { MethodKind: MethodKind.LocalFunction });
        foreach (IOperation operation in root.DescendantsAndSelf())
        {
            if (
                operation is IAnonymousFunctionOperation or ITranslatedQueryOperation
                || defersLocalFunctions && operation is ILocalFunctionOperation
            )
                captured.UnionWith(
                    operation
                        .Descendants()
                        .Select(VariableOf)
                        .OfType<ISymbol>()
                        .Where(symbol => !Declares(operation, symbol))
                );
            if (VariableOf(operation) is not { } variable)
                continue;
            if (IsWritten(operation) && operation is not ILocalReferenceOperation { IsDeclaration: true })
                written.Add(variable);
            TextSpan here = operation.Syntax.Span,
                before = extents.TryGetValue(variable, out TextSpan known) ? known : here;
            extents[variable] = TextSpan.FromBounds(Math.Min(here.Start, before.Start), Math.Max(here.End, before.End));
        }
    }

    public IOperation Root { get; }

    public static ISymbol? VariableOf(IOperation operation) =>
        (operation as ILocalReferenceOperation)?.Local
        ?? (ISymbol?)(operation as IParameterReferenceOperation)?.Parameter;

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
            IVariableInitializerOperation { Parent: IVariableDeclaratorOperation declarator } => declarator
                .Symbol
                .RefKind == RefKind.Ref,
            IDeclarationExpressionOperation or ITupleOperation => IsWritten(place.Parent),
            IMemberReferenceOperation member => member.Instance == place
                && IsMutableStruct(place.Type)
                && IsWritten(member),
            IInlineArrayAccessOperation element => element.Instance == place && IsWritten(element),
            IInvocationOperation call => call.Instance == place
                && IsMutableStruct(place.Type)
                && !call.TargetMethod.IsReadOnly,
            _ => false,
        };

    public bool IsCapturedAndChanged(ISymbol variable) => captured.Contains(variable) && written.Contains(variable);

    public bool IsUsedOutside(ISymbol variable, IOperation operation) =>
        extents.TryGetValue(variable, out TextSpan extent) && !operation.Syntax.Span.Contains(extent);

    static bool IsMutableStruct(ITypeSymbol? type) =>
        type is { TypeKind: TypeKind.Struct, IsReadOnly: false, SpecialType: SpecialType.None }
        && !type.IsSystem("Nullable");
}
