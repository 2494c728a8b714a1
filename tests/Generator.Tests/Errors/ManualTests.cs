using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace QepGen.Generator.Tests.Errors;

/// <summary>The examples of docs/diagnostics.md.</summary>
public class ManualTests
{
    const string OldModel =
        "[QepGen.Qep(1)] partial class M { [QepGen.Objective] double F(System.ReadOnlySpan<double> x) => x[0]; }";

    static readonly string Page = new StreamReader(
        typeof(ManualTests).Assembly.GetManifestResourceStream("diagnostics.md")
    ).ReadToEnd();

    public static TheoryData<string, string> Rules
    {
        get
        {
            TheoryData<string, string> rules = [];
            foreach (DiagnosticDescriptor rule in new QepAnalyzer().SupportedDiagnostics)
                rules.Add(rule.Id, $"{rule.Title}");
            return rules;
        }
    }

    [Theory, MemberData(nameof(Rules))]
    public void The_wrong_example_draws_the_diagnostic_and_the_right_one_none(string id, string title)
    {
        string entry = Page.Split("\n## ").Single(section => section.StartsWith(id, StringComparison.Ordinal));
        Assert.Contains(title, entry);
        Assert.Equal(
            [
                [id],
                [],
            ],
            Regex
                .Matches(entry, @"```\w+\n(.*?)```", RegexOptions.Singleline)
                .Select(block => IdsIn(block.Groups[1].Value))
        );
    }

    static string[] IdsIn(string example)
    {
        CSharpCompilation project = LanguageVersionFacts.TryParse(
            Regex.Match(example, "<LangVersion>(.*)<").Groups[1].Value,
            out LanguageVersion version
        )
            ? Build.Project().RemoveAllSyntaxTrees().AddSyntaxTrees(CSharpSyntaxTree.ParseText(OldModel, new(version)))
            : Build.Project(
                example.Replace("// And so on, up to Year300.", string.Concat(Enumerable.Range(2, 299).Select(Year)))
            );
        return [.. new Build(project).Diagnostics.Select(found => found.Id).Distinct()];

        static string Year(int year) => $"static double Year{year}(double stock) => Math.Sin(Year{year - 1}(stock));";
    }
}
