using QepGen.Generator.Programs;
using QepGen.Generator.Symbolic;

namespace QepGen.Generator.Emitting;

/// <summary>A loop whose body is being written.</summary>
/// <param name="Changed">The variables that it declares or assigns.</param>
/// <param name="HasRunBefore">Whether it has a pass, whose passive code ran without an exception when the pattern was read.</param>
internal sealed record OpenLoop(HashSet<Expr> Changed, bool HasRunBefore)
{
    public static OpenLoop Over(IEnumerable<Statement> body, IEnumerable<Expr> counters, bool hasRunBefore = false) =>
        new([.. counters, .. Statement.Flatten(body).SelectMany(step => step.Kind == StatementKind.Carried ? step.Operands : step.Targets)], hasRunBefore);
}

/// <summary>The blocks that are open, outermost first. It places each expression outside the loops that do not change it.</summary>
internal sealed class Scopes
{
    readonly List<(List<Line> Lines, List<Expr> Placed, OpenLoop? Loop)> open = [([], [], null)];
    readonly Dictionary<Expr, int> homes = [];

    /// <summary>Whether equal reads of data give equal values throughout the method.</summary>
    public bool DataIsFixed { get; set; }

    public int Innermost => open.Count - 1;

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

    /// <summary>Places an expression whose operands are placed.</summary>
    public void Place(Expr expr)
    {
        int floor = !CanMove(expr) ? Innermost : expr.Operands.Select(FloorOf).DefaultIfEmpty().Max();
        int loop = expr.Operands.Length > 0 || expr.Op == Op.Data ? open.FindIndex(floor + 1, scope => scope.Loop is not null) : -1;
        PlaceIn(loop < 0 ? Innermost : loop - 1, expr);
    }

    public void PlaceIn(int scope, Expr expr)
    {
        homes[expr] = scope;
        open[scope].Placed.Add(expr);
    }

    /// <summary>The outermost scope in which a placed expression has its present value.</summary>
    int FloorOf(Expr expr) => expr.Op switch
    {
        Op.Constant or Op.This or Op.Size => 0,
        Op.Variable => Math.Max(0, open.FindLastIndex(scope => scope.Loop?.Changed.Contains(expr) == true)),
        _ => homes[expr],
    };

    /// <summary>What may throw moves only where it is certain to run.</summary>
    bool CanMove(Expr expr)
    {
        bool certain = open[Innermost].Loop is { HasRunBefore: true };
        return expr.Op switch
        {
            Op.Data => DataIsFixed && (expr.Effort == Effort.Field || certain && expr.Type.IsPrimitive && !expr.HasEffects),
            Op.X or Op.Y or Op.Aggregate => certain,
            Op.Divide or Op.Remainder when expr.Type == ExprType.Integer => certain || expr[1] is { IsConstant: true, Number: > 0 },
            _ => true,
        };
    }
}
