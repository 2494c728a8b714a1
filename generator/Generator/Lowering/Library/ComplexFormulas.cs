using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>A complex number as two expressions.</summary>
internal sealed record ComplexExpr(Expr Re, Expr Im);

/// <summary>The complex functions in real arithmetic. On a branch cut each takes the side that .NET takes.</summary>
internal sealed class ComplexFormulas(MethodPass pass) : Lowerer(pass)
{
    Expr Zero => Graph.Real(0);

    ComplexExpr One => Real(Graph.Real(1));

    public ComplexExpr Real(Expr value) => new(value, Zero);

    public ComplexExpr Add(ComplexExpr z, ComplexExpr w) => new(Graph.Add(z.Re, w.Re), Graph.Add(z.Im, w.Im));

    public ComplexExpr Subtract(ComplexExpr z, ComplexExpr w) =>
        new(Graph.Subtract(z.Re, w.Re), Graph.Subtract(z.Im, w.Im));

    public ComplexExpr Negate(ComplexExpr z) => new(Graph.Negate(z.Re), Graph.Negate(z.Im));

    public ComplexExpr Conjugate(ComplexExpr z) => z with { Im = Graph.Negate(z.Im) };

    public ComplexExpr Multiply(ComplexExpr z, ComplexExpr w) =>
        new(Graph.Subtract(Times(z.Re, w.Re), Times(z.Im, w.Im)), Graph.Add(Times(z.Im, w.Re), Times(z.Re, w.Im)));

    /// <summary>The divisor is scaled to length 1 first, so that its square neither overflows nor underflows.</summary>
    public ComplexExpr Divide(ComplexExpr z, ComplexExpr w)
    {
        if (w.Im.Is(0))
            return Over(z, w.Re);

        Expr length = Magnitude(w);
        return Over(Multiply(z, Conjugate(Over(w, length))), length);
    }

    public ComplexExpr Reciprocal(ComplexExpr z) => UnlessZero(z, Divide(One, z));

    public Expr Magnitude(ComplexExpr z) => Call("Hypot", z.Re, z.Im);

    public Expr Phase(ComplexExpr z) => Call("Atan2", z.Im, z.Re);

    public ComplexExpr Polar(Expr magnitude, Expr phase) =>
        new(Times(magnitude, Call("Cos", phase)), Times(magnitude, Call("Sin", phase)));

    public ComplexExpr Exp(ComplexExpr z) => Polar(Call("Exp", z.Re), z.Im);

    public ComplexExpr Log(ComplexExpr z) => new(Call("Log", Magnitude(z)), Phase(z));

    /// <summary>The larger part of the root is found first, which avoids cancellation.</summary>
    public ComplexExpr Sqrt(ComplexExpr z)
    {
        Expr larger = Call("Sqrt", 0.5 * Graph.Add(Magnitude(z), Kinks.Abs(z.Re)));
        Expr smaller = Graph.Select(Graph.IsNonZero(larger), Over(0.5 * z.Im, larger), z.Im);
        Expr sign = Graph.Select(Graph.Less(z.Im, Zero), Graph.Real(-1), Graph.Real(1));
        Expr isLeft = Graph.Less(z.Re, Zero);
        return new(Graph.Select(isLeft, sign * smaller, larger), Graph.Select(isLeft, sign * larger, smaller));
    }

    /// <summary>A small whole power is multiplied out, since it is smooth at 0 and on the cut of the logarithm.</summary>
    public ComplexExpr Pow(ComplexExpr z, ComplexExpr power)
    {
        bool isWhole = power.Im.Is(0) && Graph.IsExpanded(power.Re) && power.Re.Number % 1 == 0;
        if (isWhole && power.Re.Number >= 0)
            return Enumerable.Repeat(z, (int)power.Re.Number).Aggregate(One, Multiply);

        // .NET gives 0 for any power of 0 but the zeroth. The first has the slope 1 there, so it is z itself.
        ComplexExpr general = UnlessZero(z, Exp(Multiply(power, Log(z))));
        ComplexExpr nonzero = Select(Graph.And(AreEqual(power, One), AreEqual(z, Real(Zero))), z, general);
        return Select(Graph.And(AreEqual(power, Real(Zero)), AreEqual(z, Real(Zero))), One, nonzero);
    }

    public ComplexExpr Sin(ComplexExpr z) =>
        new(Times(Call("Sin", z.Re), Call("Cosh", z.Im)), Times(Call("Cos", z.Re), Call("Sinh", z.Im)));

    public ComplexExpr Cos(ComplexExpr z) =>
        new(Times(Call("Cos", z.Re), Call("Cosh", z.Im)), -Times(Call("Sin", z.Re), Call("Sinh", z.Im)));

    /// <summary>By the addition theorem, whose terms stay finite for a large imaginary part.</summary>
    public ComplexExpr Tan(ComplexExpr z)
    {
        Expr sine = Call("Sin", z.Re);
        Expr cosine = Call("Cos", z.Re);
        Expr tanh = Call("Tanh", z.Im);
        return Divide(new(sine, Times(cosine, tanh)), new(cosine, -Times(sine, tanh)));
    }

    public ComplexExpr Sinh(ComplexExpr z) => OverI(Sin(TimesI(z)));

    public ComplexExpr Cosh(ComplexExpr z) => Cos(TimesI(z));

    public ComplexExpr Tanh(ComplexExpr z) => OverI(Tan(TimesI(z)));

    /// <summary>Kahan's formula, from √(1 − z) and √(1 + z). A real z counts as lying above the axis.</summary>
    public ComplexExpr Asin(ComplexExpr z)
    {
        ComplexExpr mirrored = Sqrt(z with { Re = 1 - z.Re });
        ComplexExpr right = Sqrt(Add(One, z));
        return new(
            Call("Atan2", z.Re, Multiply(Conjugate(mirrored), right).Re),
            Call("Asinh", Multiply(mirrored, right).Im)
        );
    }

    /// <summary>Here a real z counts as lying below the axis.</summary>
    public ComplexExpr Acos(ComplexExpr z) => Subtract(Real(Graph.Real(Math.PI / 2)), Conjugate(Asin(Conjugate(z))));

    public ComplexExpr Atan(ComplexExpr z)
    {
        // The sums with 0 are those that .NET makes, and they turn −0 into 0.
        Expr positiveZero = Ir.Data(ExprType.Real, "0.0");
        ComplexExpr below = Log(new(1 + z.Im, Graph.Subtract(positiveZero, z.Re)));
        ComplexExpr above = Log(new(1 - z.Im, Graph.Add(positiveZero, z.Re)));
        return TimesI(Over(Subtract(below, above), Graph.Real(2)));
    }

    public Expr AreEqual(ComplexExpr z, ComplexExpr w) => Graph.And(Graph.Equal(z.Re, w.Re), Graph.Equal(z.Im, w.Im));

    ComplexExpr UnlessZero(ComplexExpr z, ComplexExpr value) => Select(AreEqual(z, Real(Zero)), Real(Zero), value);

    ComplexExpr Select(Expr condition, ComplexExpr whenTrue, ComplexExpr whenFalse) =>
        new(Graph.Select(condition, whenTrue.Re, whenFalse.Re), Graph.Select(condition, whenTrue.Im, whenFalse.Im));

    ComplexExpr TimesI(ComplexExpr z) => new(Graph.Negate(z.Im), z.Re);

    ComplexExpr OverI(ComplexExpr z) => new(z.Im, Graph.Negate(z.Re));

    ComplexExpr Over(ComplexExpr z, Expr divisor) => new(Over(z.Re, divisor), Over(z.Im, divisor));

    Expr Over(Expr a, Expr b) => a.Is(0) ? a : Pass.Operators.Arithmetic(BinaryOperatorKind.Divide, a, b)!;

    /// <summary>A part that is known to be 0, as that of a real operand is, adds no term.</summary>
    Expr Times(Expr a, Expr b) =>
        a.Is(0) || b.Is(0) ? Zero : Pass.Operators.Arithmetic(BinaryOperatorKind.Multiply, a, b)!;

    Expr Call(string function, params Expr[] arguments) =>
        Graph.Call(function, [.. arguments.Select(Pass.Nodes.Narrow)]);
}
