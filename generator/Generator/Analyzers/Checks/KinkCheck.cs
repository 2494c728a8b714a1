using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Analyzers;

/// <summary>
/// Warns of a kink or a branch only with a witness: a place within the bounds where it makes the method's value or slope jump.
/// So every form that is smooth all the same is silent, from Max(0, v)² to Huber's loss, with no list of such forms.
/// </summary>
internal sealed class KinkCheck(DeclaredModel model, IReadOnlyList<MethodReading> methods, TrialRunner runner)
{
    const int ShortRounds = 51,
        LongRounds = 17,
        PointsInRound = 5,
        SmoothCrossings = 6;

    /// <summary>The passes of a loop, and the counts, in a long round. Those rounds look for what happens only late in a loop.</summary>
    const int ShortPasses = 16,
        LongPasses = 200,
        LongCount = 40;

    static readonly double[] Scales =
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

    readonly Dictionary<SyntaxNode, Diagnostic> found = [];
    readonly Dictionary<(LoweredMethod, Expr), int> smooth = [];

    public IEnumerable<Diagnostic> Run()
    {
        (MethodReading Method, ILookup<Expr, Sighting> Suspects)[] cases =
        [
            .. methods.Where(method => method.Lowered.Aggregate is null).Select(method => (method, Suspects(method))),
        ];

        // All methods get their first rounds before the budget can run out.
        for (int round = 0; round < ShortRounds + (runner.Budget.IsAmple ? LongRounds : 0); round++)
        {
            foreach ((MethodReading method, ILookup<Expr, Sighting> suspects) in cases)
                runner.Budget.Try(() => Search(method, suspects, round));
        }
        return found.Values;
    }

    /// <summary>The kinks and branches that the method passes, by the comparisons that decide them.</summary>
    ILookup<Expr, Sighting> Suspects(MethodReading method)
    {
        List<MethodReading> reached = [method];
        for (int k = 0; k < reached.Count; k++)
            reached.AddRange([
                .. methods
                    .Where(other => other.Lowered.Aggregate is { } key && reached[k].Lowered.Reads.Contains(key))
                    .Except(reached),
            ]);
        ILookup<Expr, Expr> sources = Statement
            .Flatten(reached.SelectMany(reading => reading.Lowered.Body))
            .Where(step => step.Kind == StatementKind.Assign)
            .SelectMany(step => step.Targets.Zip(step.Operands, ValueTuple.Create))
            .ToLookup(pair => pair.Item1, pair => pair.Item2);
        return reached
            .SelectMany(reading => reading.Sightings)
            .Where(sighting => sighting.Kind != SightingKind.Loop && !IsRaised(sighting.Operation))
            .SelectMany(sighting => runner.Budget.Try(() => Comparisons(sighting, sources)) ?? [], ValueTuple.Create)
            .ToLookup(pair => pair.Item2, pair => pair.Item1);
    }

    List<Expr> Comparisons(Sighting sighting, ILookup<Expr, Expr> sources)
    {
        HashSet<Expr> seen = [.. sighting.Parts];
        List<Expr> comparisons = [];
        var pending = new Stack<Expr>([sighting.Expr]);
        while (pending.Count > 0)
        {
            runner.Budget.Spend();
            Expr next = pending.Pop();
            if (!next.IsActive || !seen.Add(next))
                continue;
            if (TrialRunner.IsComparison(next))
                comparisons.Add(next);
            else if (next.Type == ExprType.Boolean || sighting.Kind == SightingKind.Kink && next.Op == Op.Select)
                foreach (Expr part in next.Operands.Concat(sources[next]))
                    pending.Push(part);
        }
        return comparisons;
    }

    /// <summary>Equal kinks are one expression, so only the code tells Max(0, v)² from a bare Max(0, v) beside it.</summary>
    static bool IsRaised(IOperation kink) =>
        kink
            is IInvocationOperation
            {
                TargetMethod.Name: "Abs" or "Max" or "Min",
                Parent: IArgumentOperation
                {
                    Parent: IInvocationOperation { TargetMethod.Name: "Pow", Arguments: [var v, var exponent] }
                }
            } call
        && v.Value == kink
        && exponent.Value.ConstantValue.Value is > 1.0
        && (call.Arguments.Length == 1 || call.Arguments.Any(side => side.Value.ConstantValue.Value is 0.0));

    MethodReading Search(MethodReading method, ILookup<Expr, Sighting> suspects, int round)
    {
        if (!suspects.Any(IsOpen))
            return method;
        var scenario = new Scenario(
            round,
            round % 3 == 0 ? 0.3
                : round % 3 == 1 ? 3
                : 0.03,
            0.5
        );
        if (round >= ShortRounds)
            scenario = scenario with { Count = LongCount, Size = LongCount };
        Sample[] points =
        [
            .. Enumerable
                .Range(0, PointsInRound)
                .Select(k => new Sample(
                    model,
                    round * PointsInRound + k,
                    Scales[round % Scales.Length],
                    signed: k > 0
                )),
        ];
        Dictionary<Expr, ulong>[] outcomes = [.. points.Select(Outcomes)];
        foreach (
            IGrouping<Expr, Sighting> suspect in suspects.Where(suspect =>
                outcomes[0].ContainsKey(suspect.Key) && IsOpen(suspect)
            )
        )
        {
            int other = Array.FindIndex(outcomes, outcome => outcome[suspect.Key] != outcomes[0][suspect.Key]);
            bool? jumps =
                other < 0 ? null : new Crossing(runner, share => Along(points[other], share), suspect.Key).Jumps();
            if (jumps == false)
                smooth[(method.Lowered, suspect.Key)] = Crossed(suspect.Key) + 1;
            foreach (Sighting sighting in suspect.Where(sighting => jumps == true && IsUnreported(sighting)))
                found[sighting.Operation.Syntax] = Describe(sighting, method);
        }
        return method;

        int Crossed(Expr comparison) => smooth.TryGetValue((method.Lowered, comparison), out int times) ? times : 0;

        bool IsUnreported(Sighting sighting) => !found.ContainsKey(sighting.Operation.Syntax);

        bool IsOpen(IGrouping<Expr, Sighting> suspect) =>
            Crossed(suspect.Key) < SmoothCrossings && suspect.Any(IsUnreported);

        // The elements of x lie at negative indices of the same samples.
        Trial Along(Sample end, double share)
        {
            return new(method.Lowered, scenario, index => Between(-1 - index), Between)
            {
                Instance = round % 4 == 3 ? -1 - round / 4 : round - round / 4,
                RoughPasses = round < ShortRounds ? ShortPasses : LongPasses,
            };

            Jet Between(double index)
            {
                double start = points[0][index],
                    step = end[index] - start;
                return Jet.Of(start + share * step, step);
            }
        }

        Dictionary<Expr, ulong> Outcomes(Sample point)
        {
            var digests = new Dictionary<Expr, ulong>();
            runner.Run(Along(point, 1) with { Watch = Note });
            return digests;

            int Note(Expr comparison, int outcome, Jet _)
            {
                digests[comparison] = Noise.Mix(
                    digests.TryGetValue(comparison, out ulong digest) ? digest : 0,
                    (double)outcome
                );
                return outcome;
            }
        }
    }

    static Diagnostic Describe(Sighting sighting, MethodReading method)
    {
        const string Effect =
            "The solver takes the slope of the side that it is on, and may stall if the answer lies there.";
        IOperation at = sighting.Operation switch
        {
            ISwitchExpressionArmOperation arm => arm.Guard ?? arm.Pattern,
            ISwitchCaseOperation section => section.Clauses[0],
            var other => other,
        };
        if (sighting.Kind == SightingKind.Branch)
        {
            return Report.At(
                Warnings.Branch,
                at.Where(),
                $"The value or the slope can jump where {at.Quoted()} changes. {Effect} Make the sides meet with one slope, or blend them with Smooth.Max or Smooth.Step.",
                method.Declared.Symbol
            );
        }

        string name = ((IInvocationOperation)at).TargetMethod.Name;
        string smoothed =
            name is "Abs" or "CopySign" ? "Smooth.Abs"
            : name.StartsWith("Clamp", StringComparison.Ordinal) ? "Smooth.Max and Smooth.Min"
            : "Smooth." + name.Substring(0, 3);
        return Report.At(
            Warnings.Kink,
            at.Where(),
            $"{at.Quoted()} has a kink. {Effect} Round it off with {smoothed}, or give each side a constraint of its own.",
            method.Declared.Symbol
        );
    }
}
