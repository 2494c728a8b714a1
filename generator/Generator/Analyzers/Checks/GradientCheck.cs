using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>Warns of a row whose gradient in y is 0 at y = x, for all points and data tried, though it is not 0 close by.</summary>
internal sealed class GradientCheck(DeclaredModel model, IrInterpreter interpreter, SourceIndex source)
{
    const int Samples = 32;

    /// <summary>A row that is defined at fewer samples is not judged.</summary>
    const int FewestDefined = Samples / 4;

    /// <summary>Off the diagonal, the row must have a slope at one in so many samples.</summary>
    const int RarestSlope = 5;

    /// <summary>The relative distance of y from x, off the diagonal.</summary>
    const double Offset = 0.01;

    /// <summary>A slope below this share of its terms may be rounding.</summary>
    const double Significant = 1e-12;

    static readonly double[] Scales = [1, 100, 0.1, 1, 1e4, 10, 1e-3];

    /// <summary>The first two of a family, and the last.</summary>
    static readonly int[] Instances = [0, 1, -1];

    public List<Diagnostic> Run(AnnotatedMethod method) => interpreter.Budget.Try(() => Search(method)) ?? [];

    List<Diagnostic> Search(AnnotatedMethod method)
    {
        List<Diagnostic> found = [];
        foreach (int instance in method.Lowered.Indices.Length == 0 ? [0] : Instances)
        {
            if (Rows(method, instance, seed: 0, offset: 0).TrueForAll(HasSlope))
                continue;

            List<Dual>[] onDiagonal = [.. Enumerable.Range(0, Samples).Select(seed => Rows(method, instance, seed, 0))];
            List<Dual>[] beside =
            [
                .. Enumerable.Range(0, Samples).Select(seed => Rows(method, instance, seed, Offset)),
            ];
            int rowCount = onDiagonal.Min(rows => rows.Count);
            for (int row = 0; row < rowCount; row++)
            {
                Dual[] defined = [.. onDiagonal.Select(rows => rows[row]).Where(sample => sample.Value.IsFinite)];
                bool isFlat = defined.Length >= FewestDefined && defined.All(IsFlat);
                if (!isFlat || beside.Count(rows => HasSlope(rows[row])) < defined.Length / RarestSlope)
                    continue;

                bool isSlack = defined.All(sample => sample.Number < 0);
                found.Add(Describe(RowSite.Of(method, row, source), method, isSlack));
                if (method.Lowered.Shape.FillsSpan)
                    return found;
            }
        }
        return found;
    }

    /// <summary>The rows at a sample, with their slopes along a random direction of y.</summary>
    List<Dual> Rows(AnnotatedMethod method, int instance, int seed, double offset)
    {
        var point = new SamplePoint(model, seed, Scales[seed % Scales.Length], isSigned: seed % 2 == 1);
        var data = new SampleData(seed, Scale: 1, Decades: 1);
        return interpreter.Run(new(method.Lowered, data, X, Y) { Instance = instance });

        Dual X(double index) => Dual.Of(point[index]);

        Dual Y(double index)
        {
            double direction = Hash.Uniform(Hash.Mix(~(ulong)seed, index)) - 0.5;
            return Dual.Of(point[index] * (1 + offset * direction), direction);
        }
    }

    static bool HasSlope(Dual row) => row.Slope.Exceeds(Significant);

    static bool IsFlat(Dual row) => row.Slope.IsFinite && !HasSlope(row);

    static Diagnostic Describe(RowSite row, AnnotatedMethod method, bool isSlack)
    {
        string x = method.Declared.Symbol.Parameters[0].Name;
        string y = method.Declared.Symbol.Parameters[1].Name;
        string advice = isSlack
            ? $"It has room to spare there too, so it does not limit the answer. To stay near a given point, measure from that point, held as data, and not from {x}."
            : $"No multiplier can make it push back, so there may be no KKT point to find. Write it so that it has a slope there: {y}[0] == {x}[0], say, in place of a squared difference.";
        string message =
            $"{row.Name} has no slope in {y} wherever {y} = {x}, which is where the solver looks. {advice}";
        return Report.At(Warnings.VanishingGradient, row.Location, message);
    }
}
