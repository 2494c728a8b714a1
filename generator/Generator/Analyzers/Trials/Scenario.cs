using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>Made-up values for all of a model's data, which the compiler cannot know. The same code with the same operands gives the same value.</summary>
/// <param name="Seed">Tells scenarios apart.</param>
/// <param name="Scale">The typical real datum.</param>
/// <param name="Decades">How far real data stray from that, either way.</param>
internal sealed record Scenario(int Seed, double Scale, double Decades)
{
    /// <summary>The value of every count; null for small ones that differ.</summary>
    public int? Count { get; init; }

    /// <summary>The number of variables, unless that is a constant.</summary>
    public int Size { get; init; } = 2 + Seed % 5;

    public double Value(Expr data, ulong identity)
    {
        double share = Noise.Share(Noise.Mix(identity, (ulong)Seed));
        int indices = data.Operands.Count(operand => operand.Type == ExprType.Integer);
        if (data.Type == ExprType.Boolean)
            return share < 0.5 ? 0 : 1;
        if (data.Type == ExprType.Integer)
            return indices > 0 ? Math.Floor(3 * share) : Count ?? 2 + Math.Floor(4 * share);
        if (data.Type != ExprType.Real)
            return share;

        // Data are mostly positive, but a matrix may well be skew.
        bool negative = IsMatrixEntry(data) && Noise.Share(Noise.Mix(~identity, (ulong)Seed)) < 0.5;
        return (negative ? -Scale : Scale) * Math.Pow(10, Decades * (2 * share - 1));
    }

    static bool IsMatrixEntry(Expr data) =>
        data.Operands.Sum(operand =>
            operand.Type != ExprType.Integer ? 0
            : operand is { Op: Op.Add, Operands: [{ IsConstant: false }, { IsConstant: false }] } ? 2
            : 1
        ) >= 2
        || data.Operands is [{ Op: Op.Data, Operands.Length: 2 }, _]
        || data.Text.Count(letter => letter is '[' or ',') >= 2;
}
