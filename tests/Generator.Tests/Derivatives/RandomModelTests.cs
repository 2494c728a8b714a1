using System.Reflection;
using System.Text.RegularExpressions;
using CsCheck;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using QepGen.Tests.Derivatives.Assembly;
using static QepGen.Generator.Tests.Derivatives.RandomModels;

namespace QepGen.Generator.Tests.Derivatives;

/// <summary>Compares generated code with the model's own methods for values, and with the same text run on hyper-dual numbers for derivatives.</summary>
public partial class RandomModelTests
{
    const int ModelsPerSeed = 10;
    const int NamedModelsPerSeed = 4;

    static readonly MetadataReference AliasedLibrary = Build.Of(Library).AsReference("ring").WithAliases(["Old"]);

    public static TheoryData<uint> Seeds => [.. Enumerable.Range(1, Soak.Seeds(3)).Select(seed => (uint)seed)];

    [Theory, MemberData(nameof(Seeds))]
    public void Values_and_derivatives_agree_with_the_reference(uint seed) =>
        CheckAll(Members.Array[ModelsPerSeed], seed);

    [Theory, MemberData(nameof(Seeds))]
    public void So_do_those_of_models_with_names_and_queries(uint seed) =>
        CheckAll(NamedMembers.Array[NamedModelsPerSeed], seed);

    static void CheckAll(Gen<string[]> batch, uint seed)
    {
        var random = new PCG(1, seed * 0x9E3779B97F4A7C15);
        string[] models = batch.Generate(random, null, out _);
        CSharpCompilation project = Build
            .Project([.. models.Select(Source), RandomModelIdioms.Reference])
            .AddReferences(MetadataReference.CreateFromFile(typeof(HyperDual).Assembly.Location), AliasedLibrary);
        Assembly assembly = new Build(project.WithOptions(project.Options.WithOverflowChecks(seed % 2 == 0))).Load();
        for (int k = 0; k < models.Length; k++)
        {
            var probe = new Probe(assembly, $"Model{k}");
            foreach (int[] point in Gen.Int[-2000, 2000].Array[Variables].Array[3].Generate(random, null, out _))
                Check(probe, [.. point.Select(v => v / 997.0)], models[k]);
        }
    }

    static string Source(string members, int k) =>
        $$"""
            extern alias Old;
            using QepGen.Tests.Derivatives.Assembly;
            [Qep({{CountOf(members, k)}})]
            partial class Model{{k}}
            {
                {{members}}
                public Func<double[], int, double> Value => (x, k) => RowAt(Of(x), Of(x), k);
                public Func<HyperDual[], HyperDual[], int, HyperDual> RowOnDuals => (x, y, k) => new Reference{{k}}().RowAt(Reference{{k}}.Of(x), Reference{{k}}.Of(y), k);
                public Func<HyperDual[], HyperDual[], int, HyperDual> LagrangianOnDuals => (x, y, k) => new Reference{{k}}().Lagrangian(Reference{{k}}.Of(x), Reference{{k}}.Of(y), k);
            }
            class Reference{{k}} { {{OnHyperDuals(members)}} }
            """;

    static string CountOf(string members, int k) =>
        members.Contains("[Variables]", StringComparison.Ordinal) ? ""
        : k % 2 == 0 ? "nameof(N)"
        : $"{Variables}";

    static string OnHyperDuals(string members)
    {
        string plain = Attributes().Replace(members, "");
        return Numbers().Replace(plain, "HyperDual").Replace("Point", "HyperDual[]", StringComparison.Ordinal);
    }

    static void Check(Probe probe, double[] x, string model)
    {
        (double[] residual, double[][] matrix) = probe.At(x, [1, 2, 3]);
        var row = probe.Member<Func<HyperDual[], HyperDual[], int, HyperDual>>("RowOnDuals");
        var lagrangian = probe.Member<Func<HyperDual[], HyperDual[], int, HyperDual>>("LagrangianOnDuals");
        for (int i = 0; i < Variables; i++)
        {
            for (int j = 0; j < Variables; j++)
            {
                // The first direction moves y[i] alone, and the second x[j] and y[j] together.
                HyperDual[] first = [.. x.Select((v, k) => new HyperDual(v, 0, k == j ? 1 : 0))];
                HyperDual[] second = [.. first.Select((v, k) => v with { First = k == i ? 1 : 0 })];
                Near(lagrangian(first, second, i).First, residual[i], $"r[{i}]");
                Near(lagrangian(first, second, i).Mixed, matrix[i][j], $"H[{i}, {j}]");
                for (int r = 0; r < Rows; r++)
                {
                    Near(
                        probe.Member<Func<double[], int, double>>("Value")(x, r),
                        probe.System.RowValues[r],
                        $"c[{r}]"
                    );
                    Near(row(first, second, r).First, matrix[i][Variables + r], $"G[{i}, {r}]");
                    Near(row(first, second, r).Second, matrix[Variables + r][j], $"J[{r}, {j}]");
                }
            }
        }

        void Near(double expected, double actual, string what) =>
            Differences.Near(expected, actual, 1e-8, $"In\n{model}\nat ({string.Join(", ", x)}), {what}");
    }

    [GeneratedRegex(@"^\[.*?\] ", RegexOptions.Multiline)]
    private static partial Regex Attributes();

    [GeneratedRegex(@"\b(double|Math)\b")]
    private static partial Regex Numbers();
}
