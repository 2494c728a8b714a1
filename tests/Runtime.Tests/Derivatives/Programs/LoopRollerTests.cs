using QepGen.Derivatives.Programs;

namespace QepGen.Tests.Derivatives.Programs;

public class LoopRollerTests
{
    const int ValueCount = 1 << 13;

    [Fact]
    public void A_family_becomes_one_loop_for_each_instruction_of_its_body()
    {
        // Each pass computes a product, and then adds to it in place.
        Instruction[] family = Unroll(
            [new(5000, 1, 10, 0), new(5000, 11, 2, 5000)],
            [new(1, 0, 2, 0), new(1, 2, 0, 1)],
            500
        );
        StridedLoop[] loops = new LoopRoller(writesValues: true).TryRoll(family);
        Assert.Equal([500, 500], loops.Select(loop => loop.Passes));
    }

    [Fact]
    public void A_recurrence_through_two_instructions_stays_a_list()
    {
        // The first instruction of a pass reads what the second wrote in the pass before.
        Instruction[] recurrence = Unroll(
            [new(12, 1, 11, 0), new(13, 2, 12, 0)],
            [new(2, 0, 2, 0), new(2, 0, 2, 0)],
            500
        );
        Assert.Null(new LoopRoller(writesValues: true).TryRoll(recurrence));
    }

    [Fact]
    public void Any_program_gives_the_bits_of_its_instructions_run_in_order()
    {
        int rolled = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            Instruction[] instructions = [.. Enumerable.Range(0, 1 + seed % 3).SelectMany(_ => DrawFamily(random))];
            double[] start = [.. Enumerable.Range(0, ValueCount).Select(k => Math.Sin(k) / 4)];
            double[] expected = [.. start];
            bool staysFinite = true;
            foreach (Instruction next in instructions)
            {
                expected[next.Target] = expected[next.Left] * expected[next.Right] + expected[next.Addend];
                staysFinite &= double.IsFinite(expected[next.Target]);
            }

            // A few recurrences overflow, and a plain run stops there.
            StraightLineProgram program = ProgramOf(instructions);
            double[] plain = [.. start];
            Assert.Equal(staysFinite, program.Run(plain, []));
            Assert.True(!staysFinite || expected.AsSpan().SequenceEqual(plain), $"Seed {seed}");

            double[] withStrongZeros = [.. start];
            program.RunWithStrongZeros(withStrongZeros, [], new bool[ValueCount]);
            Assert.True(expected.AsSpan().SequenceEqual(withStrongZeros), $"Seed {seed}");

            if (new LoopRoller(writesValues: true).TryRoll(instructions) is not null)
                rolled++;
        }
        Assert.InRange(rolled, 30, 270);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_loop_stops_at_a_value_that_is_not_finite(int leftStride)
    {
        StraightLineProgram program = ProgramOf(Unroll([new(5000, 1, 2000, 0)], [new(1, leftStride, 1, 0)], 1000));
        double[] values = new double[ValueCount];
        Assert.True(program.Run(values, []));
        values[2700] = double.PositiveInfinity;
        Assert.False(program.Run(values, []));
    }

    static StraightLineProgram ProgramOf(Instruction[] instructions)
    {
        var list = new InstructionList(writesValues: true);
        foreach (Instruction instruction in instructions)
            list.Add(instruction);
        return new(list, new InstructionList(writesValues: false));
    }

    // Most indices are far from the targets. The others are near enough to meet them in the same or in another pass.
    static Instruction[] DrawFamily(Random random)
    {
        const int Middle = ValueCount / 2;
        int length = random.Next(1, 4);
        int stride = random.Next(1, 5);
        var body = new Instruction[length];
        var strides = new Instruction[length];
        for (int k = 0; k < length; k++)
        {
            body[k] = new(Middle + random.Next(4), DrawOperand(), DrawOperand(), DrawOperand());
            strides[k] = new(stride, DrawStride(), DrawStride(), DrawStride());
        }
        return Unroll(body, strides, passes: random.Next(100, 900));

        int DrawOperand() => random.Next(8) == 0 ? Middle + random.Next(-4, 5) : random.Next(1800, 2200);
        int DrawStride() => random.Next(3) == 0 ? random.Next(-2, 3) : stride;
    }

    static Instruction[] Unroll(Instruction[] body, Instruction[] strides, int passes)
    {
        List<Instruction> instructions = [];
        for (int pass = 0; pass < passes; pass++)
        {
            foreach ((Instruction first, Instruction stride) in body.Zip(strides))
                instructions.Add(new StridedLoop(first, stride, passes)[pass]);
        }
        return [.. instructions];
    }
}
