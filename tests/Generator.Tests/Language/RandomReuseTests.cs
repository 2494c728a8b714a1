using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using QepGen.Tests.Derivatives.Assembly;

namespace QepGen.Generator.Tests.Language;

/// <summary>
/// Random objectives made of virtual calls, private data, recursion, complex numbers, tables and remainders. The reference
/// is the same text run on hyper-dual numbers.
/// </summary>
public partial class RandomReuseTests
{
    const int ModelsPerSeed = 8;
    const int Variables = 3;

    /// <summary>Every helper maps numbers of modest size to such numbers, so that they can be nested at will.</summary>
    const string Helpers = """
        interface ITerm
        {
            double Of(double a, double b);
        }

        sealed class Leaf(double rate) : ITerm
        {
            readonly double[] weights = [0.3, -0.6];

            public double Of(double a, double b) => Math.Sin(rate * a + weights[1] * b);
        }

        class Pair(ITerm left, ITerm right) : ITerm
        {
            protected virtual double Join(double a, double b) => a * b;

            public double Of(double a, double b) => Join(left.Of(a, b), right.Of(b, a));
        }

        sealed class Product(ITerm left, ITerm right) : Pair(left, right)
        {
            protected override double Join(double a, double b) => Math.Atan(base.Join(a, b) + a);
        }

        sealed record Chain(ITerm[] Links) : ITerm
        {
            double ITerm.Of(double a, double b)
            {
                foreach (ITerm link in Links)
                    a = link.Of(a, b);
                return a;
            }
        }

        static readonly double[] Table = [0.2, -0.5, 0.9, 0.4, -0.1];

        static double Interpolate(double v)
        {
            double position = 1.93 + 1.9 * Math.Sin(v);
            int k = Cell(position);
            return Table[k] + (position - k) * (Table[k + 1] - Table[k]);
        }

        static double Phasor(double a, double b, int passes)
        {
            var z = new Complex(Math.Sin(a), Math.Sin(b));
            for (int k = 0; k < passes; k++)
                z = Complex.FromPolarCoordinates(0.5, z.Real) * Complex.Conjugate(z) / (new Complex(3, 1) + z);
            return z.Imaginary + (z + new Complex(2, 0)).Magnitude;
        }
        """;

    const string OnDoubles = """
        static int Cell(double v) => (int)v;

        static double Wrap(double v) => v % 0.7;
        """;

    const string OnDuals = """
        static int Cell(HyperDual v) => (int)v.Value;

        static HyperDual Wrap(HyperDual v) => v with { Value = v.Value % 0.7 };

        record struct Complex(HyperDual Real, HyperDual Imaginary)
        {
            public HyperDual Magnitude => HyperDual.Sqrt(Square);

            HyperDual Square => Real * Real + Imaginary * Imaginary;

            public static Complex Conjugate(Complex z) => new(z.Real, -z.Imaginary);

            public static Complex FromPolarCoordinates(HyperDual r, HyperDual angle) =>
                new(r * HyperDual.Sin(angle + Math.PI / 2), r * HyperDual.Sin(angle));

            public static Complex operator +(Complex z, Complex w) => new(z.Real + w.Real, z.Imaginary + w.Imaginary);

            public static Complex operator *(Complex z, Complex w) =>
                new(z.Real * w.Real - z.Imaginary * w.Imaginary, z.Real * w.Imaginary + z.Imaginary * w.Real);

            public static Complex operator /(Complex z, Complex w) => z * Conjugate(w) * new Complex(1 / w.Square, 0);
        }
        """;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, Soak.Seeds(2))];

    [Theory, MemberData(nameof(Seeds))]
    public void Values_and_derivatives_agree_with_the_reference(int seed)
    {
        var random = new Random(seed);
        string[] models = [.. Enumerable.Range(0, ModelsPerSeed).Select(_ => new Writer(random).Members())];
        MetadataReference duals = MetadataReference.CreateFromFile(typeof(HyperDual).Assembly.Location);
        Assembly assembly = new Build(Build.Project([.. models.Select(Source)]).AddReferences(duals)).Load();
        for (int k = 0; k < models.Length; k++)
        {
            var probe = new Probe(assembly, $"Model{k}");
            for (int trial = 0; trial < 3; trial++)
                Check(probe, [.. Enumerable.Range(0, Variables).Select(_ => 4 * random.NextDouble() - 2)], models[k]);
        }
    }

    static void Check(Probe probe, double[] x, string model)
    {
        (double[] gradient, double[][] hessian) = probe.At(x, []);
        var reference = probe.Member<Func<HyperDual[], HyperDual>>("Reference");
        for (int i = 0; i < Variables; i++)
        {
            for (int j = 0; j < Variables; j++)
            {
                HyperDual expected = reference([
                    .. x.Select((v, k) => new HyperDual(v, k == i ? 1 : 0, k == j ? 1 : 0)),
                ]);
                Near(expected.Value, probe.System.Objective, "f");
                Near(expected.First, gradient[i], $"F[{i}]");
                Near(expected.Mixed, hessian[i][j], $"H[{i}, {j}]");
            }
        }

        void Near(double expected, double actual, string what) =>
            Differences.Near(expected, actual, 1e-8, $"In\n{model}\nat ({string.Join(", ", x)}), {what}");
    }

    static string Source(string members, int k) =>
        $$"""
            using System.Numerics;
            using QepGen.Tests.Derivatives.Assembly;

            [Qep({{Variables}})]
            partial class Model{{k}}
            {
                public Func<HyperDual[], HyperDual> Reference => new Reference{{k}}().Goal;

                [Objective]
                double F(Point x) => Goal(x);

                {{Helpers}}{{OnDoubles}}{{members}}
            }

            class Reference{{k}}
            {
                {{Numbers().Replace(Helpers + members, "HyperDual").Replace(
                "Point",
                "HyperDual[]",
                StringComparison.Ordinal
            )}}
                {{OnDuals}}
            }
            """;

    [GeneratedRegex(@"\b(double|Math)\b")]
    private static partial Regex Numbers();

    /// <summary>Writes an objective, a recursive method that it may call, and their data.</summary>
    sealed class Writer(Random random)
    {
        public string Members() =>
            $$"""
                readonly ITerm[] terms = [{{Term(2)}}, {{Term(2)}}];
                readonly int depth = {{random.Next(4)}};

                double Descend(double a, double b, int k)
                {
                    if (k <= 0)
                        return {{Formula(1, ["a", "b"])}};
                    double first = Descend({{Formula(1, ["a", "b"])}}, b, k - 1);
                    for (int i = 0; i < k % {{random.Next(1, 4)}}; i++)
                        a = Descend(first, {{Formula(1, ["a", "b", "first"])}}, k - 2);
                    return Math.Sin({{Formula(2, ["a", "b", "first"])}});
                }

                public double Goal(Point x)
                {
                    double state = {{Formula(2, ["x[0]", "x[1]", "x[2]"])}};
                    for (int i = 0; i < depth; i++)
                        state = Math.Sin({{Formula(2, ["state", "x[i]", "Descend(state, x[2 - i], i)"])}});
                    return {{Formula(2, ["state", "x[1]", "Descend(x[0], state, depth)"])}} * state;
                }
                """;

        string Term(int height) =>
            random.Next(height == 0 ? 1 : 4) switch
            {
                0 => $"new Leaf({random.Next(1, 4)})",
                1 => $"new Pair({Term(height - 1)}, {Term(height - 1)})",
                2 => $"new Product({Term(height - 1)}, {Term(height - 1)})",
                _ => $"new Chain([{Term(height - 1)}, {Term(height - 1)}])",
            };

        string Formula(int height, string[] leaves)
        {
            if (height == 0)
                return leaves[random.Next(leaves.Length)];

            string a = Formula(height - 1, leaves);
            string b = Formula(height - 1, leaves);
            return random.Next(6) switch
            {
                0 => $"terms[{random.Next(2)}].Of({a}, {b})",
                1 => $"Interpolate({a} + {b})",
                2 => $"Phasor({a}, {b}, depth)",
                3 => $"Wrap({a} * {b} + 0.123)",
                4 => $"({a} > 0.321 ? terms[0].Of({a}, {b}) : {b})",
                _ => $"({a} - 0.5 * {b})",
            };
        }
    }
}
