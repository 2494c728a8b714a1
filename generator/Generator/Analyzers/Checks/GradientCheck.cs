using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>Warns of a row whose gradient in y is 0 at y = x, for all points and data tried, though it is not 0 close by.</summary>
internal static class GradientCheck
{
    const int Trials = 32;

    static readonly double[] Scales = [1, 100, 0.1, 1, 1e4, 10, 1e-3];

    public static List<Diagnostic> Run(
        DeclaredModel model,
        MethodReading method,
        TrialRunner runner,
        SourceIndex source
    )
    {
        List<Diagnostic> found = [];
        foreach (int instance in method.Lowered.Indices.Length == 0 ? [0] : new[] { 0, 1, -1 })
        {
            if (Rows(0, instance, apart: false).TrueForAll(HasSlope))
                continue;
            List<Jet>[] on = [.. Enumerable.Range(0, Trials).Select(seed => Rows(seed, instance, apart: false))];
            List<Jet>[] beside = [.. Enumerable.Range(0, Trials).Select(seed => Rows(seed, instance, apart: true))];
            for (int row = 0; row < on.Min(rows => rows.Count); row++)
            {
                Jet[] defined = [.. on.Select(rows => rows[row]).Where(jet => jet.Value.IsFinite)];
                if (
                    defined.Length < Trials / 4
                    || defined.Any(jet => HasSlope(jet) || !jet.Slope.IsFinite)
                    || beside.Count(rows => HasSlope(rows[row])) < defined.Length / 5
                )
                    continue;
                found.Add(
                    Describe(RowSite.Of(method, row, source), method, isSlack: defined.All(jet => jet.Number < 0))
                );
                if (method.Lowered.Shape.FillsSpan)
                    return found;
            }
        }
        return found;

        List<Jet> Rows(int seed, int instance, bool apart)
        {
            var point = new Sample(model, seed, Scales[seed % Scales.Length], signed: seed % 2 == 1);
            return runner.Run(
                new(method.Lowered, new Scenario(seed, 1, 1), index => Jet.Of(point[index]), Y) { Instance = instance }
            );

            Jet Y(double index)
            {
                double direction = Noise.Share(Noise.Mix(~(ulong)seed, index)) - 0.5;
                return Jet.Of(point[index] * (apart ? 1 + 0.01 * direction : 1), direction);
            }
        }
    }

    static bool HasSlope(Jet row) => row.Slope.Exceeds(1e-12);

    static Diagnostic Describe(RowSite row, MethodReading method, bool isSlack)
    {
        string x = method.Declared.Symbol.Parameters[0].Name,
            y = method.Declared.Symbol.Parameters[1].Name;
        return Report.At(
            Warnings.VanishingGradient,
            row.Location,
            $"{row.Name} has no slope in {y} wherever {y} = {x}, which is where the solver looks. "
                + (
                    isSlack
                        ? $"It has room to spare there too, so it does not limit the answer. To stay near a given point, measure from that point, held as data, and not from {x}."
                        : $"No multiplier can make it push back, so there may be no KKT point to find. Write it so that it has a slope there: {y}[0] == {x}[0], say, in place of a squared difference."
                )
        );
    }
}
