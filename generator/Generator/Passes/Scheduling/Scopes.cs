using QepGen.Generator.Ir;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>The blocks that are open, numbered from the outermost. It does the hoisting: each expression gets a home outside the loops that do not change it.</summary>
/// <param name="dataIsFixed">Whether equal reads of data give equal values.</param>
internal sealed class Scopes(bool dataIsFixed)
{
    readonly List<Scope> open = [];
    readonly Dictionary<Expr, int> homes = [];
    int openLoops;

    public int Innermost => open.Count - 1;

    public void Open(LoopFacts? loop)
    {
        open.Add(new Scope(loop));
        openLoops += loop is null ? 0 : 1;
    }

    /// <summary>Returns the instructions of the innermost block, and forgets what was computed there.</summary>
    public List<Instruction> Close()
    {
        Scope scope = open[Innermost];
        open.RemoveAt(Innermost);
        openLoops -= scope.Loop is null ? 0 : 1;
        foreach (Expr expr in scope.Placed)
            homes.Remove(expr);
        return scope.Instructions;
    }

    public void Add(Instruction instruction) => AddTo(Innermost, instruction);

    public void AddTo(int scope, Instruction instruction) => open[scope].Instructions.Add(instruction);

    /// <summary>Says that the rest of the innermost block may never run.</summary>
    public void MarkExit() => open[Innermost].IsCertain = false;

    public bool IsPlaced(Expr expr) => homes.ContainsKey(expr);

    public int HomeOf(Expr expr) => homes[expr];

    /// <summary>Whether a loop leads from one scope down to another.</summary>
    public bool Repeats(int outer, int inner)
    {
        int loop = FirstLoopWithin(outer);
        return loop >= 0 && loop <= inner;
    }

    /// <summary>Finds the home of an expression whose operands have theirs.</summary>
    public void Place(Expr expr)
    {
        bool isLeaf = expr.Operands.Length == 0 && expr.Op != Op.Data;
        if (openLoops == 0 || isLeaf)
        {
            PlaceIn(Innermost, expr);
            return;
        }

        int floor = OutermostSafe(expr);
        foreach (Expr operand in expr.Operands)
            floor = Math.Max(floor, OutermostValid(operand));
        int loop = FirstLoopWithin(floor);
        PlaceIn(loop < 0 ? Innermost : loop - 1, expr);
    }

    public void PlaceIn(int scope, Expr expr)
    {
        homes[expr] = scope;
        open[scope].Placed.Add(expr);
    }

    int FirstLoopWithin(int scope) => open.FindIndex(scope + 1, static inner => inner.Loop is not null);

    /// <summary>The outermost scope in which a placed expression has its present value.</summary>
    int OutermostValid(Expr expr) =>
        expr.Op switch
        {
            Op.Constant or Op.This or Op.Size => 0,
            Op.Variable => Math.Max(0, open.FindLastIndex(scope => scope.Loop?.Changed.Contains(expr) == true)),
            _ => homes[expr],
        };

    /// <summary>How far out an operation may go. What may throw moves only to where it is certain to run.</summary>
    int OutermostSafe(Expr expr)
    {
        int certain = open.FindLastIndex(static scope => !scope.IsCertain);
        return expr.Op switch
        {
            Op.Data when !dataIsFixed => Innermost,
            Op.Data when expr.Effort == Effort.Field => 0,
            Op.Data => expr.Type.IsPrimitive && !expr.HasEffects ? certain : Innermost,
            Op.X or Op.Y or Op.Aggregate => certain,
            Op.Divide or Op.Remainder when MayThrow(expr) => certain,
            _ => 0,
        };
    }

    static bool MayThrow(Expr division) =>
        division.Type == ExprType.Integer && division[1] is not { IsConstant: true, Number: > 0 };

    sealed class Scope(LoopFacts? loop)
    {
        public LoopFacts? Loop => loop;

        public List<Instruction> Instructions { get; } = [];

        public List<Expr> Placed { get; } = [];

        /// <summary>Whether what is added now runs at least once whenever the block is reached.</summary>
        public bool IsCertain { get; set; } = loop is { IsEntered: true };
    }
}
