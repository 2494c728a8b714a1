using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>
/// Warns if f(x, x) is not 0. Terms may cancel for the user's data and not for ours, so it takes a point where f(x, x) has the same
/// sign for all data tried. Very large and very small points let one term outweigh the rest.
/// </summary>
internal sealed class DiagonalCheck(DeclaredModel model, IrInterpreter interpreter, SourceIndex source)
{
    /// <summary>A value below this share of its terms may be rounding.</summary>
    const double Significant = 1e-9;

    const int PointsOfEachScale = 3;
    const int RandomDataSets = 24;

    /// <summary>Stands for a number of variables that the data decide.</summary>
    const int TypicalSize = 3;

    static readonly double[] Scales = [1, 100, 0.01, 1e6, 1e-6, 1e18, 1e-18];

    readonly List<SampleData> dataSets = DataSets(model.Size.Constant ?? TypicalSize);

    public List<Diagnostic> Run(AnnotatedMethod method) => interpreter.Budget.Try(() => Search(method)) ?? [];

    /// <summary>Equal data come first, since terms cancel most often there. Then the counts are set against the number of variables.</summary>
    static List<SampleData> DataSets(int size)
    {
        List<SampleData> sets =
        [
            new(Seed: 0, Scale: 1, Decades: 0) { Count = size, Size = size },
            new(Seed: 1, Scale: 1e-4, Decades: 0) { Count = 2, Size = 60 },
            new(Seed: 2, Scale: 1e4, Decades: 0) { Count = size + 3, Size = 2 },
        ];
        foreach (int seed in Enumerable.Range(sets.Count, RandomDataSets))
            sets.Add(new(seed, Scale: 1, Decades: seed % 2 == 0 ? 1 : 4));
        return sets;
    }

    List<Diagnostic> Search(AnnotatedMethod method)
    {
        for (int seed = 0; seed < PointsOfEachScale * Scales.Length; seed++)
        {
            var point = new SamplePoint(model, seed, Scales[seed % Scales.Length], isSigned: seed >= Scales.Length);
            if (IsWitness(method, point))
                return [Describe(method)];
        }
        return [];
    }

    bool IsWitness(AnnotatedMethod method, SamplePoint point)
    {
        int sign = 0;
        int agreeing = 0;
        foreach (SampleData data in dataSets)
        {
            Rounded value = interpreter.Run(new(method.Lowered, data, Element, Element))[0].Value;
            if (!value.IsFinite)
                continue;
            if (!value.Exceeds(Significant) || Math.Sign(value.Number) == -sign)
                return false;

            bool needsNoData = !interpreter.HasReadData && model.Size.Constant is not null;
            if (needsNoData)
                return true;
            sign = Math.Sign(value.Number);
            agreeing++;
        }

        // Data that put the point outside the domain say nothing, so a third of them must speak.
        return agreeing > dataSets.Count / 3;

        Dual Element(double index) => Dual.Of(point[index]);
    }

    Diagnostic Describe(AnnotatedMethod method)
    {
        IMethodSymbol symbol = method.Declared.Symbol;
        string x = symbol.Parameters[0].Name;
        string y = symbol.Parameters[1].Name;
        string proviso = interpreter.HasReadData ? ", unless its data make it so" : "";
        return Report.At(
            Warnings.NotZeroOnDiagonal,
            RowSite.Of(method, null, source).Location,
            $"A bifunction must be 0 where {y} = {x}, and '{symbol.Name}' is not{proviso}. "
                + $"The solver sees only its slopes in {y}, so the answer may break {symbol.Name}({x}, {y}) >= 0. Subtract its value at {y} = {x}."
        );
    }
}
