using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace QepGen.Manual.Tests;

/// <summary>What one example printed when it was run by name.</summary>
internal sealed partial class Printout(string text)
{
    public static readonly string Program = typeof(Examples.Paper).Assembly.Location;

    // A frame or a marker has fewer points than this.
    const int FewestPointsOfCurve = 21;

    public string[] Lines { get; } = text.Split('\n');

    /// <summary>Runs an example, which must end well and save those plots and nothing else.</summary>
    public static async Task<Printout> Of(string name, params string[] plots)
    {
        using var sandbox = new Sandbox();
        Outcome outcome = await sandbox.Run(Program, name);
        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        string[] saved = Directory.GetFiles(sandbox.Folder, "*", SearchOption.AllDirectories);
        Assert.Equal(plots.Select(plot => sandbox.PathOf(Path.Combine("plots", $"{plot}.svg"))).Order(), saved.Order());

        Assert.All(saved, AssertHasCurve);
        return new(outcome.Output);
    }

    public static double[] Numbers(string line) =>
        [.. Number().Matches(line).Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture))];

    /// <summary>The lines that hold just that many numbers.</summary>
    public double[][] Table(int columns) =>
        [
            .. Lines
                .Where(line => !line.StartsWith("Saved", StringComparison.Ordinal))
                .Select(Numbers)
                .Where(row => row.Length == columns),
        ];

    // OxyPlot draws the reason for a failure in place of the plot, and so no curve.
    static void AssertHasCurve(string file)
    {
        IEnumerable<XAttribute> outlines = XDocument.Load(file).Descendants().Attributes("points");
        Assert.Contains(outlines, points => points.Value.Split(' ').Length >= FewestPointsOfCurve);
    }

    [GeneratedRegex(@"-?\d+(\.\d+)?(e[-+]?\d+)?", RegexOptions.IgnoreCase)]
    private static partial Regex Number();
}
