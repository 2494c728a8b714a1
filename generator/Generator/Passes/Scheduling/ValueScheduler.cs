using QepGen.Generator.Ir;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>Turns expressions into terms. One that is used twice, is hoisted, is the user's own code or would make a long line gets a local.</summary>
internal sealed class ValueScheduler(IRoutineContext routine, Scopes scopes, UseCounts uses)
{
    /// <summary>About a line of text.</summary>
    const int LargestTerm = 32;

    /// <summary>The term of each expression that is placed.</summary>
    readonly Dictionary<Expr, Term> terms = [];

    /// <summary>The term for an expression. The locals that it needs are declared in their scopes.</summary>
    public Term Compute(Expr root)
    {
        if (!scopes.IsPlaced(root))
        {
            List<Expr> missing = Graph.Reach([root], expr => !scopes.IsPlaced(expr));
            for (int k = missing.Count - 1; k >= 0; k--)
                Place(missing[k]);
        }
        bool isHoisted = scopes.HomeOf(root) < scopes.Innermost;
        return isHoisted && !IsFree(root) ? LocalFor(root) : terms[root];
    }

    /// <summary>Makes sure that a local holds it from here on, unless it costs nothing.</summary>
    public Term Hold(Expr expr)
    {
        Term term = Compute(expr);
        return IsLeaf(expr) ? term : LocalFor(expr);
    }

    /// <summary>Gives the expression this term in place of its own, unless it is known already. The term is evaluated either way.</summary>
    public void Bind(Expr expr, Term term)
    {
        Term local = routine.Names.NewLocal(expr.Type, expr.Hint);
        scopes.Add(Instruction.Declare(local, term, isRemovable: false));
        if (scopes.IsPlaced(expr))
            return;
        terms[expr] = local;
        scopes.PlaceIn(scopes.Innermost, expr);
    }

    /// <summary>A statement of the user's with its holes filled.</summary>
    public Term Fill(string template, Expr[] operands)
    {
        foreach (Expr operand in operands)
            Compute(operand);
        return Fill(template, operands, scopes.Innermost);
    }

    static bool IsLeaf(Expr expr) => expr.Op is Op.Constant or Op.Variable or Op.This or Op.Size;

    bool IsFree(Expr expr) => IsLeaf(expr) || (expr.Op == Op.Not && terms[expr[0]].Operands.Length == 0);

    void Place(Expr expr)
    {
        // A remainder may have placed its quotient meanwhile.
        if (scopes.IsPlaced(expr))
            return;

        scopes.Place(expr);
        int home = scopes.HomeOf(expr);
        foreach (Expr operand in expr.Operands)
        {
            if (scopes.HomeOf(operand) < home && !IsFree(operand))
                LocalFor(operand);
        }

        Term term = TermOf(expr, home);
        terms[expr] = term;
        bool needsLocal = expr.Op == Op.Data || uses[expr] > 1 || term.Size > LargestTerm;
        if (needsLocal && !IsFree(expr))
            LocalFor(expr);
    }

    /// <summary>The local that holds a placed expression.</summary>
    Term LocalFor(Expr expr)
    {
        Term term = terms[expr];
        if (term.Kind == TermKind.Local || expr.Op == Op.This)
            return term;
        Term local = Declare(expr, scopes.HomeOf(expr));
        terms[expr] = local;
        return local;
    }

    /// <summary>The same for a user in this scope. A constant or the size gets a local only there, and stays as it is elsewhere.</summary>
    Term LocalFor(Expr expr, int scope) => expr.Op is Op.Constant or Op.Size ? Declare(expr, scope) : LocalFor(expr);

    Term Declare(Expr expr, int scope)
    {
        Term local = routine.Names.NewLocal(expr.Type, expr.Hint);
        scopes.AddTo(scope, Instruction.Declare(local, terms[expr], isRemovable: !expr.HasEffects));
        return local;
    }

    Term TermOf(Expr expr, int home)
    {
        switch (expr.Op)
        {
            case Op.Variable:
                return routine.Names.LocalOf(expr);
            case Op.Data:
                return Fill(expr.Text, expr.Operands, home);
            case Op.Size or Op.X or Op.Y or Op.Aggregate or Op.Parameter:
                return routine.Read(expr, OperandsOf(expr));
            case Op.Divide or Op.Remainder when expr.Type == ExprType.Integer && !expr[1].IsConstant:
                return IntegerDivision(expr, home);
            case Op.Power when Graph.IsExpanded(expr[1]):
                Term? factor = Math.Abs(expr[1].Number) < 1 ? null : LocalFor(expr[0], home);
                Term? root = expr.Operands is [_, _, var half] ? terms[half] : null;
                return InstructionSelection.ExpandedPower(expr[1], factor, root);
            default:
                return InstructionSelection.TermOf(expr, OperandsOf(expr));
        }
    }

    Term[] OperandsOf(Expr expr)
    {
        var operands = new Term[expr.Operands.Length];
        for (int k = 0; k < operands.Length; k++)
            operands[k] = terms[expr[k]];
        return operands;
    }

    /// <summary>A hole gets a local: a constant in its place could change an overload, or make the compiler reject code that never runs.</summary>
    Term Fill(string template, Expr[] operands, int scope)
    {
        return Term.Verbatim(template, [.. Template.Holes(template).ConvertAll(FillerOf)]);

        Term FillerOf(TemplateHole hole)
        {
            if (hole.Operand is not { } position)
                return routine.Scratch;
            Expr operand = operands[position];
            bool isPlain = operand.Op == Op.Size || (hole.IsIndex && operand is { IsConstant: true, Number: >= 0 });
            return isPlain ? terms[operand] : LocalFor(operand, scope);
        }
    }

    /// <summary>Strength reduction that the JIT does only for constant divisors.</summary>
    Term IntegerDivision(Expr division, int home)
    {
        if (division.Op == Op.Remainder && QuotientFor(division, home) is { } quotient)
            return terms[division[0]].Minus(quotient.Times(terms[division[1]]));
        if (InvariantDivisor(division[1], home) is { } divisor)
            return divisor.Call(division.Op == Op.Divide ? "Quotient" : "Remainder", terms[division[0]]);
        return InstructionSelection.TermOf(division, OperandsOf(division));
    }

    /// <summary>The local of the quotient, if that is needed too: the remainder then takes no second division.</summary>
    Term? QuotientFor(Expr remainder, int home)
    {
        Expr quotient = remainder.Graph.Divide(remainder[0], remainder[1]);
        if (uses[quotient] == 0)
            return null;
        Compute(quotient);
        return scopes.HomeOf(quotient) <= home ? LocalFor(quotient) : null;
    }

    /// <summary>A local that divides by multiplying, if a loop divides by the same int in every pass.</summary>
    Term? InvariantDivisor(Expr denominator, int home)
    {
        string creation = $"new {RuntimeTypes.Divisor.Name}({Template.Hole(0)})";
        Expr divisor = denominator.Graph.Data(RuntimeTypes.Divisor, creation, [denominator], 0);
        divisor.Effort = Effort.Field;
        divisor.Hint = "divisor";
        Term local = Compute(divisor);
        return scopes.Repeats(scopes.HomeOf(divisor), home) ? local : null;
    }
}
