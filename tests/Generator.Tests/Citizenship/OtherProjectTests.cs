using Microsoft.CodeAnalysis;

namespace QepGen.Generator.Tests.Citizenship;

/// <summary>Models that use types of another project, whose metadata hides bodies and private members.</summary>
public class OtherProjectTests
{
    const string Library = """
        namespace Shop;
        public record Data(double[] Costs, double[] Demands);
        public class Prices(double[] costs)
        {
            public double[] All => costs;
            public double Of(int i) => costs[i];
            public static double First(Data data) => data.Costs[0];
        }
        public class Priced(double[] costs) { protected double Price(int i) => costs[i]; }
        [Qep(1)] public partial class Plan
        {
            [Objective] double Cost(Point x) => x[0] * x[0];
            [Constraint] bool Enough(Point x) => x[0] >= 3;
        }
        """;

    static readonly PortableExecutableReference Shop = Build.Of(Library).AsReference("shop");

    /// <summary>What the model reads beside its parameter, and the name under which that holds the parameter's array.</summary>
    static readonly (string Read, string Alias)[] Reads =
    [
        ("data.Costs[0]", "data.Costs"),
        ("prices.All[0]", "prices.All"),
        ("prices.Of(0)", "prices.Of"),
        ("Shop.Prices.First(data)", "data.First"),
        ("Price(0)", "Price"),
        ("own.Of(0)", "own.costs"),
    ];

    static readonly Lazy<System.Reflection.Assembly> Models = new(() =>
        new Build(
            Build
                .Project([.. Reads.Select(read => read.Read).Append("data.Demands[0]").Select(Model)])
                .AddReferences(Shop)
        ).Load()
    );

    public static TheoryData<int> ReadNumbers => [.. Enumerable.Range(0, Reads.Length)];

    [Theory, MemberData(nameof(ReadNumbers))]
    public void A_parameter_whose_array_is_also_read_through_another_object_is_refused(int read)
    {
        Solver solver = SolverOf(read, sharesArray: true);
        var refusal = Assert.Throws<InvalidOperationException>(() => solver.Sensitivity(solver.Solve(), "Costs", 0));
        Assert.Contains($"'{Reads[read].Alias}'", refusal.Message, StringComparison.Ordinal);
    }

    [Theory, MemberData(nameof(ReadNumbers))]
    public void A_parameter_with_an_array_of_its_own_has_its_sensitivity(int read) =>
        AssertSensitivityIsOne(SolverOf(read, sharesArray: false));

    [Fact]
    public void A_shared_array_does_not_matter_where_only_another_member_is_read() =>
        AssertSensitivityIsOne(SolverOf(Reads.Length, sharesArray: true));

    [Fact]
    public void A_model_derived_from_a_model_of_a_library_is_refused()
    {
        const string Derived =
            "[Qep(1)] partial class Mine : Shop.Plan { [Objective] double F(Point x) => x[0] * x[0]; }";
        Diagnostic error = Assert.Single(new Build(Build.Project(Derived).AddReferences(Shop)).Errors);
        Assert.Equal(("QEP111", "Mine"), (error.Id, Build.Underlined(error)));
        Assert.Contains("'Plan', a model of another project", error.GetMessage(null), StringComparison.Ordinal);
    }

    [Fact]
    public void A_library_can_be_known_by_an_extern_alias_alone()
    {
        const string Source = """
            extern alias Old;
            using Old::Shop;
            namespace Shop { class Data; }
            [Qep(1)] partial class M
            {
                readonly List<Data> data = [new([3], [4])];
                [Objective] double F(Point x)
                {
                    double cost = 0;
                    foreach (Data item in data) cost += Math.Pow(x[0] - Old::Shop.Prices.First(item) - data.ToList()[0].Demands[0], 2);
                    return cost;
                }
                public Solver Solver => CreateSolver();
            }
            """;
        var build = new Build(Build.Project(Source).AddReferences(Shop.WithAliases(["Old"])));
        Assert.Equal(7, new Probe(build.Load(), "M").Member<Solver>("Solver").Solve().X[0], 1e-9);
    }

    static void AssertSensitivityIsOne(Solver solver) =>
        Assert.Equal(1, solver.Sensitivity(solver.Solve(), "Costs", 0).X[0], 1e-9);

    static Solver SolverOf(int model, bool sharesArray) =>
        Models.Value.GetType($"M{model}").GetMethod("Create").CreateDelegate<Func<bool, Solver>>()(sharesArray);

    static string Model(string read, int number) =>
        $$"""
            [Qep(1)] partial class M{{number}}(double[] given, double[] other) : Shop.Priced(other)
            {
                class Own(double[] costs) { public double Of(int i) => costs[i]; }
                readonly Shop.Data data = new(other, [1]);
                readonly Shop.Prices prices = new(other);
                readonly Own own = new(other);
                [Parameter] public double[] Costs = given;
                [Objective] double F(Point x) => Math.Pow(x[0] - Costs[0] - {{read}}, 2);
                public static Solver Create(bool shares) { double[] costs = [2]; return new M{{number}}(costs, shares ? costs : [2]).CreateSolver(); }
            }
            """;
}
