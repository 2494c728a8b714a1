using System.Text;
using QepGen.Generator.Ir;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Emit;

/// <summary>Prints terms as C#, with no more parentheses than their order needs.</summary>
internal static class TermPrinter
{
    enum Precedence
    {
        Conditional,
        Or,
        And,
        Equality,
        Relation,
        Sum,
        Product,
        Prefix,
        Primary,
    }

    public static string Quoted(string value) => SymbolDisplay.FormatLiteral(value, quote: true);

    public static StringBuilder Print(this StringBuilder text, Term term)
    {
        Term[] operands = term.Operands;
        return term.Kind switch
        {
            TermKind.Local or TermKind.Symbol => text.Append(term.Text),
            TermKind.Constant => text.Append(LiteralOf(term.Expr!)),
            TermKind.String => text.Append(Quoted(term.Text)),
            TermKind.Verbatim => text.PrintTemplate(term),
            TermKind.Member => text.PrintPrimary(operands[0]).Append('.').Append(term.Text),
            TermKind.Call => text.PrintPrimary(operands[0]).PrintArguments(operands, first: 1),
            TermKind.NamedArgument => text.Append(term.Text).Append(": ").Print(operands[0]),
            TermKind.Element => text.PrintPrimary(operands[0]).Append('[').Print(operands[1]).Append(']'),
            TermKind.New => text.Append(term.Text == "" ? "new" : "new " + term.Text)
                .PrintArguments(operands, first: 0),
            TermKind.NewArray => text.Append("new double[").Print(operands[0]).Append(']'),
            TermKind.Conditional => text.PrintConditional(operands),
            TermKind.Negate => text.Append('-').PrintPrimary(operands[0]),
            TermKind.Not => text.Append('!').PrintPrimary(operands[0]),
            TermKind.Cast => text.Append('(').Append(term.Text).Append(')').PrintPrimary(operands[0]),
            TermKind.PostIncrement => text.PrintPrimary(operands[0]).Append("++"),
            _ => text.PrintInfix(term),
        };
    }

    static StringBuilder Print(this StringBuilder text, Term term, Precedence least) =>
        PrecedenceOf(term) >= least ? text.Print(term) : text.Append('(').Print(term).Append(')');

    static StringBuilder PrintPrimary(this StringBuilder text, Term term) => text.Print(term, Precedence.Primary);

    /// <summary>Operators group to the left, so a right operand of the same precedence keeps its parentheses.</summary>
    static StringBuilder PrintInfix(this StringBuilder text, Term term)
    {
        Precedence own = PrecedenceOf(term);
        text.Print(term.Operands[0], own).Append(' ').Append(SignOf(term.Kind)).Append(' ');
        return text.Print(term.Operands[1], own + 1);
    }

    static StringBuilder PrintConditional(this StringBuilder text, Term[] operands)
    {
        text.Print(operands[0], Precedence.Or).Append(" ? ");
        return text.Print(operands[1], Precedence.Or).Append(" : ").Print(operands[2]);
    }

    static StringBuilder PrintArguments(this StringBuilder text, Term[] operands, int first)
    {
        text.Append('(');
        for (int k = first; k < operands.Length; k++)
            text.Append(k > first ? ", " : "").Print(operands[k]);
        return text.Append(')');
    }

    static StringBuilder PrintTemplate(this StringBuilder text, Term code)
    {
        List<TemplateHole> holes = Template.Holes(code.Text);
        int copied = 0;
        for (int k = 0; k < holes.Count; k++)
        {
            text.Append(code.Text, copied, holes[k].Start - copied).Print(code.Operands[k]);
            copied = holes[k].End;
        }
        return text.Append(code.Text, copied, code.Text.Length - copied);
    }

    static string LiteralOf(Expr constant)
    {
        if (constant.Type == ExprType.Boolean)
            return constant.IsTrue ? "true" : "false";
        return constant.Type == ExprType.Real ? Literal.Real(constant.Number) : Literal.Integer((int)constant.Number);
    }

    static Precedence PrecedenceOf(Term term) =>
        term.Kind switch
        {
            TermKind.Conditional or TermKind.Verbatim => Precedence.Conditional,
            TermKind.Or => Precedence.Or,
            TermKind.And => Precedence.And,
            TermKind.Equal or TermKind.NotEqual => Precedence.Equality,
            TermKind.Less or TermKind.LessOrEqual or TermKind.Greater or TermKind.GreaterOrEqual => Precedence.Relation,
            TermKind.Add or TermKind.Subtract => Precedence.Sum,
            TermKind.Multiply or TermKind.Divide or TermKind.Remainder => Precedence.Product,
            TermKind.Negate or TermKind.Not or TermKind.Cast => Precedence.Prefix,
            TermKind.Constant when BitConverter.DoubleToInt64Bits(term.Expr!.Number) < 0 => Precedence.Prefix,
            _ => Precedence.Primary,
        };

    static string SignOf(TermKind kind) =>
        kind switch
        {
            TermKind.Or => "||",
            TermKind.And => "&&",
            TermKind.Equal => "==",
            TermKind.NotEqual => "!=",
            TermKind.Less => "<",
            TermKind.LessOrEqual => "<=",
            TermKind.Greater => ">",
            TermKind.GreaterOrEqual => ">=",
            TermKind.Add => "+",
            TermKind.Subtract => "-",
            TermKind.Multiply => "*",
            TermKind.Divide => "/",
            TermKind.Remainder => "%",
            _ => throw new InvalidOperationException($"A term of the kind {kind} has not been scheduled."),
        };
}
