using QepGen.Generator.Ir;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>Chooses the C# operation for each pure operation of the graph.</summary>
internal static class InstructionSelection
{
    public static Term TermOf(Expr expr, Term[] operands) =>
        expr.Op switch
        {
            Op.Constant => Term.Constant(expr),
            Op.This => Term.Symbol("this"),
            Op.Not => Negation(expr[0], operands[0]),
            Op.ToReal => operands[0].CastTo(ExprType.Real),
            Op.Power => Term.Symbol("double.Pow").Invoke(operands),
            Op.PowerBelow => Term.Symbol(RuntimeTypes.Calculus.Name).Call("PowerBelow", operands),
            Op.Call => Term.Symbol(Functions.Spelling(expr)).Invoke(operands),
            _ => Term.Operation(OperatorOf(expr.Op), operands),
        };

    /// <summary>A power with a whole or half exponent, as products.</summary>
    /// <param name="exponent">The exponent.</param>
    /// <param name="factor">The base, unless the exponent is −½.</param>
    /// <param name="root">The base's square root, unless the exponent is whole.</param>
    public static Term ExpandedPower(Expr exponent, Term? factor, Term? root)
    {
        int whole = (int)Math.Abs(exponent.Number);
        List<Term> factors = [];
        if (factor is not null)
        {
            // The JIT computes the square once.
            factors.AddRange(Enumerable.Repeat(factor.Times(factor), whole / 2));
            factors.AddRange(Enumerable.Repeat(factor, whole % 2));
        }
        if (root is not null)
            factors.Add(root);

        Term product = factors.Aggregate((left, right) => left.Times(right));
        return exponent.Number > 0 ? product : Term.Operation(TermKind.Divide, Term.Symbol("1.0"), product);
    }

    /// <summary>An order of doubles cannot be turned round, since NaN fails it both ways.</summary>
    static Term Negation(Expr test, Term term)
    {
        bool comparesIntegers = test.Operands is [var left, _] && left.Type == ExprType.Integer;
        return term.Kind switch
        {
            TermKind.Equal => Term.Operation(TermKind.NotEqual, term.Operands),
            TermKind.Less when comparesIntegers => Term.Operation(TermKind.GreaterOrEqual, term.Operands),
            TermKind.LessOrEqual when comparesIntegers => Term.Operation(TermKind.Greater, term.Operands),
            _ => Term.Operation(TermKind.Not, term),
        };
    }

    static TermKind OperatorOf(Op op) =>
        op switch
        {
            Op.Add => TermKind.Add,
            Op.Subtract => TermKind.Subtract,
            Op.Multiply => TermKind.Multiply,
            Op.Divide => TermKind.Divide,
            Op.Remainder => TermKind.Remainder,
            Op.Negate => TermKind.Negate,
            Op.Less => TermKind.Less,
            Op.LessOrEqual => TermKind.LessOrEqual,
            Op.Equal => TermKind.Equal,
            Op.And => TermKind.And,
            Op.Or => TermKind.Or,
            Op.Select => TermKind.Conditional,
            _ => throw new InvalidOperationException($"{op} is no operator."),
        };
}
