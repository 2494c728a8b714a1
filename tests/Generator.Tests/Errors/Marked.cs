using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace QepGen.Generator.Tests.Errors;

/// <summary>
/// Source with a mistake and its nearest valid twin in one: «wrong¦right» is the underlined text and what stands there in the twin,
/// and ‹wrong¦right› is a difference that is not underlined. Without a bar, the twins agree.
/// </summary>
internal sealed partial class Marked(string source)
{
    /// <summary>A class with data of each kind.</summary>
    public static string Model(string members, string qep = "Qep(3)") =>
        $$"""
            [{{qep}}] partial class M
            {
                public int n = 3;
                public double a = 2, b = 3;
                public double[] c = [1, 2, 3];
                public double[,] m = new double[3, 3];
                {{members}}
                public static Solution Use(M model) => model.Solve();
            }
            """;

    public string Wrong => Choices().Replace(source, choice => choice.Groups["wrong"].Value);

    public string Right =>
        Choices()
            .Replace(source, choice =>
                (choice.Groups["right"].Success ? choice.Groups["right"] : choice.Groups["wrong"]).Value
            );

    Match Mark => Choices().Matches(source).Single(choice => choice.Value[0] == '«');

    TextSpan Underlined => new(new Marked(source[..Mark.Index]).Wrong.Length, Mark.Groups["wrong"].Length);

    public static void AssertSilent(string source)
    {
        Build build = Build.Of(source);
        Assert.True(build.Diagnostics.Length == 0, string.Join("\n", build.Diagnostics.AsEnumerable()));
        Assert.DoesNotContain("The model has errors", build.Generated);
    }

    /// <summary>The mistake draws this diagnostic and no other, and its twin draws none.</summary>
    public void AssertFires(string id, params string[] words)
    {
        // A fault in another class is repeated at the model's call, and points back from there.
        Diagnostic[] all = [.. Build.Of(Wrong).Diagnostics.Where(found => !Build.IsRepetition(found))];
        string report = string.Join("\n", all.Select(found => $"{found} at «{Build.Underlined(found)}»"));
        Assert.True(
            all is [var only]
                && only.Id == id
                && only.Location.SourceSpan == Underlined
                && words.All(only.GetMessage(CultureInfo.InvariantCulture).Contains),
            $"Expected {id} at «{Wrong.Substring(Underlined.Start, Underlined.Length)}», saying \"{string.Join(" ... ", words)}\". Found:\n{report}"
        );
        AssertSilent(Right);
    }

    [GeneratedRegex(@"[«‹](?<wrong>[^¦»›]*)(¦(?<right>[^»›]*))?[»›]")]
    private static partial Regex Choices();
}
