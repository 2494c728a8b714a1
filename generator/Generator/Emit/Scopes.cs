using QepGen.Generator.Ir;

namespace QepGen.Generator.Emit;

/// <summary>A loop whose body is being written.</summary>
internal sealed class OpenLoop(IEnumerable<Statement> body, IEnumerable<Expr> counters)
{
    /// <summary>The variables that it declares or assigns.</summary>
    public HashSet<Expr> Changed { get; } =
    [
        .. counters,
        .. Statement
            .Flatten(body, enter: step => step.Kind != StatementKind.Describing)
            .SelectMany(step => step.Kind == StatementKind.Carried ? step.Operands : step.Targets),
    ];

    /// <summary>Whether what is now written in its body runs at least once whenever the loop is reached.</summary>
    public bool IsCertain { get; set; }
}

/// <summary>The blocks that are open, outermost first. It places each expression outside the loops that do not change it.</summary>
internal sealed class Scopes
{
    readonly List<(List<Line> Lines, List<Expr> Placed, OpenLoop? Loop)> open = [([], [], null)];
    readonly Dictionary<Expr, int> homes = [];

    /// <summary>Whether equal reads of data give equal values throughout the method.</summary>
    public bool DataIsFixed { get; set; }

    public int Innermost => open.Count - 1;

    public OpenLoop? Loop => open[Innermost].Loop;

    public List<Line> LinesOf(int scope) => open[scope].Lines;

    public void Open(OpenLoop? loop) => open.Add(([], [], loop));

    public List<Line> Close()
    {
        (List<Line> lines, List<Expr> placed, _) = open[Innermost];
        placed.ForEach(expr => homes.Remove(expr));
        open.RemoveAt(Innermost);
        return lines;
    }

    public bool IsPlaced(Expr expr) => homes.ContainsKey(expr);

    public int HomeOf(Expr expr) => homes[expr];

    /// <summary>Whether a loop leads from one scope down to another.</summary>
    public bool Repeats(int outer, int inner) =>
        open.Take(inner + 1).Skip(outer + 1).Any(scope => scope.Loop is not null);

    /// <summary>Places an expression whose operands are placed.</summary>
    public void Place(Expr expr)
    {
        int floor = expr.Operands.Select(FloorOf).Append(Outermost(expr)).Max();
        int loop =
            expr.Operands.Length > 0 || expr.Op == Op.Data
                ? open.FindIndex(floor + 1, scope => scope.Loop is not null)
                : -1;
        PlaceIn(loop < 0 ? Innermost : loop - 1, expr);
    }

    public void PlaceIn(int scope, Expr expr)
    {
        homes[expr] = scope;
        open[scope].Placed.Add(expr);
    }

    /// <summary>The outermost scope in which a placed expression has its present value.</summary>
    int FloorOf(Expr expr) =>
        expr.Op switch
        {
            Op.Constant or Op.This or Op.Size => 0,
            Op.Variable => Math.Max(0, open.FindLastIndex(scope => scope.Loop?.Changed.Contains(expr) == true)),
            _ => homes[expr],
        };

    /// <summary>How far out it may go. What may throw moves only to where it is certain to run.</summary>
    int Outermost(Expr expr)
    {
        int certain = open.FindLastIndex(scope => scope.Loop is not { IsCertain: true });
        return expr.Op switch
        {
            Op.Data when !DataIsFixed => Innermost,
            Op.Data => expr.Effort == Effort.Field ? 0
            : expr.Type.IsPrimitive && !expr.HasEffects ? certain
            : Innermost,
            Op.X or Op.Y or Op.Aggregate => certain,
            Op.Divide
            or Op.Remainder when expr.Type == ExprType.Integer && expr[1] is not { IsConstant: true, Number: > 0 } =>
                certain,
            _ => 0,
        };
    }
}
