using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>One round of the search for kinks: a few points of one scale, with one set of data, and the outcomes of the comparisons at each.</summary>
internal sealed class SampleRound
{
    const int Points = 5;

    /// <summary>The short rounds pair each scale of the point with each scale of the data.</summary>
    const int ShortRounds = 51;
    const int ShortPasses = 16;

    /// <summary>The long rounds look for what happens only late in a loop.</summary>
    const int LongRounds = 17;
    const int LongPasses = 200;
    const int LongCount = 40;

    static readonly double[] PointScales =
    [
        1,
        10,
        100,
        0.1,
        1,
        1e3,
        1e-3,
        10,
        1e5,
        1,
        1e-6,
        100,
        1e7,
        1e-2,
        1e-9,
        1e4,
        1e-12,
    ];
    static readonly double[] DataScales = [0.3, 3, 0.03];

    readonly LoweredMethod method;
    readonly IrInterpreter interpreter;
    readonly int round;
    readonly SampleData data;
    readonly SamplePoint[] points;

    /// <summary>For each point, a hash of all the outcomes of each comparison.</summary>
    readonly Dictionary<Expr, ulong>[] outcomes;

    public SampleRound(DeclaredModel model, LoweredMethod method, IrInterpreter interpreter, int round)
    {
        this.method = method;
        this.interpreter = interpreter;
        this.round = round;
        data = new SampleData(round, DataScales[round % DataScales.Length], Decades: 0.5);
        if (IsLong)
            data = data with { Count = LongCount, Size = LongCount };

        double scale = PointScales[round % PointScales.Length];
        points = new SamplePoint[Points];
        for (int k = 0; k < Points; k++)
            points[k] = new SamplePoint(model, round * Points + k, scale, isSigned: k > 0);
        outcomes = Array.ConvertAll(points, OutcomesAt);
    }

    bool IsLong => round >= ShortRounds;

    /// <summary>Three rounds in four count a family from its start, and the fourth from its end.</summary>
    int Instance => round % 4 == 3 ? -1 - round / 4 : round - round / 4;

    public static int Count(bool withLongRounds) => withLongRounds ? ShortRounds + LongRounds : ShortRounds;

    /// <summary>Whether the comparison makes the method jump between two of the points; null if that could not be seen.</summary>
    public bool? JumpsAt(Expr comparison)
    {
        if (!outcomes[0].TryGetValue(comparison, out ulong atFirst))
            return null;
        int other = Array.FindIndex(outcomes, outcome => outcome[comparison] != atFirst);
        return other < 0 ? null : new JumpProbe(interpreter, t => Towards(points[other], t), comparison).Jumps();
    }

    /// <summary>The call at the fraction t of the way from the first point to another, with slopes along that segment.</summary>
    SampleCall Towards(SamplePoint end, double t)
    {
        // The elements of x lie at negative indices of the same samples.
        return new(method, data, index => Between(-1 - index), Between)
        {
            Instance = Instance,
            PassLimit = IsLong ? LongPasses : ShortPasses,
        };

        Dual Between(double index)
        {
            double start = points[0][index];
            double step = end[index] - start;
            return Dual.Of(start + t * step, step);
        }
    }

    Dictionary<Expr, ulong> OutcomesAt(SamplePoint point)
    {
        var hashes = new Dictionary<Expr, ulong>();
        interpreter.Run(Towards(point, 1) with { OnComparison = Record });
        return hashes;

        int Record(Expr comparison, int outcome, Dual difference)
        {
            hashes.TryGetValue(comparison, out ulong hash);
            hashes[comparison] = Hash.Mix(hash, (double)outcome);
            return outcome;
        }
    }
}
