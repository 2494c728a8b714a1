using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using QepGen.Generator.Tests.Language;

namespace QepGen.Generator.Tests.Citizenship;

/// <summary>Half-typed and mistyped models: the generator never fails, and never emits code with errors of its own.</summary>
public class MutationTests
{
    const int MutantsPerSeed = 60;

    const string Game = """
        [Qep(nameof(N), Lower = 0)] partial class Market(double[] costs)
        {
            int N => 2 * Firms;
            int Firms => costs.Length;
            [Parameter] public double Tax { get; set; } = 1;
            Range Block(int i) => (2 * i)..(2 * i + 2);
            [Aggregate(2)] double Total(Point x, int t) { double s = 0; for (int i = t; i < N; i += 2) s += x[i]; return s; }
            [Players(nameof(Firms), Owns = nameof(Block), Maximize = true)] double Profit(Point x, int i) => (10 - Tax - Total(x, 0) - costs[i]) * x[2 * i] - Erf(x[2 * i + 1]);
            [Constraint(nameof(Firms), Of = nameof(Profit), Kept = true)] bool Capacity(Point x, int i) => x[2 * i] <= 4 && x[2 * i + 1] >= 1;
            [Constraint(2, Equality = true)] void Balance(Point x, Span<double> rows) { rows[0] = x[0] - x[1]; rows[1] = Total(x, 1) - 3; }
            [Bounds] void Limits(Span<double> lower, Span<double> upper) => upper[0] = Tax;
            [Derivative(nameof(Density))] static double Erf(double z) => Math.Tanh(z);
            static double Density(double z) => 1 - Erf(z) * Erf(z);
        }
        """;

    static readonly string[] Models =
    [
        .. new[] { LoopTests.All, BranchTests.All, SpanTests.All, ObjectTests.All, HelperTests.All }.SelectMany(cases =>
            cases.Models
        ),
    ];

    /// <summary>Tokens of one class can often stand for each other, so that the mutant still compiles and reaches the generator's depths.</summary>
    static readonly string[][] Classes =
    [
        ["+", "-", "*", "/", "%"],
        ["=", "+=", "*=", "-=", "%="],
        ["<", ">", "<=", ">=", "==", "!="],
        ["&&", "||", "&", "|", "^"],
        ["0", "1", "2", "3", "N", "0.5", "x[0]", "(int)x[0]", "c[0]", "i", "default", "x.Length", "^1", "-1", "7"],
        ["x", "c", "t", "null", "x[1..]", "pick"],
        ["double", "var", "int", "float", "object", "dynamic", "double?"],
        ["break", "continue", "return 1"],
        ["ref", "out", "in", "static", "readonly", "virtual", ""],
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, Soak.Seeds(4))];

    [Theory, MemberData(nameof(Seeds))]
    public void The_output_compiles_or_the_users_code_has_a_diagnostic(int seed)
    {
        var random = new Random(seed);
        List<string> faults = [];
        for (int k = 0; k < MutantsPerSeed; k++)
        {
            string mutant = Mutate(random.Next(5) == 0 ? Game : Models[random.Next(Models.Length)], random);
            if (FaultOf(mutant) is { } fault)
                faults.Add($"{fault}\n{mutant}");
        }
        Assert.True(faults.Count == 0, string.Join("\n\n", faults));
    }

    /// <summary>What the generator or the analyzer does wrong with this source; null if nothing.</summary>
    static string FaultOf(string source)
    {
        CSharpCompilation project = Build.Project(source);
        var build = new Build(project);
        Diagnostic crash = build.Diagnostics.FirstOrDefault(found =>
            found.Id == "AD0001" || found.GetMessage(null).Contains("QepGen failed", StringComparison.Ordinal)
        );
        if (crash is not null)
            return crash.ToString();

        // A syntax error can move a class, and so break the part that is generated for it.
        Diagnostic inGeneratedCode = build.Errors.FirstOrDefault(error =>
            !project.SyntaxTrees.Contains(error.Location.SourceTree)
        );
        if (inGeneratedCode is not null && !project.GetParseDiagnostics().Any())
            return inGeneratedCode.ToString();

        bool hasOurError = build.Errors.Any(error => error.Id.StartsWith("QEP", StringComparison.Ordinal));
        bool hasCompilersError = project.GetDiagnostics().Any(found => found.Severity == DiagnosticSeverity.Error);
        return build.IsRefused && !hasOurError && !hasCompilersError ? "Refused without a reason:" : null;
    }

    /// <summary>Cuts the source off at a token, deletes or replaces the token, or most often swaps one for another of its class.</summary>
    static string Mutate(string source, Random random)
    {
        // The cases share their first lines, which are therefore drawn less often.
        int endOfSharedLines = source.IndexOf("x[1];", StringComparison.Ordinal);
        IEnumerable<SyntaxToken> all = CSharpSyntaxTree.ParseText(source).GetRoot().DescendantTokens();
        SyntaxToken[] tokens =
        [
            .. all.Where(token => token.SpanStart > endOfSharedLines || source == Game || random.Next(8) == 0),
        ];
        SyntaxToken chosen = Draw(tokens);
        return random.Next(8) switch
        {
            0 => source[..chosen.SpanStart],
            1 => Replace(chosen, ""),
            2 => Replace(chosen, Draw(tokens).Text),
            _ => Swap(Draw([.. tokens.Where(token => ClassOf(token) is not null)])),
        };

        SyntaxToken Draw(SyntaxToken[] candidates) => candidates[random.Next(candidates.Length)];

        string Swap(SyntaxToken token) => Replace(token, random.GetItems(ClassOf(token), 1)[0]);

        string Replace(SyntaxToken token, string text) => source[..token.SpanStart] + text + source[token.Span.End..];
    }

    static string[] ClassOf(SyntaxToken token) => Classes.FirstOrDefault(members => members.Contains(token.Text));
}
