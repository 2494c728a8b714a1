using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Emit;

/// <summary>Writes expressions as C#. One that is used twice, or that would make a long line, gets a local.</summary>
/// <param name="names">Names the locals.</param>
/// <param name="uses">How many users each expression has; null while that is being found out.</param>
/// <param name="leaf">Spells the point, the size, the aggregates and the parameters, given the spelling of their operands.</param>
/// <param name="scratch">The name of the scratch memory.</param>
internal sealed class ExpressionPrinter(
    Names names,
    Dictionary<Expr, int>? uses,
    Func<Expr, string, string> leaf,
    string scratch
)
{
    const int LongestInline = 90;

    static readonly ExprType Divisor = new($"{ModelEmitter.Runtime}.Divisor");

    enum Binding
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

    readonly Dictionary<Expr, string> variables = [];
    readonly HashSet<string> locals = [];
    readonly Dictionary<Expr, (string Text, Binding Binding)> known = [];

    public Scopes Scopes { get; } = new();

    /// <summary>Everything that was asked for, to count uses from.</summary>
    public List<Expr> Roots { get; } = [];

    public List<Line> Lines => Scopes.LinesOf(Scopes.Innermost);

    public static Dictionary<Expr, int> CountUses(List<Expr> roots)
    {
        var uses = new Dictionary<Expr, int>();
        foreach (Expr used in roots.Concat(Graph.Reach(roots, _ => true).SelectMany(expr => expr.Operands)))
            uses[used] = uses.TryGetValue(used, out int count) ? count + 1 : 1;
        return uses;
    }

    /// <summary>The lines that the action adds, as a block of their own.</summary>
    public List<Line> Block(Action write, OpenLoop? loop)
    {
        Scopes.Open(loop);
        write();
        return Scopes.Close();
    }

    /// <summary>Gives the expression a local with this text in place of its own, unless it is known already. The text runs either way.</summary>
    public void Bind(Expr expr, string text)
    {
        string name = names.Local(expr.Hint);
        Lines.Add(Line.Local(expr.Type, name, text, optional: false));
        if (Scopes.IsPlaced(expr))
            return;
        locals.Add(name);
        known[expr] = (name, Binding.Primary);
        Scopes.PlaceIn(Scopes.Innermost, expr);
    }

    public string NameOf(Expr variable) =>
        variables.TryGetValue(variable, out string? name) ? name : variables[variable] = names.Local(variable.Hint);

    public string Print(Expr expr) => Spell(expr).Text;

    /// <summary>Makes sure that a local holds it from here on.</summary>
    public string Hold(Expr expr)
    {
        string text = Print(expr);
        return uses is null || expr.Op is Op.Constant or Op.Variable or Op.This ? text : Atom(expr);
    }

    public string Fill(string template, Expr[] operands)
    {
        foreach (Expr operand in operands)
            Print(operand);
        return uses is null ? "" : FillKnown(template, operands);
    }

    (string Text, Binding Binding) Spell(Expr root)
    {
        Roots.Add(root);
        if (uses is null)
            return ("", Binding.Primary);
        List<Expr> missing = Graph.Reach([root], expr => !Scopes.IsPlaced(expr));
        for (int k = missing.Count - 1; k >= 0; k--)
        {
            Expr expr = missing[k];
            if (Scopes.IsPlaced(expr))
                continue;
            Scopes.Place(expr);
            int home = Scopes.HomeOf(expr);
            foreach (Expr operand in expr.Operands.Where(operand => Scopes.HomeOf(operand) < home && !IsFree(operand)))
                Atom(operand);
            known[expr] = Compose(expr);
            if (!IsFree(expr) && (expr.Op == Op.Data || uses[expr] > 1 || known[expr].Text.Length > LongestInline))
                Atom(expr);
        }
        if (Scopes.HomeOf(root) < Scopes.Innermost && !IsFree(root))
            Atom(root);
        return known[root];
    }

    bool IsFree(Expr expr) =>
        expr.Op is Op.Constant or Op.Variable or Op.This or Op.Size
        || expr.Op == Op.Not && known[expr[0]].Binding == Binding.Primary;

    /// <summary>The name of a local that holds an expression already spelled.</summary>
    /// <param name="expr">The expression.</param>
    /// <param name="user">The scope of its user. A constant or a size gets a local only there, and stays as it is elsewhere.</param>
    string Atom(Expr expr, int? user = null)
    {
        string text = known[expr].Text;
        if (expr.Op is Op.Variable or Op.This || locals.Contains(text))
            return text;
        bool isLeaf = expr.Op is Op.Constant or Op.Size;
        string name = names.Local(expr.Hint);
        Scopes
            .LinesOf(isLeaf ? user ?? Scopes.Innermost : Scopes.HomeOf(expr))
            .Add(Line.Local(expr.Type, name, text, optional: !expr.HasEffects) with { IsCarried = expr.Op == Op.Data });
        locals.Add(name);
        if (!isLeaf)
            known[expr] = (name, Binding.Primary);
        return name;
    }

    /// <summary>A hole gets a local: a constant in its place could change an overload, or make the compiler reject code that never runs.</summary>
    string FillKnown(string template, Expr[] operands, int? scope = null) =>
        Template.Fill(template.Replace(Template.Scratch, scratch), (k, isIndex) =>
            operands[k].Op == Op.Size || isIndex && operands[k] is { IsConstant: true, Number: >= 0 }
                ? known[operands[k]].Text
                : Atom(operands[k], scope)
        );

    (string, Binding) Compose(Expr expr) =>
        expr.Op switch
        {
            Op.Constant => Constant(expr),
            Op.Variable => (NameOf(expr), Binding.Primary),
            Op.This => ("this", Binding.Primary),
            Op.Data => (FillKnown(expr.Text, expr.Operands, Scopes.HomeOf(expr)), Binding.Conditional),
            Op.Size => (leaf(expr, ""), Binding.Primary),
            Op.X or Op.Y or Op.Aggregate => (leaf(expr, known[expr[0]].Text), Binding.Primary),
            Op.Parameter => (leaf(expr, $"{known[expr[0]].Text}, {known[expr[1]].Text}"), Binding.Primary),
            Op.Add => Infix(expr, "+", Binding.Sum),
            Op.Subtract => Infix(expr, "-", Binding.Sum),
            Op.Multiply => Infix(expr, "*", Binding.Product),
            Op.Divide when DivisorOf(expr) is { } divisor => (
                $"{divisor}.Quotient({known[expr[0]].Text})",
                Binding.Primary
            ),
            Op.Divide => Infix(expr, "/", Binding.Product),
            Op.Remainder when QuotientOf(expr) is { } quotient => (
                $"{Operand(expr[0], Binding.Sum)} - {Atom(quotient)} * {Operand(expr[1], Binding.Prefix)}",
                Binding.Sum
            ),
            Op.Remainder when DivisorOf(expr) is { } divisor => (
                $"{divisor}.Remainder({known[expr[0]].Text})",
                Binding.Primary
            ),
            Op.Remainder => Infix(expr, "%", Binding.Product),
            Op.Less => Infix(expr, "<", Binding.Relation),
            Op.LessOrEqual => Infix(expr, "<=", Binding.Relation),
            Op.Equal => Infix(expr, "==", Binding.Equality),
            Op.And => Infix(expr, "&&", Binding.And),
            Op.Or => Infix(expr, "||", Binding.Or),
            Op.Negate => ("-" + Operand(expr[0], Binding.Primary), Binding.Prefix),
            Op.Not
                when expr[0] is { Op: Op.Less or Op.LessOrEqual or Op.Equal } test
                    && known[test].Binding < Binding.Primary
                    && (test.Op == Op.Equal || test[0].Type == ExprType.Integer) => Infix(
                test,
                test.Op == Op.Equal ? "!="
                    : test.Op == Op.Less ? ">="
                    : ">",
                known[test].Binding
            ),
            Op.Not => ("!" + Operand(expr[0], Binding.Primary), Binding.Prefix),
            Op.ToReal => ("(double)" + Operand(expr[0], Binding.Primary), Binding.Prefix),
            Op.Select => (
                $"{Operand(expr[0], Binding.Or)} ? {Operand(expr[1], Binding.Or)} : {Operand(expr[2], Binding.Conditional)}",
                Binding.Conditional
            ),
            Op.Power when Graph.IsExpanded(expr[1]) => Expanded(expr),
            Op.Power => Call("double.Pow", expr),
            Op.PowerBelow => Call("global::QepGen.Generated.Calculus.PowerBelow", expr),
            _ => Call(Functions.Spelling(expr), expr),
        };

    /// <summary>The quotient, if that is needed too: the JIT would divide a second time for the remainder.</summary>
    Expr? QuotientOf(Expr remainder)
    {
        Expr quotient = remainder.Graph.Divide(remainder[0], remainder[1]);
        if (remainder[1].IsConstant || !uses!.ContainsKey(quotient))
            return null;
        Spell(quotient);
        return Scopes.HomeOf(quotient) <= Scopes.HomeOf(remainder) ? quotient : null;
    }

    /// <summary>A local that divides by multiplying, if a loop divides by the same int in every pass. The JIT does that only for constants.</summary>
    string? DivisorOf(Expr division)
    {
        if (division.Type != ExprType.Integer || division[1].IsConstant)
            return null;
        Expr divisor = division.Graph.Data(Divisor, Template.Of($"new {Divisor.Name}({{0}})"), [division[1]], 0);
        (divisor.Effort, divisor.Hint) = (Effort.Field, "divisor");
        string name = Print(divisor);
        return Scopes.Repeats(Scopes.HomeOf(divisor), Scopes.HomeOf(division)) ? name : null;
    }

    static (string, Binding) Constant(Expr constant)
    {
        string text =
            constant.Type == ExprType.Real ? Literals.Real(constant.Number)
            : constant.Type == ExprType.Integer ? Literals.Integer((int)constant.Number)
            : constant.IsTrue ? "true"
            : "false";
        return (text, text[0] == '-' ? Binding.Prefix : Binding.Primary);
    }

    string Operand(Expr operand, Binding least) =>
        known[operand].Binding >= least ? known[operand].Text : $"({known[operand].Text})";

    (string, Binding) Infix(Expr expr, string symbol, Binding binding) =>
        ($"{Operand(expr[0], binding)} {symbol} {Operand(expr[1], binding + 1)}", binding);

    (string, Binding) Call(string function, Expr expr) =>
        ($"{function}({string.Join(", ", expr.Operands.Select(operand => known[operand].Text))})", Binding.Primary);

    (string, Binding) Expanded(Expr power)
    {
        double exponent = power[1].Number;
        int whole = (int)Math.Abs(exponent);
        string v = whole == 0 ? "" : Atom(power[0], Scopes.HomeOf(power));
        List<string> factors =
            whole < 4
                ? [.. Enumerable.Repeat(v, whole)]
                : [.. Enumerable.Repeat($"({v} * {v})", whole / 2), .. Enumerable.Repeat(v, whole % 2)];
        if (power.Operands.Length == 3)
            factors.Add(Operand(power[2], Binding.Primary));
        string product = string.Join(" * ", factors);
        return (
            exponent > 0 ? product
            : factors.Count == 1 ? $"1.0 / {product}"
            : $"1.0 / ({product})",
            Binding.Product
        );
    }
}
