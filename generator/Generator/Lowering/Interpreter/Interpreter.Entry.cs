using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// The attributed method itself: its arguments, and what its result stands for.
internal sealed partial class Interpreter
{
    readonly List<AggregateKey> aggregatesRead = [];
    IReturnOperation? rowsReturn;

    /// <param name="declared">The method.</param>
    /// <param name="aggregate">For an aggregate, the point that it is called on.</param>
    public LoweredMethod Read(DeclaredMethod declared, AggregateKey? aggregate)
    {
        (IMethodSymbol method, _, MethodShape shape) = declared;
        Body body =
            source.BodyOf(method) is { } found && BlockOf(found) is not null
                ? found
                : throw new RefusalException(
                    Errors.UnreadableCall,
                    method.Locations[0],
                    $"'{method.Name}' has no body to differentiate. Give it one."
                );
        IOperation root = body.Root;
        frame = new Frame(0, method, null) { Body = body };
        if (method.ReturnType.SpecialType == SpecialType.System_Boolean)
            rowsReturn = OnlyReturn(BlockOf(body)!, method);

        ITypeSymbol real = source.Compilation.GetSpecialType(SpecialType.System_Double);
        Expr size = CountOf(context.Model.Size);
        bool firstIsX = shape.HasTwoPoints || shape.Role == Role.Operator || aggregate is { OnX: true };
        List<Value> arguments = [new View(firstIsX ? Storage.X : Storage.Y, real, graph.Integer(0), [size])];
        if (shape.HasTwoPoints)
            arguments.Add(new View(Storage.Y, real, graph.Integer(0), [size]));
        Expr[] indices =
        [
            .. method
                .Parameters.Skip(arguments.Count)
                .Take(shape.Indices)
                .Select(index => graph.Variable(ExprType.Integer, isActive: false, index.Name)),
        ];
        arguments.AddRange(indices.Select(index => new Scalar(index)));
        View? span = shape.FillsSpan ? NewBuffer(real, [CountOf(shape.Counts[0])], root) : null;
        if (span is not null)
            arguments.Add(span);

        Value? result = Inline(
            method,
            method.IsStatic ? null : Temporary(new Scalar(graph.This)),
            [.. arguments.Select(Temporary)],
            root
        );
        if (span is not null)
        {
            Block.Add(new(StatementKind.OutputAll, [], [span.Offset, span.Length]) { IsEquality = shape.Equality });
        }
        else if (rowsReturn is null)
        {
            Expr value = result is null ? graph.Real(0) : OnNodes(ScalarOf(result, root));
            Block.Add(
                new(StatementKind.Output, [], [shape.Maximize ? graph.Negate(value) : value])
                {
                    IsEquality = shape.Equality,
                }
            );
        }
        return new LoweredMethod(shape, indices, Block)
        {
            Aggregate = aggregate,
            ChangesObjects = changesObjects,
            Reads = [.. aggregatesRead.Distinct()],
        };
    }

    Expr CountOf(Count count) =>
        count.Constant is { } constant ? graph.Integer(constant)
        : count == context.Model.Size ? graph.Size
        : Data(ExprType.Integer, count.Code);

    static IReturnOperation OnlyReturn(IBlockOperation block, IMethodSymbol method)
    {
        IOperation[] leaving = [.. block.Operations.Where(statement => statement.CanBeLeft())];
        return leaving is [IReturnOperation only]
            ? only
            : throw new RefusalException(
                Errors.BadComparison,
                leaving.FirstOrDefault()?.Where() ?? method.Locations[0],
                $"A bool constraint has one return, at its end, so that its rows are the same at every point. Work out the sides first and then compare them, or return a double that must be <= 0."
            );
    }

    void EmitRows(IOperation condition)
    {
        using Level level = Enter(condition);
        if (condition is IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd } both)
        {
            EmitRows(both.LeftOperand);
            EmitRows(both.RightOperand);
            return;
        }

        if (
            condition
                is not IBinaryOperation
                {
                    OperatorKind: BinaryOperatorKind.LessThanOrEqual
                        or BinaryOperatorKind.GreaterThanOrEqual
                        or BinaryOperatorKind.Equals
                } comparison
            || Types.Primitive(comparison.LeftOperand.Type) != ExprType.Real
        )
        {
            string advice = (condition as IBinaryOperation)?.OperatorKind switch
            {
                BinaryOperatorKind.LessThan or BinaryOperatorKind.GreaterThan =>
                    "A strict comparison leaves out the boundary, where answers lie. Write <= or >=.",
                BinaryOperatorKind.NotEquals =>
                    "'!=' leaves out a boundary and binds nothing else. Choose a side, with <= or >=.",
                BinaryOperatorKind.ConditionalOr or BinaryOperatorKind.Or =>
                    "'||' splits the feasible set in two. Solve each case as a model of its own.",
                _ => "Compare doubles with <=, >= or ==, and join the comparisons with &&.",
            };
            throw new RefusalException(
                Errors.BadComparison,
                condition.Where(),
                $"{condition.Quoted()} cannot be a constraint. {advice}"
            );
        }

        Expr left = Number(comparison.LeftOperand),
            right = Number(comparison.RightOperand);
        Expr row =
            comparison.OperatorKind == BinaryOperatorKind.GreaterThanOrEqual
                ? graph.Subtract(right, left)
                : graph.Subtract(left, right);
        if (!row.IsActive)
            throw new RefusalException(
                Errors.BadComparison,
                condition.Where(),
                $"{condition.Quoted()} does not depend on the point, so it cannot be a row. Check the data before solving, or leave the row out with a count."
            );
        Block.Add(
            new(StatementKind.Output, [], [OnNodes(row)])
            {
                IsEquality = comparison.OperatorKind == BinaryOperatorKind.Equals,
            }
        );
    }
}
