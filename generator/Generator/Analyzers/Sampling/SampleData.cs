using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>Pseudo-random values for all of a model's data, which the compiler cannot know. The same code with the same operands gives the same value.</summary>
/// <param name="Seed">Tells sets of data apart.</param>
/// <param name="Scale">The typical real datum.</param>
/// <param name="Decades">How far real data stray from that, either way.</param>
internal sealed record SampleData(int Seed, double Scale, double Decades)
{
    const int LeastCount = 2;

    /// <summary>How many different values each kind of int takes.</summary>
    const int SizeChoices = 5;
    const int CountChoices = 4;
    const int IndexChoices = 3;

    /// <summary>The value of every count; null for small ones that differ.</summary>
    public int? Count { get; init; }

    /// <summary>The number of variables, unless that is a constant.</summary>
    public int Size { get; init; } = LeastCount + Seed % SizeChoices;

    /// <summary>The value of a datum, given a hash of its code and operands.</summary>
    public double Value(Expr datum, ulong identity)
    {
        double uniform = Hash.Uniform(Hash.Mix(identity, (ulong)Seed));
        if (datum.Type == ExprType.Boolean)
            return uniform < 0.5 ? 0 : 1;

        // An int that is looked up at an index is taken for an index, and any other for a count.
        if (datum.Type == ExprType.Integer && datum.Operands.Any(operand => operand.Type == ExprType.Integer))
            return Math.Floor(IndexChoices * uniform);
        if (datum.Type == ExprType.Integer)
            return Count ?? LeastCount + Math.Floor(CountChoices * uniform);
        if (datum.Type != ExprType.Real)
            return uniform;

        // Data are mostly positive, but a matrix may well be skew.
        bool isNegative = IsMatrixEntry(datum) && Hash.Uniform(Hash.Mix(~identity, (ulong)Seed)) < 0.5;
        return (isNegative ? -Scale : Scale) * Math.Pow(10, Decades * (2 * uniform - 1));
    }

    static bool IsMatrixEntry(Expr datum)
    {
        bool isOfJaggedArray = datum.Operands is [{ Op: Op.Data, Operands.Length: 2 }, _];
        bool spellsTwoIndices = datum.Text.Count(letter => letter is '[' or ',') >= 2;
        return isOfJaggedArray || spellsTwoIndices || datum.Operands.Sum(IndicesIn) >= 2;
    }

    /// <summary>A sum such as i × n + j counts as two.</summary>
    static int IndicesIn(Expr operand)
    {
        if (operand.Type != ExprType.Integer)
            return 0;
        return operand is { Op: Op.Add, Operands: [{ IsConstant: false }, { IsConstant: false }] } ? 2 : 1;
    }
}
