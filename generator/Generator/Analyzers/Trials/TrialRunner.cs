using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>Runs lowered methods on numbers, to find by example what no rewriting of formulas would show.</summary>
internal sealed partial class TrialRunner(Graph graph, IReadOnlyList<LoweredMethod> model, Budget budget)
{
    const int MostPasses = 20_000;

    readonly Dictionary<AggregateKey, LoweredMethod> aggregates = model
        .Where(method => method.Aggregate is not null)
        .ToDictionary(method => method.Aggregate!.Value);
    readonly Dictionary<(double Aggregate, double Index), Jet> aggregateValues = [];
    readonly Dictionary<double, Jet> scratch = [];

    /// <summary>The variables declared in each open block that no statement of the user's has been given yet.</summary>
    readonly Stack<HashSet<Expr>> declared = [];
    Trial trial = null!;
    int buffers;

    public Budget Budget => budget;

    /// <summary>The method's outputs; none if it has no instance.</summary>
    public List<Jet> Run(Trial next)
    {
        (trial, buffers) = (next, 0);
        aggregateValues.Clear();
        scratch.Clear();
        declared.Clear();
        int[] counts =
        [
            .. next
                .Method.Shape.Counts.Take(next.Method.Indices.Length)
                .Select(count => count.Constant ?? next.Scenario.Count ?? 2),
        ];
        return counts.Contains(0)
            ? []
            : Call(
                next.Method,
                [.. counts.Select((count, k) => (double)((next.Instance / (k + 1) % count + count) % count))]
            );
    }

    List<Jet> Call(LoweredMethod method, double[] indices)
    {
        for (int k = 0; k < method.Indices.Length; k++)
            values[method.Indices[k].Id] = Jet.Of(indices[k]);
        Forget();
        List<Jet> outputs = [];
        Execute(method.Body, outputs);
        return outputs;
    }

    /// <summary>False if it breaks.</summary>
    bool Execute(List<Statement> block, List<Jet> outputs)
    {
        declared.Push([]);
        bool completes = block.TrueForAll(step => Execute(step, outputs));
        declared.Pop();
        return completes;
    }

    bool Execute(Statement step, List<Jet> outputs)
    {
        budget.Spend();
        switch (step.Kind)
        {
            case StatementKind.Declare:
                Set(default);
                declared.Peek().Add(step.Targets[0]);
                break;
            case StatementKind.Define:
                Set(Operand(0));
                break;
            case StatementKind.Assign:
                Jet[] results = [.. step.Operands.Select(operand => Evaluate(operand))];
                for (int k = 0; k < results.Length; k++)
                    values[step.Targets[k].Id] = results[k];
                Forget();
                break;
            case StatementKind.Apply:
                // The function's value is unknown, so any continuous one will do; its slope is known.
                Jet z = Operand(1);
                double factor = Datum(step.Operands[0]).Number * (trial.Scenario.Seed % 2 == 0 ? 1 : -1);
                Set(
                    Jet.Of(factor * (1 + Math.Abs(z.Number))).Through(z with { Slope = default }, factor) with
                    {
                        Slope = Operand(2).Value * z.Slope,
                    }
                );
                break;
            case StatementKind.Reserve:
                Set(Jet.Of(++buffers * (double)int.MaxValue));
                break;
            case StatementKind.Load:
                Set(Load(Operand(0).Number));
                break;
            case StatementKind.Store:
                scratch[Operand(0).Number] = Operand(1);
                break;
            case StatementKind.Carried:
                MakeUpResults(step);
                break;
            case StatementKind.If:
                return Execute(Operand(0).Number != 0 ? step.Body : step.Otherwise, outputs);
            case StatementKind.Loop or StatementKind.ForEach:
                Repeat(step, outputs);
                break;
            case StatementKind.Output:
                outputs.Add(Operand(0));
                break;
            case StatementKind.OutputAll:
                (double start, double count) = (Operand(0).Number, Math.Min(Operand(1).Number, MostPasses));
                for (int k = 0; k < count; k++, budget.Spend())
                    outputs.Add(Load(start + k));
                break;
        }
        return step.Kind != StatementKind.Break;

        Jet Operand(int position) => Evaluate(step.Operands[position]);

        void Set(Jet value) => values[step.Targets[0].Id] = value;
    }

    Jet Load(double address) => scratch.TryGetValue(address, out Jet stored) ? stored : default;

    void Repeat(Statement loop, List<Jet> outputs)
    {
        int passes = loop.Kind == StatementKind.ForEach ? trial.Scenario.Count ?? 3 : int.MaxValue;
        for (int pass = 0; pass < passes && pass != trial.RoughPasses; pass++)
        {
            if (pass == MostPasses)
                throw new GaveUpException();
            if (loop.Kind == StatementKind.ForEach)
                values[loop.Targets[0].Id] = MadeUp(
                    loop.Targets[0],
                    Noise.Mix(Noise.Mix(0, Evaluate(loop.Operands[0]).Number), (double)pass)
                );
            Forget();
            if (!Execute(loop.Body, outputs))
                break;
        }
    }

    /// <summary>What a statement of the user's assigns is declared for it, in its own block.</summary>
    void MakeUpResults(Statement carried)
    {
        ulong identity = Identity(carried.Text, carried.Operands, 0);
        foreach (
            Expr result in carried.Operands.Where(operand =>
                !operand.IsActive && !assigned.Contains(operand) && declared.Peek().Remove(operand)
            )
        )
            values[result.Id] = MadeUp(result, identity = Noise.Mix(identity, 1UL));
        Forget();
    }
}
