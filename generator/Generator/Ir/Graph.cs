namespace QepGen.Generator.Ir;

/// <summary>Makes expressions, each once. It folds constants, and rewrites only what holds for every input in the domain.</summary>
internal sealed class Graph
{
    /// <summary>Powers up to this are multiplied out.</summary>
    public const int LargestExpandedPower = 12;

    readonly ExprTable table;
    readonly PossibleOutcomes outcomes = new();
    int stamps;

    public Graph() => table = new ExprTable(this);

    public IReadOnlyList<Expr> All => table.All;

    public Expr True => field ??= Constant(ExprType.Boolean, 1);

    public Expr False => field ??= Constant(ExprType.Boolean, 0);

    public Expr This => field ??= Make(Op.This, new ExprType("object"), []);

    public Expr Size => field ??= Make(Op.Size, ExprType.Integer, []);

    /// <summary>Whether a power with this exponent is computed from products and a square root.</summary>
    public static bool IsExpanded(Expr exponent) =>
        exponent.IsConstant && exponent.Number * 2 % 1 == 0 && Math.Abs(exponent.Number) <= LargestExpandedPower;

    public static bool IsRoot(Expr expr) => expr is { Op: Op.Call, Text: "Sqrt" };

    /// <summary>The expressions that the roots reach through operands that pass the test, users before their operands.</summary>
    public static List<Expr> Reach(IEnumerable<Expr> roots, Func<Expr, bool> enter)
    {
        var seen = new HashSet<Expr>();
        List<Expr> reached = [];
        var pending = new Stack<Expr>(roots);
        while (pending.Count > 0)
        {
            Expr next = pending.Pop();
            if (!enter(next) || !seen.Add(next))
                continue;
            reached.Add(next);
            foreach (Expr operand in next.Operands)
                pending.Push(operand);
        }
        reached.Sort(static (a, b) => b.Id - a.Id);
        return reached;
    }

    /// <summary>A number that has not been given out before.</summary>
    public int NextStamp() => ++stamps;

    public Expr Real(double value) => Constant(ExprType.Real, value);

    public Expr Integer(int value) => Constant(ExprType.Integer, value);

    public Expr Boolean(bool value) => value ? True : False;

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
    public Expr KernelData(string template, Expr index) =>
        Make(Op.Data, ExprType.Real, [index], text: template, isActive: true);

    /// <summary>An instance of a new aggregate that holds the value, with what is known of that.</summary>
    public Expr StandIn(Expr value, int aggregate, Expr index)
    {
        Expr read = Input(Op.Aggregate, aggregate, index);
        read.Positivity = value.Positivity;
        read.IsSteep = value.IsSteep;
        return read;
    }

    public Expr Call(string function, params Expr[] arguments) =>
        Make(Op.Call, ExprType.Real, arguments, text: function);

    public Expr Add(Expr a, Expr b)
    {
        if (a.IsConstant && b.IsConstant)
            return Folded(a.Type, a.Number + b.Number);
        if (a.Is(0))
            return b;
        if (b.Is(0))
            return a;
        return b.Op == Op.Negate ? Subtract(a, b[0]) : Make(Op.Add, a.Type, [a, b]);
    }

    public Expr Subtract(Expr a, Expr b)
    {
        if (a.IsConstant && b.IsConstant)
            return Folded(a.Type, a.Number - b.Number);
        return b.Is(0) ? a : Make(Op.Subtract, a.Type, [a, b]);
    }

    public Expr Negate(Expr a)
    {
        if (a.IsConstant)
            return Folded(a.Type, -a.Number);
        return a.Op == Op.Negate ? a[0] : Make(Op.Negate, a.Type, [a]);
    }

    public Expr Multiply(Expr a, Expr b)
    {
        bool isInteger = a.Type == ExprType.Integer;
        if (a.IsConstant && b.IsConstant)
            return isInteger ? Integer(unchecked((int)a.Number * (int)b.Number)) : Real(a.Number * b.Number);
        if (b.IsConstant)
            return Multiply(b, a);
        if (a.Is(1))
            return b;
        if (a.Is(-1))
            return Negate(b);
        if (isInteger)
            return a.Is(0) ? a : Make(Op.Multiply, a.Type, [a, b]);
        if (a == b)
            return Power(a, Real(2));
        return Singularities.GatherRoot(a, b) ?? Singularities.GatherRoot(b, a) ?? Make(Op.Multiply, a.Type, [a, b]);
    }

    public Expr Divide(Expr a, Expr b)
    {
        if (b.Is(1))
            return a;
        if (a.Type == ExprType.Integer)
            return IntegerDivision(Op.Divide, a, b);
        return a.IsConstant && b.IsConstant ? Real(a.Number / b.Number) : Make(Op.Divide, a.Type, [a, b]);
    }

    public Expr Remainder(Expr a, Expr b) => IntegerDivision(Op.Remainder, a, b);

    public Expr ToReal(Expr a)
    {
        if (a.Type == ExprType.Real)
            return a;
        return a.IsConstant ? Real(a.Number) : Make(Op.ToReal, ExprType.Real, [a]);
    }

    public Expr Power(Expr v, Expr exponent)
    {
        if (exponent.Is(0))
            return Real(1);
        if (exponent.Is(1))
            return v;
        if (exponent.Is(0.5))
            return Call("Sqrt", v);
        bool needsRoot = IsExpanded(exponent) && exponent.Number % 1 != 0;
        return Make(Op.Power, ExprType.Real, needsRoot ? [v, exponent, Call("Sqrt", v)] : [v, exponent]);
    }

    /// <summary>The power of the same base with an exponent lower by one.</summary>
    public Expr PowerBelow(Expr power)
    {
        Expr exponent = Subtract(power[1], Real(1));
        return IsExpanded(exponent)
            ? Power(power[0], exponent)
            : Make(Op.PowerBelow, ExprType.Real, [power[0], exponent, power]);
    }

    public Expr Less(Expr a, Expr b) => Compare(Op.Less, a, b, a.Number < b.Number);

    public Expr LessOrEqual(Expr a, Expr b) => Compare(Op.LessOrEqual, a, b, a.Number <= b.Number);

    public Expr Equal(Expr a, Expr b) => Compare(Op.Equal, a, b, a.Number == b.Number);

    public Expr IsNaN(Expr a) => Not(Equal(a, a));

    public Expr IsNonZero(Expr a) => Not(Equal(a, Real(0)));

    public Expr Not(Expr a)
    {
        if (a.IsConstant)
            return Boolean(a.IsFalse);
        return a.Op == Op.Not ? a[0] : Make(Op.Not, ExprType.Boolean, [a]);
    }

    public Expr And(Expr a, Expr b) => Connect(Op.And, a, b, neutral: True);

    public Expr Or(Expr a, Expr b) => Connect(Op.Or, a, b, neutral: False);

    public Expr Select(Expr condition, Expr whenTrue, Expr whenFalse)
    {
        if (condition.IsConstant)
            return condition.IsTrue ? whenTrue : whenFalse;
        if (whenTrue == whenFalse)
            return whenTrue;
        if (condition.Op == Op.Not)
            return Select(condition[0], whenFalse, whenTrue);

        bool isLogical = whenTrue.Type == ExprType.Boolean;
        if (isLogical && whenTrue.IsConstant)
            return whenTrue.IsTrue ? Or(condition, whenFalse) : And(Not(condition), whenFalse);
        if (isLogical && whenFalse.IsConstant)
            return whenFalse.IsTrue ? Or(Not(condition), whenTrue) : And(condition, whenTrue);
        return Make(Op.Select, whenTrue.Type, [condition, whenTrue, whenFalse]);
    }

    /// <summary>A passive condition that is false only if no point gives the condition that value.</summary>
    public Expr MayBe(Expr condition, bool value) => outcomes.MayBe(condition, value);

    /// <summary>The expression with those parts replaced for which a replacement is given. Unless told otherwise, it looks only into differentiated parts.</summary>
    public Expr Substitute(Expr root, Func<Expr, Expr?> replacement, Func<Expr, bool>? enter = null)
    {
        enter ??= part => part.HasInputs && !part.IsInput;
        List<Expr> parts = Reach([root], part => part.Operands.Length > 0 && enter(part) && replacement(part) is null);
        parts.Reverse();

        var copies = new Dictionary<Expr, Expr>();
        foreach (Expr part in parts)
        {
            Expr[] operands = Array.ConvertAll(part.Operands, Current);
            Expr copy = Make(part.Op, part.Type, operands, part.Number, part.Text, part.IsActive);
            copy.Effort = part.Effort;
            copies[part] = copy;
        }
        return Current(root);

        Expr Current(Expr part) => copies.TryGetValue(part, out Expr? copy) ? copy : replacement(part) ?? part;
    }

    Expr IntegerDivision(Op op, Expr a, Expr b)
    {
        // C# rejects a division by the constant 0, even in a branch that never runs.
        if (b.Is(0))
            b = Data(ExprType.Integer, "0", [], 0);
        if (!a.IsConstant || !b.IsConstant)
            return Make(op, a.Type, [a, b]);
        long quotient = Math.DivRem((long)a.Number, (long)b.Number, out long remainder);
        return Folded(a.Type, op == Op.Divide ? quotient : remainder);
    }

    Expr Compare(Op op, Expr a, Expr b, bool ifConstant) =>
        a.IsConstant && b.IsConstant ? Boolean(ifConstant) : Make(op, ExprType.Boolean, [a, b]);

    Expr Connect(Op op, Expr a, Expr b, Expr neutral)
    {
        if (a == neutral || Contains(b, a))
            return b;
        if (b == neutral || Contains(a, b))
            return a;
        if (a.IsConstant || b.IsConstant || Negates(a, b) || Negates(b, a))
            return Not(neutral);
        return Make(op, ExprType.Boolean, [a, b]);

        bool Contains(Expr p, Expr q) => p == q || (p.Op == op && (p[0] == q || p[1] == q));

        static bool Negates(Expr p, Expr q) => p.Op == Op.Not && p[0] == q;
    }

    Expr Folded(ExprType type, double value) =>
        type == ExprType.Integer ? Integer(unchecked((int)(long)value)) : Real(value);

    Expr Constant(ExprType type, double value) => Make(Op.Constant, type, [], value);

    Expr Make(Op op, ExprType type, Expr[] operands, double number = 0, string text = "", bool isActive = false) =>
        table.Intern(op, type, operands, number, text, isActive);
}
