using QepGen.Analysis.Shared;

namespace QepGen.Analysis.Verifying;

/// <summary>Seeks each player's best response: from x, from beside x, and from points scattered over a box around x.</summary>
internal sealed class ResponseSearch
{
    const int LargestSmallModel = 200;
    const int StartsInSmallModel = 16;
    const int StartsInLargeModel = 4;

    // Values are cheap beside solves, so most starts are the best of several draws.
    const int Draws = 8;

    // A solve from a roll-out is cheap beside one from a scattered point.
    const int RollOutsPerStart = 2;

    // In the variables' units: a step off a saddle or a maximum, and the distance of a start nearby.
    const double EscapeStep = 1e-3;
    const double NearbyDistance = 3;

    readonly VerifiedPoint point;
    readonly ResponseProblem problem;
    readonly SearchBox box;
    readonly LineScans scans;
    readonly Random random;
    readonly IReadOnlyList<double[]> candidates;
    readonly CancellationToken cancellationToken;
    readonly int starts;
    readonly double largestRadius;
    readonly double[] start;
    readonly double[] draw;
    readonly double[] multipliers;

    public ResponseSearch(
        VerifiedPoint point,
        VerifyOptions options,
        double radius,
        CancellationToken cancellationToken
    )
    {
        this.point = point;
        this.cancellationToken = cancellationToken;
        problem = new ResponseProblem(point);
        random = new Random(options.Seed);
        box = new SearchBox(point, problem, radius, random);
        Best = new BestResponse(point, problem, cancellationToken);
        scans = new LineScans(point, problem, box, Best, random);
        candidates = options.Candidates ?? [];
        starts = options.Starts ?? (point.X.Length <= LargestSmallModel ? StartsInSmallModel : StartsInLargeModel);
        largestRadius = options.Radius ?? SearchBox.Extension * radius;
        start = new double[point.X.Length];
        draw = new double[point.X.Length];
        multipliers = new double[point.Multipliers.Length];
    }

    /// <summary>The ways to draw a start, which take turns.</summary>
    enum Spread
    {
        Anywhere,
        Nearby,
        OneVariable,

        /// <summary>Anywhere, whatever the cost.</summary>
        Blind,
    }

    public BestResponse Best { get; }

    public ReadOnlySpan<int> Variables => problem.Variables;

    /// <summary>Whether x, or the end of some solve, is a KKT point of the player's problem.</summary>
    public bool HasConverged { get; private set; }

    /// <summary>Whether only the radius holds the best response back.</summary>
    public bool IsCutShort { get; private set; }

    int Size => Variables.Length;

    /// <summary>How many values a scan may try.</summary>
    long ScanBudget => 4L * starts * Math.Min(starts, StartsInSmallModel);

    Span<double> Start => start.AsSpan(0, Size);

    Span<double> Multipliers => multipliers.AsSpan(0, problem.Rows.Length);

    public void Run(int player)
    {
        Begin(player);
        if (Size == 0)
            return;

        bool isLinear = problem.IsLinear();
        if (!HasConverged)
        {
            scans.TowardsDownhillCorner();
            if (isLinear && problem.Rows.IsEmpty)
                HasConverged = true;
            else
                Descend(box.Center, Multipliers);
        }
        if (!(isLinear && HasConverged))
            DescendFromScatteredStarts();
        ScanAndDescend(scans.Evenly);

        IsCutShort = Best.IsSignificant && box.Touches(Best.Point);
        box.CloseAt(largestRadius);
        if (largestRadius > box.Radius && (IsCutShort || double.IsNaN(Best.Gain)))
            FollowBeyondRadius();
        if (!Best.IsSignificant && !isLinear)
            ScanAndDescend(scans.Geometrically);
        DescendFromCandidates();
    }

    void Begin(int player)
    {
        problem.SelectPlayer(player);
        for (int k = 0; k < problem.Rows.Length; k++)
            multipliers[k] = point.Multipliers[problem.Rows[k]];
        box.Reset();
        Best.Reset();
        Best.Consider(box.Center);
        HasConverged = Size == 0 || point.IsStationary(Variables, problem.Rows);
        IsCutShort = false;
    }

    void Descend(ReadOnlySpan<double> from, ReadOnlySpan<double> firstMultipliers = default)
    {
        Solution end = problem.Solve(from, firstMultipliers, cancellationToken);
        HasConverged |= end.Status == SolveStatus.Solved;
        Best.Consider(end.X, end.Multipliers);
    }

    /// <summary>From beside x, and then from pairs of starts on opposite sides of x.</summary>
    void DescendFromScatteredStarts()
    {
        for (int k = 0; k < Size; k++)
            start[k] = box.Near(k, EscapeStep);
        Descend(Start, Multipliers);

        bool mayHaveStates = starts > 0 && problem.Rows.Length > 0;
        if (mayHaveStates && problem.CreateRollOut(box.Center, cancellationToken) is { } rollOut)
        {
            DescendFromRollOuts(rollOut);
            return;
        }

        for (int count = 0; count < starts; count++)
        {
            if (count % 2 == 0)
                DrawStart((Spread)(count / 2 % ((int)Spread.Blind + 1)));
            else
                box.Mirror(Start);
            Best.Consider(Start);
            Descend(Start);
        }
    }

    void DescendFromRollOuts(RollOut rollOut)
    {
        for (long count = 0; count < (long)RollOutsPerStart * starts; count++)
        {
            double[] y = rollOut.Draw(box, random);
            Best.Consider(y);
            Descend(y);
        }
    }

    void DrawStart(Spread spread)
    {
        double leastCost = double.NaN;
        for (int count = 0; count < Draws; count++)
        {
            int single = random.Next(Size);
            for (int k = 0; k < Size; k++)
            {
                draw[k] = spread switch
                {
                    Spread.Nearby => box.Near(k, NearbyDistance),
                    Spread.OneVariable when k != single => box.Center[k],
                    _ => box.Anywhere(k),
                };
            }

            double cost = Best.Consider(draw.AsSpan(0, Size));
            if (double.IsNaN(leastCost) || (cost < leastCost && spread != Spread.Blind))
            {
                leastCost = cost;
                draw.AsSpan(0, Size).CopyTo(start);
            }
        }
    }

    void ScanAndDescend(Action<long> scan)
    {
        double before = Best.Gain;
        scan(ScanBudget);
        if (!Best.Gain.Equals(before))
            Descend(Best.Point);
    }

    void DescendFromCandidates()
    {
        foreach (double[] candidate in candidates)
        {
            for (int k = 0; k < Size; k++)
                start[k] = point.System.WithinBounds(Variables[k], candidate[Variables[k]]);
            Best.Consider(Start);
            Descend(Start);
        }
    }

    /// <summary>A response that comes to rest in a far larger box is the true one. Otherwise the gain has no limit, and the radius stands.</summary>
    void FollowBeyondRadius()
    {
        Solution end = problem.Solve(IsCutShort ? Best.Point : box.Center, default, cancellationToken);
        if (end.Status != SolveStatus.Solved || box.Touches(end.X))
            return;
        Best.Consider(end.X, end.Multipliers);
        HasConverged = true;
        IsCutShort = false;
    }
}
