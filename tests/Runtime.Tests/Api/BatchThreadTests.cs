namespace QepGen.Tests.Api;

public sealed partial class BatchThreadTests
{
    [Theory]
    [InlineData(2, null, 1)]
    [InlineData(2, 3, 3)]
    [InlineData(1, null, null)]
    public void A_solve_beside_others_keeps_to_one_thread_unless_told(int batchThreads, int? asked, int? expected)
    {
        IReadOnlyList<Outcome<int?>> outcomes = Batch.Run(
            [0, 1],
            () => new Line(),
            model => model.CreateSolver(new() { Threads = asked }),
            (_, _) => { },
            (_, solver, _) => solver.Options.Threads,
            new BatchOptions { Threads = batchThreads }
        );
        Assert.Equal([expected, expected], outcomes.Select(outcome => outcome.Value));
        Assert.Null(new Line().CreateSolver().Options.Threads);
    }

    [Qep(1)]
    sealed partial class Line
    {
        [Operator]
        double Gap(ReadOnlySpan<double> x, int i) => x[0] - 1;
    }
}
