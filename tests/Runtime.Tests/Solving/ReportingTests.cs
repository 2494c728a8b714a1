using QepGen.Tests.Solving.Models;

namespace QepGen.Tests.Solving;

public sealed class ReportingTests
{
    [Fact]
    public void The_log_has_a_heading_an_aligned_line_for_each_iteration_and_the_ending()
    {
        using var log = new StringWriter();
        Solution solution = new Contradiction().Solve(options: new() { Log = log });
        string[] lines = log.ToString().TrimEnd().Split(Environment.NewLine);
        Assert.Equal("Contradiction: 2 variables, 2 rows", lines[0]);
        Assert.Equal(solution.Iterations + 3, lines.Length);
        Assert.All(lines[2..^1], line => Assert.Equal(lines[1].Length, line.Length));
        Assert.Equal(solution.Message, lines[^1]);
    }

    [Fact]
    public void Progress_rises_to_1_and_watching_changes_nothing()
    {
        List<Iteration> seen = [];
        Solution watched = new Oscillator(100).Solve(options: new() { OnIteration = seen.Add, Log = TextWriter.Null });
        Expect.Solved(watched);
        Expect.SameBits(new Oscillator(100).Solve(), watched);
        Assert.Equal(Enumerable.Range(1, watched.Iterations), seen.Select(at => at.Number));
        Assert.Equal(seen.Select(at => at.Progress).Order(), seen.Select(at => at.Progress));
        Assert.InRange(seen[0].Progress, 0, 0.5);
        Assert.InRange(seen[^1].Progress, 0.9, 1);
        Assert.Equal((watched.NewtonSteps, watched.Residual), (seen[^1].NewtonSteps, seen[^1].Residual));
    }

    [Fact]
    public void A_report_shows_the_ending_the_point_and_the_multipliers()
    {
        string[] lines = new Capped().Solve().ToString().Split(Environment.NewLine);
        Assert.StartsWith("Capped: Solved after ", lines[0], StringComparison.Ordinal);
        Assert.Equal(["  X = (1)", "  Multipliers = (8)"], lines[1..]);
        Assert.EndsWith("... 92 more)", new Wells(100).Solve().ToString(), StringComparison.Ordinal);
    }
}
