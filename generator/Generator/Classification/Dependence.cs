using QepGen.Generator.Ir;

namespace QepGen.Generator.Classification;

/// <summary>What is proved of how a value depends on x and y, for all data and in every pass of a loop.</summary>
/// <param name="Terms">
/// The value is a sum of terms of these kinds. Bit 3p + q stands for a term of degree p in x and q in y, where 2 means any function.
/// </param>
internal sealed record Dependence(int Terms)
{
    /// <summary>The degrees that are told apart: constant, linear and any.</summary>
    const int Degrees = 3;

    const int AnyDegree = Degrees - 1;

    const int Constant = 0b000_000_001;
    const int LinearInY = 0b000_000_010;
    const int LinearInX = 0b000_001_000;
    const int LinearInBoth = 0b000_010_000;
    const int FreeOfX = 0b000_000_111;
    const int FreeOfY = 0b001_001_001;
    const int CurvedInY = 0b100_100_100;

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

    public bool ReadsX => !HasOnly(FreeOfX);

    public bool ReadsY => !HasOnly(FreeOfY);

    bool IsData => Terms == Constant;

    bool IsSeparable => HasOnly(FreeOfX | FreeOfY);

    bool IsLinearInY => HasOnly(~CurvedInY);

    /// <summary>The classes of a row like this. That its shifts agree with those of other rows is for the caller to show.</summary>
    public Forms Forms =>
        (ReadsX ? 0 : Forms.FixedSet)
        | (IsUnit ? Forms.Box : 0)
        | (HasOnly(FreeOfY | LinearInY) ? Forms.MovingRightHandSide : 0)
        | (IsLinearInY ? Forms.LinearInY : 0)
        | (HasOnly(Constant | LinearInBoth) ? Forms.Bilinear : 0)
        | (IsShifted ? Forms.MovingSet : 0)
        | (IsData || Index is not null ? Forms.Binary : 0)
        | (IsProduct || (Index is not null && IsLinearInY) ? Forms.Product : 0);

    /// <summary>An element of the point: of y if it is chosen, of x if it is not, and of either if that is not known.</summary>
    public static Dependence Element(Expr index, bool? isChosen)
    {
        int terms = (isChosen == false ? 0 : LinearInY) | (isChosen == true ? 0 : LinearInX);
        return new(terms)
        {
            IsUnit = isChosen == true,
            IsProduct = true,
            Factors = true,
            IsShifted = isChosen == true,
            Index = index,
        };
    }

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
        Dependence ofY = b.ReadsY ? b : a;
        Dependence other = b.ReadsY ? a : b;
        return Both(ofY, other, a.Terms | b.Terms) with
        {
            IsUnit = ofY.IsUnit && !other.ReadsY,
            IsProduct = (ofY.IsProduct && !other.ReadsY) || (a.IsSeparable && b.IsSeparable),
        };
    }

    public static Dependence Product(Dependence a, Dependence b)
    {
        // Degrees add, in x and in y.
        int terms = 0;
        foreach (int left in a.Bits())
        {
            foreach (int right in b.Bits())
                terms |= TermOf(left / Degrees + right / Degrees, left % Degrees + right % Degrees);
        }

        bool factors = a.Factors && b.Factors;
        return Both(a, b, terms) with
        {
            Factors = factors,
            IsProduct = factors || (a.IsProduct && !b.ReadsY) || (b.IsProduct && !a.ReadsY),
        };
    }

    /// <summary>Any function of the arguments.</summary>
    public static Dependence Function(IEnumerable<Dependence> arguments)
    {
        Dependence all = arguments.Aggregate(Data, Either);
        bool isMixed = all.ReadsX && all.ReadsY;
        return all with
        {
            Terms = TermOf(all.ReadsX ? AnyDegree : 0, all.ReadsY ? AnyDegree : 0),
            IsProduct = !isMixed,
            Factors = !isMixed,
        };
    }

    static int TermOf(int degreeInX, int degreeInY) =>
        1 << (Degrees * Math.Min(degreeInX, AnyDegree) + Math.Min(degreeInY, AnyDegree));

    /// <summary>What holds for any combination of the two that has these terms.</summary>
    static Dependence Both(Dependence a, Dependence b, int terms) =>
        new(terms)
        {
            Factors = (terms & ~FreeOfX) == 0 || (terms & ~FreeOfY) == 0,
            IsShifted = a.IsShifted && b.IsShifted,
            Index = CommonIndex(a, b),
        };

    static Expr? CommonIndex(Dependence a, Dependence b)
    {
        if (a.IsData)
            return b.Index;
        return b.IsData || a.Index == b.Index ? a.Index : null;
    }

    bool HasOnly(int terms) => (Terms & ~terms) == 0;

    IEnumerable<int> Bits()
    {
        for (int bit = 0; Terms >> bit != 0; bit++)
        {
            if ((Terms >> bit & 1) != 0)
                yield return bit;
        }
    }
}
