using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>
/// Warns if f(x, x) is not 0. Terms may cancel for the user's data and not for ours, so it takes a point where f(x, x) has the same
/// sign for all data tried. Very large and very small points let one term outweigh the rest.
/// </summary>
internal static class DiagonalCheck
{
    static readonly double[] Scales = [1, 100, 0.01, 1e6, 1e-6, 1e18, 1e-18];

    public static Diagnostic? Run(DeclaredModel model, MethodReading method, TrialRunner runner, SourceIndex source)
    {
        // Equal data come first, since terms cancel most often there. Then the counts are set against the number of variables.
        int size = model.Size.Constant ?? 3;
        Scenario[] scenarios =
        [
            new(0, 1, 0) { Count = size, Size = size },
            new(1, 1e-4, 0) { Count = 2, Size = 60 },
            new(2, 1e4, 0) { Count = size + 3, Size = 2 },
            .. Enumerable.Range(3, 24).Select(seed => new Scenario(seed, 1, seed % 2 == 0 ? 1 : 4)),
        ];
        if (
            !Enumerable
                .Range(0, 3 * Scales.Length)
                .Any(seed =>
                    IsWitness(new Sample(model, seed, Scales[seed % Scales.Length], signed: seed >= Scales.Length))
                )
        )
            return null;

        string name = method.Declared.Symbol.Name,
            x = method.Declared.Symbol.Parameters[0].Name,
            y = method.Declared.Symbol.Parameters[1].Name;
        return Report.At(
            Warnings.NotZeroOnDiagonal,
            RowSite.Of(method, null, source).Location,
            $"A bifunction must be 0 where {y} = {x}, and '{name}' is not{(runner.HasMadeUpData ? ", unless its data make it so" : "")}. "
                + $"The solver sees only its slopes in {y}, so the answer may break {name}({x}, {y}) >= 0. Subtract its value at {y} = {x}."
        );

        bool IsWitness(Sample point)
        {
            (int sign, int agreeing) = (0, 0);
            foreach (Scenario scenario in scenarios)
            {
                Measured value = runner
                    .Run(new(method.Lowered, scenario, index => Jet.Of(point[index]), index => Jet.Of(point[index])))[0]
                    .Value;
                if (!value.IsFinite)
                    continue;
                if (!value.Exceeds(1e-9) || Math.Sign(value.Number) == -sign)
                    return false;
                (sign, agreeing) = (Math.Sign(value.Number), agreeing + 1);
                if (!runner.HasMadeUpData && model.Size.Constant is not null)
                    return true;
            }
            return agreeing > scenarios.Length / 3;
        }
    }
}
