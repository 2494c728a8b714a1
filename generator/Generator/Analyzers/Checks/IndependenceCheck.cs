using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>Warns of a row that is proved not to read what is chosen: y, or the variables of the player whom it binds.</summary>
internal sealed class IndependenceCheck(
    DeclaredModel model,
    IReadOnlyList<LoweredMethod> methods,
    SourceIndex source,
    Budget budget
)
{
    const int MostInstances = 8,
        MostRows = 20;

    public List<Diagnostic> Run(MethodReading constraint)
    {
        MethodShape shape = constraint.Lowered.Shape;
        string x = constraint.Declared.Symbol.Parameters[0].Name;
        List<Diagnostic> found =
        [
            .. IdleRows(constraint, _ => true)
                .Select(row =>
                    Report.At(
                        Warnings.IndependentOfY,
                        row.Location,
                        shape.HasTwoPoints
                            ? $"{row.Name} does not depend on {constraint.Declared.Symbol.Parameters[1].Name}, the point that is chosen, so it cannot hold the answer back: it is either met by luck or cannot be met. Read the variables that it should limit from that point, and not from {x}."
                            : $"{row.Name} does not depend on {x}, so it is met everywhere or nowhere. Make it read the variables that it should limit, or remove it."
                    )
                ),
        ];
        if (shape.Of is not { } position)
            return found;

        // A count that is data is taken to be at least 2.
        DeclaredMethod player = model.Methods[position];
        int count = shape.Indices == 0 ? 1 : shape.Counts[0].Constant ?? 2;
        foreach (int i in Enumerable.Range(0, Math.Min(count, MostInstances)).Union(count > 0 ? [count - 1] : []))
        {
            Func<int, bool>? owns = OwnedBy(player, i);
            string instance =
                shape.Indices == 0
                    ? ""
                    : FormattableString.Invariant($" for {constraint.Declared.Symbol.Parameters[1].Name} = {i}");
            found.AddRange(
                IdleRows(constraint, index =>
                        IndexAt(index, constraint.Lowered.Indices.FirstOrDefault(), i) is { } known
                            ? owns?.Invoke(known)
                            : null
                    )
                    .Where(row => !found.Any(earlier => earlier.Location == row.Location))
                    .Select(row =>
                        Report.At(
                            Warnings.IndependentOfPlayer,
                            row.Location,
                            $"{row.Name} binds '{player.Symbol.Name}', but{instance} reads none of that player's variables, so the player can do nothing to meet it. Bind it to the player who chooses them, or remove Of to share it."
                        )
                    )
            );
        }
        return found;
    }

    IEnumerable<RowSite> IdleRows(MethodReading constraint, Func<Expr, bool?> isChosen)
    {
        List<Row> rows = new DependenceReader(constraint.Lowered, methods, isChosen, budget).Read();
        HashSet<int?> busy = [.. rows.Where(row => row.Dependence.ReadsY).Select(row => row.Position)];
        IEnumerable<int?> idle =
            busy.Count == 0 && constraint.Lowered.Shape.FillsSpan ? [null]
            : busy.Contains(null) ? []
            : rows.Select(row => row.Position).Where(position => position is not null).Except(busy);
        return idle.Take(MostRows).Select(position => RowSite.Of(constraint, position, source));
    }

    /// <summary>Null if the data decide it.</summary>
    Func<int, bool>? OwnedBy(DeclaredMethod player, int i)
    {
        if (player.Shape.Variables is { } own)
            return own.Contains;
        if (player.Attribute.Named("Owns") is not string name)
            return index => index == i;
        if (
            model.Type.GetMembers(name) is not [IMethodSymbol method]
            || method.IsOverridable()
            || source.BodyOf(method)?.Root is not IMethodBodyOperation body
            || (body.BlockBody ?? body.ExpressionBody)
                is not { Operations: [IReturnOperation { ReturnedValue: IRangeOperation range }] }
        )
        {
            return null;
        }
        return Number(range.LeftOperand) is { } start && Number(range.RightOperand) is { } end
            ? index => start <= index && index < end
            : null;

        int? Number(IOperation? operation) =>
            operation?.WithoutConversions() switch
            {
                { ConstantValue.Value: int constant } => constant,
                IParameterReferenceOperation given when given.Parameter.ContainingSymbol.Same(method) => i,
                IBinaryOperation { OperatorKind: BinaryOperatorKind.Add } sum => Number(sum.LeftOperand)
                    + Number(sum.RightOperand),
                IBinaryOperation { OperatorKind: BinaryOperatorKind.Multiply } product => Number(product.LeftOperand)
                    * Number(product.RightOperand),
                _ => null,
            };
    }

    /// <summary>Null unless it follows from the first index alone.</summary>
    int? IndexAt(Expr index, Expr? first, int i)
    {
        budget.Spend();
        if (index == first)
            return i;
        if (index.IsConstant)
            return (int)index.Number;
        return
            index is { Op: Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Remainder }
            && IndexAt(index[0], first, i) is { } a
            && IndexAt(index[1], first, i) is { } b
            ? (int)Jet.Apply(index, Jet.Of(a), Jet.Of(b), default).Number
            : null;
    }
}
