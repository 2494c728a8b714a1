namespace QepGen.Generator.Ir;

/// <summary>A vertex of the expression graph. Equal expressions are one object, and operands have lower ids than their users.</summary>
internal sealed class Expr
{
    /// <summary>A function of more inputs than this is wide: a non-linear function of it would have a large dense Hessian.</summary>
    const int MostInputs = 16;

    /// <summary>Sharing lets a tree grow exponentially, so its size is counted only up to here.</summary>
    const int LargestTreeSize = 1 << 20;

    public Expr(Graph graph, int id, Op op, ExprType type, Expr[] operands, double number, string text, bool isActive)
    {
        Graph = graph;
        Id = id;
        Op = op;
        Type = type;
        Operands = operands;
        Number = number;
        Text = text;
        IsActive = isActive;
        Varies = op == Op.Variable;
        foreach (Expr operand in operands)
        {
            IsActive |= operand.IsActive;
            Varies |= operand.Varies;
        }

        bool isReal = type == ExprType.Real;
        bool namesValue = op is Op.Variable or Op.X or Op.Y or Op.Aggregate or Op.Parameter;
        IsInput = IsActive && isReal && namesValue;
        Inputs = IsInput ? [this] : [];
        TreeSize = 1;
        if (IsInput || !isReal || op == Op.Data)
            return;

        // The third operand of a power only helps to compute it.
        int arguments = op is Op.Power or Op.PowerBelow ? 2 : operands.Length;
        for (int k = 0; k < arguments; k++)
        {
            Inputs = Union(Inputs, operands[k].Inputs);
            TreeSize = Math.Min(TreeSize + operands[k].TreeSize, LargestTreeSize);
        }
        Positivity = Singularities.PositivityOf(this);
        IsSteep = Singularities.IsSteep(this);
    }

    public Graph Graph { get; }

    public int Id { get; }

    public Op Op { get; }

    public ExprType Type { get; }

    public Expr[] Operands { get; }

    /// <summary>A constant's value, or whatever else tells two expressions of one shape apart.</summary>
    public double Number { get; }

    /// <summary>A template, or the name of a function.</summary>
    public string Text { get; }

    /// <summary>Whether it depends on the point. What is not active is passive.</summary>
    public bool IsActive { get; }

    /// <summary>Whether it reads a variable of the generated code. If not, it is the same in every pass of a loop.</summary>
    public bool Varies { get; }

    /// <summary>Whether derivatives are taken by it.</summary>
    public bool IsInput { get; }

    /// <summary>The inputs that it may have a derivative by; null if it is wide.</summary>
    public Expr[]? Inputs { get; }

    public bool HasInputs => Inputs is not { Length: 0 };

    /// <summary>Its size if nothing were shared.</summary>
    public int TreeSize { get; }

    public Positivity Positivity { get; set; }

    /// <summary>Whether a derivative may be infinite where the value is finite.</summary>
    public bool IsSteep { get; set; }

    /// <summary>The user's name for it, if any.</summary>
    public string? Hint { get; set; }

    /// <summary>For the user's own code, what running it involves.</summary>
    public Effort Effort { get; set; }

    /// <summary>Whether it must be evaluated even where its value goes unused.</summary>
    public bool HasEffects => Effort == Effort.Effects;

    public bool IsConstant => Op == Op.Constant;

    public bool IsTrue => Is(1);

    public bool IsFalse => Is(0);

    public Expr this[int operand] => Operands[operand];

    public bool Is(double value) => IsConstant && Number == value;

    // These write formulas of derivatives, and so may regroup constant factors. The user's own arithmetic goes through the graph.
    public static Expr operator +(Expr a, Expr b) => Chain.Sum(a, b);

    public static Expr operator +(double a, Expr b) => b.Graph.Real(a) + b;

    public static Expr operator -(Expr a, Expr b) => a + -b;

    public static Expr operator -(double a, Expr b) => a + -b;

    public static Expr operator -(Expr a) => -1 * a;

    public static Expr operator *(Expr a, Expr b) => Chain.Product(a, b);

    public static Expr operator *(double a, Expr b) => b.Graph.Real(a) * b;

    public static Expr operator /(Expr a, Expr b) => a * a.Graph.Divide(a.Graph.Real(1), b);

    public static Expr operator /(double a, Expr b) => b.Graph.Real(a) / b;

    static Expr[]? Union(Expr[]? a, Expr[]? b)
    {
        if (a is null || b is null)
            return null;
        if (a.Length == 0 || a == b)
            return b;

        List<Expr>? both = null;
        foreach (Expr input in b)
        {
            if (Array.IndexOf(a, input) >= 0)
                continue;
            both ??= [.. a];
            both.Add(input);
        }
        if (both is null)
            return a;
        return both.Count > MostInputs ? null : [.. both];
    }
}
