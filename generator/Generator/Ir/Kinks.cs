namespace QepGen.Generator.Ir;

/// <summary>Writes the piecewise functions as selections, so that each has the derivative of the piece that it takes.</summary>
internal static class Kinks
{
    public static Expr Abs(Expr v)
    {
        Graph graph = v.Graph;
        return graph.Select(graph.Less(v, graph.Real(0)), graph.Negate(v), v);
    }

    public static Expr CopySign(Expr magnitude, Expr sign)
    {
        Graph graph = sign.Graph;
        Expr isNegative = graph.Less(graph.Call("CopySign", graph.Real(1), sign), graph.Real(0));
        return graph.Select(isNegative, -Abs(magnitude), Abs(magnitude));
    }

    public static Expr Max(Expr a, Expr b) => Extreme(a, b, isLargest: true);

    public static Expr Min(Expr a, Expr b) => Extreme(a, b, isLargest: false);

    /// <summary><c>Math.Clamp</c>, which passes on a NaN value but ignores a NaN limit.</summary>
    public static Expr Clamp(Expr v, Expr least, Expr most)
    {
        Graph graph = v.Graph;
        Expr raised = graph.Select(IsBelow(v, least, countsTie: v.IsActive), least, v);
        Expr clamped = graph.Select(IsBelow(most, raised, countsTie: raised.IsActive), most, raised);
        return UnlessCrossed(least, most, clamped);

        // A tie goes to the limit, unless only the limit depends on the point.
        Expr IsBelow(Expr a, Expr b, bool countsTie) => countsTie ? graph.LessOrEqual(a, b) : graph.Less(a, b);
    }

    /// <summary><c>double.Clamp</c> passes on a NaN limit in some versions of .NET, so the generated code asks it whether it does.</summary>
    public static Expr ClampOfDouble(Expr v, Expr least, Expr most)
    {
        Graph graph = v.Graph;
        Expr nan = graph.Real(double.NaN);
        Expr passesNaN = graph.IsNaN(graph.Call("Clamp", graph.Real(0), nan, nan));
        Expr hasNaNLimit = graph.Or(graph.IsNaN(least), graph.IsNaN(most));
        return graph.Select(graph.And(hasNaNLimit, passesNaN), nan, Clamp(v, least, most));
    }

    public static Expr ClampNative(Expr v, Expr least, Expr most) =>
        UnlessCrossed(least, most, Min(Max(v, least), most));

    /// <summary>Limits that the data cross make <c>Clamp</c> throw. That is tried once a solve, when the pattern is read.</summary>
    public static Statement? CheckLimits(Expr[] arguments, Expr isReached)
    {
        Graph graph = isReached.Graph;
        Expr least = arguments[1];
        Expr most = arguments[2];
        Expr areCrossed = graph.Less(most, least);
        if (areCrossed.IsActive || areCrossed.IsFalse)
            return null;

        Expr throws = graph.And(graph.MayBe(isReached, true), areCrossed);
        Statement call = Statement.Carry("if ({0}) global::System.Math.Clamp({1}, {1}, {2});", throws, least, most);
        return Statement.WhileDescribing(call);
    }

    /// <summary>For a function that returns one of its two arguments, and prefers a number to a NaN.</summary>
    public static Expr PickNumber(string name, Expr a, Expr b) => a.Graph.Select(ReturnsFirst(name, a, b), a, b);

    /// <summary>For a function that returns one of its two arguments, and NaN if either is NaN.</summary>
    public static Expr Pick(string name, Expr a, Expr b)
    {
        Graph graph = a.Graph;
        return graph.Select(graph.Or(ReturnsFirst(name, a, b), graph.IsNaN(a)), a, b);
    }

    /// <summary>Limits that depend on the point leave the function's domain where they cross.</summary>
    static Expr UnlessCrossed(Expr least, Expr most, Expr clamped)
    {
        Graph graph = clamped.Graph;
        Expr areCrossed = graph.Less(most, least);
        return areCrossed.IsActive ? graph.Select(areCrossed, graph.Real(double.NaN), clamped) : clamped;
    }

    static Expr ReturnsFirst(string name, Expr a, Expr b) => a.Graph.Equal(a.Graph.Call(name, a, b), a);

    /// <summary>A tie goes to the passive side, whose derivative is 0. A NaN on either side is passed on.</summary>
    static Expr Extreme(Expr a, Expr b, bool isLargest)
    {
        Graph graph = a.Graph;
        Expr first = a.IsActive ? a : b;
        Expr second = a.IsActive ? b : a;
        Expr secondWins = isLargest ? graph.LessOrEqual(first, second) : graph.LessOrEqual(second, first);
        return graph.Select(graph.Or(secondWins, graph.IsNaN(second)), second, first);
    }
}
