using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>What is proved of how a value depends on x and y, for all data and in every pass of a loop.</summary>
/// <param name="Terms">
/// The value is a sum of terms of these kinds. Bit 3p + q stands for a term of degree p in x and q in y, where 2 means any function.
/// </param>
internal sealed record Dependence(int Terms)
{
    const int Constant = 1 << 0,
        LinearInY = 1 << 1,
        LinearInX = 1 << 3,
        LinearInBoth = 1 << 4;
    const int FreeOfX = 0b000_000_111,
        FreeOfY = 0b001_001_001,
        CurvedInY = 0b100_100_100;

    public static readonly Dependence Data = new(Constant)
    {
        IsProduct = true,
        Factors = true,
        IsShifted = true,
    };

    /// <summary>Whether it is ±y_j + b(x).</summary>
    public bool IsUnit { get; init; }

    /// <summary>Whether it is g¹(x)g²(y) + g³(x).</summary>
    public bool IsProduct { get; init; }

    /// <summary>Whether it is g¹(x)g²(y).</summary>
    public bool Factors { get; init; }

    /// <summary>Whether it reads x only within shifts y_j + b(x).</summary>
    public bool IsShifted { get; init; }

    /// <summary>The one index at which it reads x and y; null if there may be several.</summary>
    public Expr? Index { get; init; }

    public bool ReadsX => (Terms & ~FreeOfX) != 0;

    public bool ReadsY => (Terms & ~FreeOfY) != 0;

    bool IsData => Terms == Constant;

    bool IsSeparable => (Terms & ~(FreeOfX | FreeOfY)) == 0;

    /// <summary>The classes of a row like this. That its shifts agree with those of other rows is for the caller to show.</summary>
    public Forms Forms =>
        (ReadsX ? 0 : Forms.FixedSet)
        | (IsUnit ? Forms.Box : 0)
        | ((Terms & ~(FreeOfY | LinearInY)) == 0 ? Forms.MovingRightHandSide : 0)
        | ((Terms & CurvedInY) == 0 ? Forms.LinearInY : 0)
        | ((Terms & ~(Constant | LinearInBoth)) == 0 ? Forms.Bilinear : 0)
        | (IsShifted ? Forms.MovingSet : 0)
        | (IsData || Index is not null ? Forms.Binary : 0)
        | (IsProduct || Index is not null && (Terms & CurvedInY) == 0 ? Forms.Product : 0);

    /// <summary>An element of the point: of y if it is chosen, of x if it is not, and of either if that is not known.</summary>
    public static Dependence Element(Expr index, bool? isChosen) =>
        new(
            isChosen switch
            {
                true => LinearInY,
                false => LinearInX,
                null => LinearInX | LinearInY,
            }
        )
        {
            IsUnit = isChosen == true,
            IsProduct = true,
            Factors = true,
            IsShifted = isChosen == true,
            Index = index,
        };

    /// <summary>One or the other, as the data decide.</summary>
    public static Dependence Either(Dependence a, Dependence b) =>
        Both(a, b, a.Terms | b.Terms) with
        {
            IsUnit = a.IsUnit && b.IsUnit,
            IsProduct = a.IsProduct && b.IsProduct,
            Factors = a.Factors && b.Factors,
        };

    public static Dependence Sum(Dependence a, Dependence b)
    {
        if (b.ReadsY)
            (a, b) = (b, a);
        return Both(a, b, a.Terms | b.Terms) with
        {
            IsUnit = a.IsUnit && !b.ReadsY,
            IsProduct = a.IsProduct && !b.ReadsY || a.IsSeparable && b.IsSeparable,
        };
    }

    public static Dependence Product(Dependence a, Dependence b)
    {
        int terms = 0;
        for (int left = 0; left < 9; left++)
        {
            for (int right = 0; right < 9 && (a.Terms >> left & 1) != 0; right++)
                terms |=
                    (b.Terms >> right & 1) << 3 * Math.Min(left / 3 + right / 3, 2) + Math.Min(left % 3 + right % 3, 2);
        }
        bool factors = a.Factors && b.Factors;
        return Both(a, b, terms) with
        {
            Factors = factors,
            IsProduct = factors || a.IsProduct && !b.ReadsY || b.IsProduct && !a.ReadsY,
        };
    }

    /// <summary>Any function of the arguments.</summary>
    public static Dependence Function(IEnumerable<Dependence> arguments)
    {
        Dependence all = arguments.Aggregate(Data, Either);
        bool mixed = all.ReadsX && all.ReadsY;
        return all with
        {
            Terms = 1 << (all.ReadsX ? 6 : 0) + (all.ReadsY ? 2 : 0),
            IsProduct = !mixed,
            Factors = !mixed,
        };
    }

    static Dependence Both(Dependence a, Dependence b, int terms) =>
        new(terms)
        {
            Factors = (terms & ~FreeOfX) == 0 || (terms & ~FreeOfY) == 0,
            IsShifted = a.IsShifted && b.IsShifted,
            Index =
                a.IsData ? b.Index
                : b.IsData || a.Index == b.Index ? a.Index
                : null,
        };
}
