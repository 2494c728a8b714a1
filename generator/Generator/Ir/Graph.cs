namespace QepGen.Generator.Ir;

/// <summary>Makes expressions, each once. It rewrites only what holds for every input in the domain.</summary>
internal sealed partial class Graph
{
    readonly Dictionary<Expr, Expr> known = new(new SameShape());
    readonly List<Expr> all = [];
    int stamps;

    public IReadOnlyList<Expr> All => all;

    public Expr True => Boolean(true);

    public Expr False => Boolean(false);

    public Expr This => Make(Op.This, new ExprType("object"), []);

    public Expr Size => Make(Op.Size, ExprType.Integer, []);

    /// <summary>A number that has not been given out before.</summary>
    public int NextStamp() => ++stamps;

    public Expr Real(double value) => Constant(ExprType.Real, value);

    public Expr Integer(int value) => Constant(ExprType.Integer, value);

    public Expr Boolean(bool value) => Constant(ExprType.Boolean, value ? 1 : 0);

    public Expr Default(ExprType type) =>
        type.IsPrimitive ? Constant(type, 0) : Data(type, $"default({type.Name})", [], 0);

    public Expr Variable(ExprType type, bool isActive, string? hint)
    {
        Expr variable = Make(Op.Variable, type, [], NextStamp(), isActive: isActive);
        variable.Hint = hint;
        return variable;
    }

    /// <summary>Code of the user's. Two evaluations are shared when they have the same stamp.</summary>
    public Expr Data(ExprType type, string template, Expr[] holes, int stamp) =>
        Make(Op.Data, type, holes, stamp, template);

    public Expr Input(Op kind, int number, params Expr[] operands) =>
        Make(kind, ExprType.Real, operands, number, isActive: true);

    /// <summary>A number that a kernel alone can read. It has no derivative, but counts as active, so that no constant is made of it.</summary>
    public Expr Noted(string template, Expr place) =>
        Make(Op.Data, ExprType.Real, [place], text: template, isActive: true);

    /// <summary>An instance of a new aggregate that holds the value, with what is known of that.</summary>
    public Expr StandIn(Expr value, int aggregate, Expr index)
    {
        Expr read = Input(Op.Aggregate, aggregate, index);
        (read.Positivity, read.IsSteep) = (value.Positivity, value.IsSteep);
        return read;
    }

    public Expr Call(string function, params Expr[] arguments) =>
        Make(Op.Call, ExprType.Real, arguments, text: function);

    /// <summary>The expressions that the roots reach through operands that pass the test, users before their operands.</summary>
    public static List<Expr> Reach(IEnumerable<Expr> roots, Func<Expr, bool> enter)
    {
        var seen = new HashSet<Expr>();
        var pending = new Stack<Expr>(roots);
        while (pending.Count > 0)
        {
            Expr next = pending.Pop();
            if (!enter(next) || !seen.Add(next))
                continue;
            foreach (Expr operand in next.Operands)
                pending.Push(operand);
        }
        return [.. seen.OrderByDescending(expr => expr.Id)];
    }

    /// <summary>The expression with those parts replaced for which a replacement is given. Unless told otherwise, it looks only into differentiated parts.</summary>
    public Expr Substitute(Expr root, Func<Expr, Expr?> replacement, Func<Expr, bool>? enter = null)
    {
        enter ??= part => part.HasInputs && !part.IsInput;
        var rebuilt = new Dictionary<Expr, Expr>();
        foreach (
            Expr part in Enumerable.Reverse(
                Reach([root], part => part.Operands.Length > 0 && enter(part) && replacement(part) is null)
            )
        )
        {
            Expr copy = rebuilt[part] = Make(
                part.Op,
                part.Type,
                [.. part.Operands.Select(Current)],
                part.Number,
                part.Text,
                part.IsActive
            );
            copy.Effort = part.Effort;
        }
        return Current(root);

        Expr Current(Expr part) => rebuilt.TryGetValue(part, out Expr? changed) ? changed : replacement(part) ?? part;
    }

    Expr Constant(ExprType type, double value) => Make(Op.Constant, type, [], value);

    Expr Make(Op op, ExprType type, Expr[] operands, double number = 0, string text = "", bool isActive = false)
    {
        var candidate = new Expr(this, all.Count, op, type, operands, number, text, isActive);
        if (known.TryGetValue(candidate, out Expr? existing))
            return existing;
        known.Add(candidate, candidate);
        all.Add(candidate);
        return candidate;
    }

    sealed class SameShape : IEqualityComparer<Expr>
    {
        public bool Equals(Expr a, Expr b) =>
            a.Op == b.Op
            && a.Type == b.Type
            && a.Text == b.Text
            && BitConverter.DoubleToInt64Bits(a.Number) == BitConverter.DoubleToInt64Bits(b.Number)
            && (a.Operands.SequenceEqual(b.Operands) || Commutes(a) && a[0] == b[1] && a[1] == b[0]);

        public int GetHashCode(Expr expr)
        {
            int hash = (int)expr.Op * 31 + expr.Number.GetHashCode() * 17 + expr.Text.GetHashCode();
            if (Commutes(expr))
                return hash + Math.Min(expr[0].Id, expr[1].Id) * 486187739 + Math.Max(expr[0].Id, expr[1].Id) * 31;
            foreach (Expr operand in expr.Operands)
                hash = hash * 486187739 + operand.Id;
            return hash;
        }

        static bool Commutes(Expr expr) => expr.Op is Op.Add or Op.Multiply;
    }
}
