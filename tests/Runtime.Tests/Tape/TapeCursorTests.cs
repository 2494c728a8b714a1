using QepGen.Generated;
using QepGen.Tape;

namespace QepGen.Tests.Tape;

public class TapeCursorTests
{
    [Fact]
    public void The_cursor_says_which_number_node_and_result_each_token_belongs_to()
    {
        Recording recording = Record(DescribeProducts(count: 2)).Recording;
        List<string> lines = [];
        var tape = new TapeCursor(recording.Tokens);
        while (tape.MoveNext())
        {
            if (tape.Token.IsConstant)
                lines.Add(
                    $"node {tape.Node}: {recording.Constants[tape.Constant]} by {tape.FirstEdge}, {tape.SecondEdge}"
                );
            else if (tape.Token.IsResult)
                lines.Add($"instance {tape.Instance}: result {tape.Result} is number {tape.Written}");
        }
        string[] expected =
        [
            "node 0: 10 by 1, 0",
            "instance 0: result 0 is number 2",
            "node 1: 11 by 1, 0",
            "instance 1: result 1 is number 5",
        ];
        Assert.Equal(expected, lines);
    }

    // The longer tape is counted before it is stored, and so is described twice.
    [Theory]
    [InlineData(20_000)]
    [InlineData(2_500_000)]
    public void A_tape_of_many_blocks_is_read_back_whole_and_recorded_again_without_allocating(int count)
    {
        Recorder recorder = Record(DescribeProducts(count));
        Recording recording = recorder.Recording;
        int matches = 0;
        var tape = new TapeCursor(recording.Tokens);
        while (tape.MoveNext())
        {
            bool isOwnConstant = tape.Token.IsConstant && recording.Constants[tape.Constant] == 10 + tape.Instance;
            if (isOwnConstant && tape.Node == tape.Instance)
                matches++;
        }
        Assert.Equal(count, matches);
        Assert.Equal(3 * count, tape.Written);

        recording.Changed = false;
        long before = GC.GetAllocatedBytesForCurrentThread();
        recorder.Record();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.False(recording.Changed);
    }

    [Fact]
    public void A_tape_that_only_gets_shorter_or_longer_again_has_changed()
    {
        int nodes = 3;
        Recorder recorder = Record(pattern =>
        {
            pattern.Variables(1, "Size");
            for (int k = 0; k < nodes; k++)
                pattern.Node();
        });
        foreach (int next in new[] { 2, 3 })
        {
            nodes = next;
            recorder.Recording.Changed = false;
            recorder.Record();
            Assert.True(recorder.Recording.Changed);
            Assert.Equal(next, recorder.Recording.Tokens.Length);
        }
    }

    [Fact]
    public void An_instance_is_named_by_any_number_of_indices() =>
        Assert.Equal(
            "Flow(1, 0, 3)",
            new MethodKeys(new("Flow", Role.Constraint) { Indices = 3 }, [2, 3, 4], []).Call(15)
        );

    static Recorder Record(Action<Pattern> describe)
    {
        var code = new Code(describe, [], readsData: true);
        var model = new Model(typeof(TapeCursorTests), [new("Row", Role.Constraint) { Indices = 1 }], code);
        var recorder = new Recorder(model, code);
        recorder.Record();
        return recorder;
    }

    /// <summary>Row i is (10 + i) y₀ y₁.</summary>
    static Action<Pattern> DescribeProducts(int count) =>
        pattern =>
        {
            pattern.Variables(2, "Size");
            pattern.Kernel();
            pattern.Count(0, count, "Count");
            for (int i = 0; i < count; i++)
            {
                pattern.Begin(0, i);
                pattern.Slope(pattern.Y(0));
                pattern.Slope(pattern.Y(1));
                pattern.Curvature(1, 0, 10.0 + i);
                pattern.Output(pattern.Node());
            }
        };
}
