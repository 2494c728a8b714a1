using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Finds the comparisons that a bool constraint or condition returns, through its bool helpers and its branches on data.</summary>
internal sealed class RowLowerer(MethodPass pass) : Lowerer(pass)
{
    /// <summary>The calls under way whose results are rows, each with the frame that it is made from.</summary>
    readonly HashSet<(IOperation? Call, Frame? Caller)> callsOfRows = [];

    int returns;

    /// <summary>Takes the rows; null unless the attributed method returns a bool.</summary>
    public IRowSink? Sink { get; set; }

    /// <summary>Runs the lowering of a call, and says whether it came upon code that returns rows.</summary>
    public bool InCall(IOperation call, Action lower)
    {
        int before = returns;
        (IOperation, Frame) open = (call, Bindings.Frame);
        callsOfRows.Add(open);
        lower();
        callsOfRows.Remove(open);
        return returns > before;
    }

    /// <summary>False if it is an ordinary return. Otherwise only its jump is left to do.</summary>
    public bool TryLowerReturn(IReturnOperation exit)
    {
        Frame frame = Bindings.Frame;
        if (!callsOfRows.Contains((frame.CallSite, frame.Caller)) || !frame.Method.ReturnType.IsBool())
            return false;
        if (Ir.IsPredicated)
            throw new DiagnosticException(
                Errors.BadComparison,
                exit.Where(),
                $"This return depends on the point, but the rows of a bool constraint must be the same at every point. Work out the sides first and then compare them, or return a double that must be <= 0."
            );

        returns++;
        LowerRows(exit.ReturnedValue!);
        frame.Result!.Write(new Scalar(Graph.True), exit);
        return true;
    }

    void LowerRows(IOperation condition)
    {
        using LoweringContext.Nesting nesting = Context.Enter(condition);
        switch (condition)
        {
            case { ConstantValue: { HasValue: true, Value: true } } when Sink!.HasSeveralRows:
                break;
            case IConversionOperation { Operand: IThrowOperation }:
                Pass.Expressions.LowerCondition(condition);
                break;
            case IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd } both when Sink!.HasSeveralRows:
                LowerRows(both.LeftOperand);
                LowerRows(both.RightOperand);
                break;
            case IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalOr } either:
                LowerEither(either);
                break;
            case IConditionalOperation { WhenFalse: { } otherwise } choice:
                Expr test = Switch(choice.Condition, choice);
                Pass.Branches.Branch(test, choice, () => LowerRows(choice.WhenTrue), () => LowerRows(otherwise));
                break;
            case ISwitchExpressionOperation choice:
                Pass.Patterns.LowerSwitch(choice, arm => LowerArm(arm, choice));
                break;
            case IBinaryOperation comparison when Types.IsReal(comparison.LeftOperand.Type):
                LowerComparison(comparison);
                break;
            case ITupleBinaryOperation { OperatorKind: BinaryOperatorKind.Equals } tuples:
                LowerEquality(tuples.LeftOperand, tuples.RightOperand, tuples);
                break;
            case IBinaryOperation { OperatorKind: BinaryOperatorKind.Equals } equality when IsFieldwise(equality):
                LowerEquality(equality.LeftOperand, equality.RightOperand, equality);
                break;
            default:
                LowerHelper(condition);
                break;
        }
    }

    /// <summary>The side that is data switches the other off where it holds.</summary>
    void LowerEither(IBinaryOperation either)
    {
        bool isRightData = Pass.Activity.IsPassive(either.RightOperand) && !Pass.Activity.IsPassive(either.LeftOperand);
        IOperation rows = isRightData ? either.LeftOperand : either.RightOperand;
        Expr isOff = Switch(isRightData ? either.RightOperand : either.LeftOperand, either);
        if (!Sink!.HasSeveralRows)
            throw NotARow(either);
        Pass.Branches.Branch(Graph.Not(isOff), either, () => LowerRows(rows));
    }

    Scalar LowerArm(IOperation arm, IOperation choice)
    {
        if (Ir.IsPredicated)
            throw NotARow(choice);
        LowerRows(arm);
        return new Scalar(Graph.True);
    }

    Expr Switch(IOperation test, IOperation whole)
    {
        Expr value = Pass.Expressions.LowerCondition(test);
        return value.IsActive ? throw NotARow(whole) : value;
    }

    void LowerComparison(IBinaryOperation comparison)
    {
        BinaryOperatorKind kind = comparison.OperatorKind;
        if (
            kind
            is not (
                BinaryOperatorKind.LessThanOrEqual
                or BinaryOperatorKind.GreaterThanOrEqual
                or BinaryOperatorKind.Equals
            )
        )
            throw NotARow(comparison);

        Expr left = LowerScalar(comparison.LeftOperand);
        Expr right = LowerScalar(comparison.RightOperand);
        if (!left.IsActive && !right.IsActive)
            throw OnlyData(comparison);
        if (kind == BinaryOperatorKind.GreaterThanOrEqual)
            Sink!.Add(right, left, isEquality: false, comparison);
        else
            Sink!.Add(left, right, kind == BinaryOperatorKind.Equals, comparison);
    }

    void LowerEquality(IOperation left, IOperation right, IOperation equality)
    {
        Expr[] lefts = DoublesOf(left, equality);
        Expr[] rights = DoublesOf(right, equality);
        if (lefts.Length != rights.Length || lefts.Length > 1 && !Sink!.HasSeveralRows)
            throw NotARow(equality);
        if (!lefts.Concat(rights).Any(side => side.IsActive))
            throw OnlyData(equality);
        for (int k = 0; k < lefts.Length; k++)
            Sink!.Add(lefts[k], rights[k], isEquality: true, equality);
    }

    Expr[] DoublesOf(IOperation side, IOperation equality) =>
        [.. Pass.Operators.DoublesOf(Lower(side), side.Type ?? throw NotARow(equality), equality)];

    /// <summary>Whether == compares each field, and is not an operator that the user wrote.</summary>
    static bool IsFieldwise(IBinaryOperation equality) =>
        equality.OperatorMethod is { } method
        && (method.IsImplicitlyDeclared || method.ContainingType.IsComplexNumber());

    void LowerHelper(IOperation condition)
    {
        bool isCall =
            condition
            is IInvocationOperation
                or IPropertyReferenceOperation
                or IBinaryOperation { OperatorMethod: not null };
        if (isCall && Pass.Activity.IsPassive(condition))
            throw OnlyData(condition);
        if (!isCall || !InCall(condition, () => Lower(condition)))
            throw NotARow(condition);
    }

    static DiagnosticException OnlyData(IOperation condition) =>
        new(
            Errors.BadComparison,
            condition.Where(),
            $"{condition.Quoted()} does not depend on the point, so it cannot be a row. Check the data before solving, or let it switch rows off, as in 'isExempt || x[i] <= limit'."
        );

    DiagnosticException NotARow(IOperation condition)
    {
        string advice = (condition as IBinaryOperation)?.OperatorKind switch
        {
            BinaryOperatorKind.LessThan or BinaryOperatorKind.GreaterThan =>
                "A strict comparison leaves out the boundary, where answers lie. Write <= or >=.",
            BinaryOperatorKind.NotEquals =>
                "'!=' leaves out a boundary and binds nothing else. Choose a side, with <= or >=.",
            _ when !Sink!.HasSeveralRows => "Each variable needs one comparison of doubles, with <=, >= or ==.",
            BinaryOperatorKind.ConditionalOr or BinaryOperatorKind.Or =>
                "'||' splits the feasible set in two. Solve each case as a model of its own.",
            _ when condition is IInvocationOperation =>
                "A helper must return a fixed number of comparisons. For one on each element, give the constraint a count.",
            _ => "Compare doubles with <=, >= or ==, and join the comparisons with &&.",
        };
        string what = Sink!.HasSeveralRows ? "constraint" : "condition";
        return new(Errors.BadComparison, condition.Where(), $"{condition.Quoted()} cannot be a {what}. {advice}");
    }
}
