using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers the attributed method itself: it supplies the arguments, and makes outputs of the result.</summary>
internal sealed class EntryLowerer(MethodPass pass) : Lowerer(pass)
{
    /// <summary>The return statement of a bool constraint, whose comparisons are its rows.</summary>
    public IReturnOperation? ReturnOfRows { get; private set; }

    /// <param name="declared">The method.</param>
    /// <param name="aggregate">For an aggregate, the point that it is called on.</param>
    public LoweredMethod LowerMethod(DeclaredMethod declared, AggregateKey? aggregate)
    {
        IMethodSymbol method = declared.Symbol;
        MethodShape shape = declared.Shape;
        if (Source.BodyOf(method) is not { Block: { } block } body)
            throw new DiagnosticException(
                Errors.UnreadableCall,
                method.Locations[0],
                $"'{method.Name}' has no body to differentiate. Give it one."
            );
        if (Context.State.FindRunningCounter(method) is { } counter)
            throw counter;

        Bindings.Frame.Body = body;
        if (method.ReturnType.SpecialType == SpecialType.System_Boolean)
            ReturnOfRows = OnlyReturn(block, method);

        ITypeSymbol real = Source.Compilation.GetSpecialType(SpecialType.System_Double);
        List<Value> arguments = Points(shape, aggregate, real);
        Expr[] indices =
        [
            .. method
                .Parameters.Skip(arguments.Count)
                .Take(shape.Indices)
                .Select(index => Graph.Variable(ExprType.Integer, isActive: false, index.Name)),
        ];
        arguments.AddRange(indices.Select(index => new Scalar(index)));
        View? outputs = shape.FillsSpan ? Pass.Scratch.Allocate(real, [Ir.ValueOf(shape.Counts[0])], body.Root) : null;
        if (outputs is not null)
            arguments.Add(outputs);

        LValue? receiver = method.IsStatic ? null : LValue.Temporary(new Scalar(Graph.This));
        Value? result = Pass.Inliner.Inline(method, receiver, [.. arguments.Select(LValue.Temporary)], body.Root);
        if (outputs is not null)
        {
            EmitOutput(StatementKind.OutputAll, shape.Equality, outputs.Offset, outputs.Length);
        }
        else if (ReturnOfRows is null)
        {
            Expr value = result is null ? Graph.Real(0) : Pass.Nodes.OnNodes(result.AsScalar(body.Root));
            EmitOutput(StatementKind.Output, shape.Equality, shape.Maximize ? Graph.Negate(value) : value);
        }

        return new LoweredMethod(shape, indices, Ir.Block)
        {
            Aggregate = aggregate,
            ChangesObjects = Ir.ChangesObjects,
            Reads = [.. Pass.AggregatesRead.Distinct()],
        };
    }

    /// <summary>Emits a row g ≤ 0 or h = 0 for each comparison of a conjunction.</summary>
    public void LowerRows(IOperation condition)
    {
        using LoweringContext.Nesting nesting = Context.Enter(condition);
        if (condition is IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd } both)
        {
            LowerRows(both.LeftOperand);
            LowerRows(both.RightOperand);
            return;
        }

        if (condition is not IBinaryOperation comparison || !IsRow(comparison))
            throw NotARow(condition);

        Expr left = LowerScalar(comparison.LeftOperand);
        Expr right = LowerScalar(comparison.RightOperand);
        Expr row =
            comparison.OperatorKind == BinaryOperatorKind.GreaterThanOrEqual
                ? Graph.Subtract(right, left)
                : Graph.Subtract(left, right);
        if (!row.IsActive)
            throw new DiagnosticException(
                Errors.BadComparison,
                condition.Where(),
                $"{condition.Quoted()} does not depend on the point, so it cannot be a row. Check the data before solving, or leave the row out with a count."
            );

        EmitOutput(
            StatementKind.Output,
            isEquality: comparison.OperatorKind == BinaryOperatorKind.Equals,
            Pass.Nodes.OnNodes(row)
        );
    }

    /// <summary>The method's points. An operator takes x, a method with two points x and y, and any other y.</summary>
    List<Value> Points(MethodShape shape, AggregateKey? aggregate, ITypeSymbol real)
    {
        Expr size = Ir.VariableCount;
        var x = new View(Storage.X, real, Graph.Integer(0), [size]);
        View y = x with { Storage = Storage.Y };
        if (shape.HasTwoPoints)
            return [x, y];
        return shape.Role == Role.Operator || aggregate is { OnX: true } ? [x] : [y];
    }

    void EmitOutput(StatementKind kind, bool isEquality, params Expr[] operands) =>
        Ir.Block.Add(new Statement(kind, [], operands) { IsEquality = isEquality });

    bool IsRow(IBinaryOperation comparison) =>
        comparison.OperatorKind
            is BinaryOperatorKind.LessThanOrEqual
                or BinaryOperatorKind.GreaterThanOrEqual
                or BinaryOperatorKind.Equals
        && Types.IsReal(comparison.LeftOperand.Type);

    static DiagnosticException NotARow(IOperation condition)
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
        return new(Errors.BadComparison, condition.Where(), $"{condition.Quoted()} cannot be a constraint. {advice}");
    }

    static IReturnOperation OnlyReturn(IBlockOperation block, IMethodSymbol method)
    {
        IOperation[] exits = [.. block.Operations.Where(statement => statement.CanBeLeft())];
        if (exits is [IReturnOperation only])
            return only;

        throw new DiagnosticException(
            Errors.BadComparison,
            exits.FirstOrDefault()?.Where() ?? method.Locations[0],
            $"A bool constraint has one return, at its end, so that its rows are the same at every point. Work out the sides first and then compare them, or return a double that must be <= 0."
        );
    }
}
