using QepGen.Generator.Classification;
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
    StepBudget budget
)
{
    /// <summary>Of a family, the first players and the last one are checked.</summary>
    const int MostInstances = 8;

    const int MostWarnings = 20;

    /// <summary>A count that is data is taken to be at least this.</summary>
    const int LeastCount = 2;

    public List<Diagnostic> Run(AnnotatedMethod constraint)
    {
        List<Diagnostic> found = [.. IndependentRows(constraint, _ => true).Select(row => OfAll(row, constraint))];
        MethodShape shape = constraint.Lowered.Shape;
        if (shape.Of is not { } position)
            return found;

        DeclaredMethod player = model.Methods[position];
        Expr? playerIndex = constraint.Lowered.Indices.FirstOrDefault();
        foreach (int i in InstancesOf(shape))
        {
            Func<int, bool>? owns = OwnedBy(player, i);
            foreach (RowSite row in IndependentRows(constraint, IsChosen))
            {
                if (!found.Exists(earlier => earlier.Location == row.Location))
                    found.Add(OfPlayer(row, constraint, player, i));
            }

            bool? IsChosen(Expr index) => IndexAt(index, playerIndex, i) is { } known ? owns?.Invoke(known) : null;
        }
        return found;
    }

    static IEnumerable<int> InstancesOf(MethodShape shape)
    {
        int count = shape.Indices == 0 ? 1 : shape.Counts[0].Constant ?? LeastCount;
        return count == 0 ? [] : Enumerable.Range(0, Math.Min(count, MostInstances)).Union([count - 1]);
    }

    static Diagnostic OfAll(RowSite row, AnnotatedMethod constraint)
    {
        IReadOnlyList<IParameterSymbol> parameters = constraint.Declared.Symbol.Parameters;
        string x = parameters[0].Name;
        string message = constraint.Lowered.Shape.HasTwoPoints
            ? $"{row.Name} does not depend on {parameters[1].Name}, the point that is chosen, so it cannot hold the answer back: it is either met by luck or cannot be met. Read the variables that it should limit from that point, and not from {x}."
            : $"{row.Name} does not depend on {x}, so it is met everywhere or nowhere. Make it read the variables that it should limit, or remove it.";
        return Report.At(Warnings.IndependentOfY, row.Location, message);
    }

    static Diagnostic OfPlayer(RowSite row, AnnotatedMethod constraint, DeclaredMethod player, int i)
    {
        bool isFamily = constraint.Lowered.Shape.Indices > 0;
        string instance = isFamily
            ? $" for {constraint.Declared.Symbol.Parameters[1].Name} = {Literal.Integer(i)}"
            : "";
        return Report.At(
            Warnings.IndependentOfPlayer,
            row.Location,
            $"{row.Name} binds '{player.Symbol.Name}', but{instance} reads none of that player's variables, so the player can do nothing to meet it. Bind it to the player who chooses them, or remove Of to share it."
        );
    }

    IEnumerable<RowSite> IndependentRows(AnnotatedMethod constraint, Func<Expr, bool?> isChosen)
    {
        List<Row> rows = new DependenceAnalysis(constraint.Lowered, methods, isChosen, budget).Run();
        if (rows.Count > 0 && rows.TrueForAll(row => row.Dependence.ReadsY))
            return [];

        HashSet<int?> dependent = [.. rows.Where(row => row.Dependence.ReadsY).Select(row => row.Position)];
        if (dependent.Count == 0 && constraint.Lowered.Shape.FillsSpan)
            return [RowSite.Of(constraint, null, source)];

        // A write at an unknown position may reach any row.
        if (dependent.Contains(null))
            return [];
        IEnumerable<int?> positions = rows.Select(row => row.Position).Where(position => position is not null);
        return positions.Except(dependent).Take(MostWarnings).Select(row => RowSite.Of(constraint, row, source));
    }

    /// <summary>Null if the data decide it.</summary>
    Func<int, bool>? OwnedBy(DeclaredMethod player, int i)
    {
        if (player.Shape.Variables is { } own)
            return own.Contains;
        if (player.Shape.Choices.Length > 0)
            return null;
        if (player.Attribute.Named("Owns") is not string name)
            return index => index == i;
        if (model.Type.GetMembers(name) is not [IMethodSymbol method] || ReturnedRange(method) is not { } range)
            return null;

        int? start = BoundAt(range.LeftOperand, method, i);
        int? end = BoundAt(range.RightOperand, method, i);
        return start is null || end is null ? null : index => start <= index && index < end;
    }

    /// <summary>The range a..b, if that is all that the method returns.</summary>
    IRangeOperation? ReturnedRange(IMethodSymbol method)
    {
        if (method.IsOverridable() || source.BodyOf(method)?.Root is not IMethodBodyOperation body)
            return null;
        IBlockOperation? block = body.BlockBody ?? body.ExpressionBody;
        return block is { Operations: [IReturnOperation exit] } ? exit.ReturnedValue as IRangeOperation : null;
    }

    /// <summary>An end of player i's range, if it is made of i and constants by sums and products.</summary>
    static int? BoundAt(IOperation? bound, IMethodSymbol method, int i)
    {
        return bound?.WithoutConversions() switch
        {
            { ConstantValue.Value: int constant } => constant,
            IParameterReferenceOperation given when given.Parameter.ContainingSymbol.Same(method) => i,
            IBinaryOperation { OperatorKind: BinaryOperatorKind.Add } sum => At(sum.LeftOperand) + At(sum.RightOperand),
            IBinaryOperation { OperatorKind: BinaryOperatorKind.Multiply } by => At(by.LeftOperand)
                * At(by.RightOperand),
            _ => null,
        };

        int? At(IOperation operand) => BoundAt(operand, method, i);
    }

    /// <summary>An index of the point for player i; null unless it follows from i alone.</summary>
    int? IndexAt(Expr index, Expr? playerIndex, int i)
    {
        budget.Spend();
        if (index == playerIndex)
            return i;
        if (index.IsConstant)
            return (int)index.Number;
        if (index.Op is not (Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Remainder))
            return null;
        if (IndexAt(index[0], playerIndex, i) is not { } a || IndexAt(index[1], playerIndex, i) is not { } b)
            return null;
        return (int)ForwardMode.Apply(index, Dual.Of(a), Dual.Of(b), default).Number;
    }
}
