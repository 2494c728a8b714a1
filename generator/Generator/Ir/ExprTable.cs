namespace QepGen.Generator.Ir;

/// <summary>Hash-consing: gives the same object for the same operation on the same operands.</summary>
internal sealed class ExprTable(Graph graph)
{
    readonly Dictionary<Key, Expr> known = [];
    readonly List<Expr> all = [];

    /// <summary>In the order of their ids.</summary>
    public IReadOnlyList<Expr> All => all;

    public Expr Intern(Op op, ExprType type, Expr[] operands, double number, string text, bool isActive)
    {
        var key = new Key(op, type, operands, BitConverter.DoubleToInt64Bits(number), text);
        if (known.TryGetValue(key, out Expr? existing))
            return existing;

        var expr = new Expr(graph, all.Count, op, type, operands, number, text, isActive);
        known.Add(key, expr);
        all.Add(expr);
        return expr;
    }

    // A class, since a dictionary with keys of a class runs code that the host has compiled already.
    sealed class Key(Op op, ExprType type, Expr[] operands, long bits, string text)
    {
        const int Multiplier = 486187739;

        readonly Op op = op;
        readonly ExprType type = type;
        readonly Expr[] operands = Ordered(op, operands);
        readonly long bits = bits;
        readonly string text = text;

        public override bool Equals(object? obj) =>
            obj is Key other
            && op == other.op
            && bits == other.bits
            && HasOperands(other.operands)
            && type == other.type
            && text == other.text;

        public override int GetHashCode()
        {
            int hash = ((int)op * Multiplier + bits.GetHashCode()) * Multiplier + text.GetHashCode();
            foreach (Expr operand in operands)
                hash = hash * Multiplier + operand.Id;
            return hash;
        }

        /// <summary>a + b is b + a, and ab is ba, in floating point too.</summary>
        static Expr[] Ordered(Op op, Expr[] operands)
        {
            bool commutes = op is Op.Add or Op.Multiply;
            return commutes && operands[0].Id > operands[1].Id ? [operands[1], operands[0]] : operands;
        }

        bool HasOperands(Expr[] others)
        {
            if (others.Length != operands.Length)
                return false;
            for (int k = 0; k < operands.Length; k++)
            {
                if (operands[k] != others[k])
                    return false;
            }
            return true;
        }
    }
}
