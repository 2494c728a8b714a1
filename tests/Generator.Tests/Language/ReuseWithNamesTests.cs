using System.Reflection;

namespace QepGen.Generator.Tests.Language;

/// <summary>Virtual calls, recursion and tables together with named variables, queries, rows and parameters.</summary>
public class ReuseWithNamesTests
{
    /// <summary>Each has a method 'double[] Answer()', which gives 1 and 2.</summary>
    static readonly Dictionary<string, string> Programs = new()
    {
        ["a tree in the point"] = """
            record Node(double Value, List<Node> Children);

            [Qep]
            partial class Model
            {
                [Variables]
                static Node Tree => new(0, [new(0, [])]);

                static double Misfit(Node node, int level) =>
                    Math.Pow(node.Value - level, 2) + node.Children.Sum(child => Misfit(child, level + 1));

                [Objective]
                double Cost(Node root) => Misfit(root, 1);

                public double[] Answer() => Solve().X.ToArray();
            }
            """,
        ["a lambda passed down a recursion"] = """
            [Qep]
            partial class Model
            {
                readonly int passes = 3;

                [Variables]
                static double[] Two => new double[2];

                static double Iterate(Func<double, double> step, double v, int k) =>
                    k == 0 ? v : Iterate(step, step(v), k - 1);

                [Operator]
                void Gap(double[] x, double[] gap)
                {
                    gap[0] = Iterate(v => 2 * v, x[0], passes) - 8;
                    gap[1] = Iterate(v => Iterate(w => w + x[1], v, 2), 0, passes) - 12;
                }

                public double[] Answer() => Solve().X.ToArray();
            }
            """,
        ["players with their own classes"] = """
            abstract class Firm
            {
                public abstract double Cost(double q);
            }

            sealed class Linear(double rate) : Firm
            {
                public override double Cost(double q) => rate * q;
            }

            sealed class Quadratic(double rate) : Firm
            {
                public override double Cost(double q) => rate * q * q;
            }

            [Qep(2, Lower = 0)]
            partial class Model
            {
                readonly Firm[] firms = [new Linear(6), new Quadratic(1.25)];

                [Aggregate]
                double Total(Point q) => SumFrom(q, 0);

                static double SumFrom(Point q, int first) => first == q.Length ? 0 : q[first] + SumFrom(q, first + 1);

                [Players(2, Maximize = true)]
                double Profit(Point q, int i) => q[i] * (10 - Total(q)) - firms[i].Cost(q[i]);

                public double[] Answer() => Solve().X.ToArray();
            }
            """,
        ["a method that is a row and calls itself"] = """
            [Qep(2)]
            partial class Model
            {
                [Operator]
                double Gap(Point x, int i) => i < 0 ? 0 : Gap(x, i - 1) + x[i] - (i + 1);

                public double[] Answer() => Solve().X.ToArray();
            }
            """,
        ["rows behind an interface"] = """
            interface ILimit
            {
                bool Holds(Point x);
            }

            sealed class Floor(int index, double least) : ILimit
            {
                public bool Holds(Point x) => x[index] >= least;
            }

            sealed class Ceiling(double most) : ILimit
            {
                public bool Holds(Point x) => x[0] <= most && x[1] <= most;
            }

            [Qep(2)]
            partial class Model
            {
                readonly ILimit[] limits = [new Floor(0, 1), new Ceiling(5), new Floor(1, 2)];

                [Objective]
                double Cost(Point x) => x[0] * x[0] + x[1] * x[1];

                [Constraint(3)]
                bool Allowed(Point x, int i) => limits[i].Holds(x);

                public double[] Answer() => Solve().X.ToArray();
            }
            """,
        ["a sensitivity through a subclass and a recursion"] = """
            [Qep(2)]
            partial class Model
            {
                [Parameter]
                protected double Rate = 3;

                protected virtual double Target(int i) => 0;

                double Sum(int i) => i < 0 ? 0 : Rate + Sum(i - 1);

                [Operator]
                double Gap(Point x, int i) => x[i] - Sum(i) - Target(i);

                public double[] Answer()
                {
                    Solver solver = new Shifted().CreateSolver();
                    return solver.Sensitivity(solver.Solve(), nameof(Rate)).X.ToArray();
                }
            }

            sealed class Shifted : Model
            {
                protected override double Target(int i) => 5;
            }
            """,
        ["patterns on the point"] = """
            sealed record Plan(double[] Row);

            [Qep]
            partial class Model
            {
                [Variables]
                static Plan Empty => new(new double[2]);

                [Objective]
                double Cost(Plan x) => x.Row is { Length: 2 } row ? Math.Pow(row[0] - 1, 2) + Math.Pow(row[1] - 2, 2) : 0;

                public double[] Answer() => Solve().X.ToArray();
            }
            """,
        ["complex variables"] = """
            record struct Bus(System.Numerics.Complex Voltage);

            [Qep]
            partial class Model
            {
                [Objective]
                double Cost(Bus bus) => Math.Pow((bus.Voltage - new System.Numerics.Complex(1, 2)).Magnitude, 2);

                public double[] Answer() => Solve().X.ToArray();
            }
            """,
    };

    static readonly Lazy<Assembly> Compiled = new(() =>
        Build.Of([.. Programs.Values.Select((program, k) => $"namespace Case{k};\n{program}")]).Load()
    );

    public static TheoryData<string> Names => [.. Programs.Keys];

    [Theory, MemberData(nameof(Names))]
    public void The_answer_is_right(string name)
    {
        Type model = Compiled.Value.GetType($"Case{Programs.Keys.ToList().IndexOf(name)}.Model");
        MethodInfo answer = model.GetMethod("Answer");
        double[] found = (double[])answer.Invoke(Activator.CreateInstance(model), null);
        Assert.Equal([1.0, 2.0], found, (expected, actual) => Math.Abs(expected - actual) < 1e-6);
    }
}
