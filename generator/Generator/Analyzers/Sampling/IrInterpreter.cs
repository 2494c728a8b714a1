using QepGen.Generator.Classification;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>Runs lowered methods on sampled numbers, to find by example what no rewriting of formulas would show. None of the user's code runs.</summary>
internal sealed class IrInterpreter
{
    const int MostPasses = 20_000;

    /// <summary>The length of a family and of a collection, unless a constant or the sampled data say otherwise.</summary>
    const int TypicalCount = 2;
    const int TypicalLength = 3;

    /// <summary>Buffers lie so far apart that no offset leads from one to the next.</summary>
    const double BufferSpacing = int.MaxValue;

    readonly ExprEvaluator values;
    readonly Dictionary<AggregateKey, LoweredMethod> aggregates;
    readonly Dictionary<(double Aggregate, double Index), Dual> aggregateValues = [];
    readonly Dictionary<double, Dual> scratch = [];

    /// <summary>The variables that join branches or are carried by loops, which statements of the user's only read.</summary>
    readonly HashSet<Expr> joined = [];

    /// <summary>The variables declared in each open block that no statement of the user's has been given yet.</summary>
    readonly Stack<HashSet<Expr>> unassigned = [];
    int buffers;

    public IrInterpreter(Graph graph, IReadOnlyList<LoweredMethod> model, StepBudget budget)
    {
        Budget = budget;
        values = new ExprEvaluator(graph, budget, Aggregate);
        aggregates = model
            .Where(method => method.Aggregate is not null)
            .ToDictionary(method => method.Aggregate!.Value);
        foreach (Statement step in Statement.Flatten(model.SelectMany(method => method.Body)))
        {
            AddJoined(step.Body);
            AddJoined(step.Otherwise);
        }
    }

    public StepBudget Budget { get; }

    /// <summary>Whether any call so far has read data.</summary>
    public bool HasReadData => values.HasReadData;

    /// <summary>The method's outputs; none if it has no instance.</summary>
    public List<Dual> Run(SampleCall call)
    {
        values.Call = call;
        buffers = 0;
        aggregateValues.Clear();
        scratch.Clear();
        unassigned.Clear();

        double[] indices = new double[call.Method.Indices.Length];
        for (int k = 0; k < indices.Length; k++)
        {
            int count = call.Method.Shape.Counts[k].Constant ?? call.Data.Count ?? TypicalCount;
            if (count == 0)
                return [];

            // The second index moves at half the pace, so that the two differ.
            int unreduced = call.Instance / (k + 1);
            indices[k] = (unreduced % count + count) % count;
        }
        return Invoke(call.Method, indices);
    }

    void AddJoined(List<Statement> block)
    {
        if (block.Count > 0)
            joined.UnionWith(TargetsOf(StatementKind.Assign).Except(TargetsOf(StatementKind.Declare)));

        IEnumerable<Expr> TargetsOf(StatementKind kind) =>
            block.Where(step => step.Kind == kind).SelectMany(step => step.Targets);
    }

    Dual Aggregate(Expr read, double index)
    {
        if (!aggregateValues.TryGetValue((read.Number, index), out Dual value))
        {
            value = Invoke(aggregates[AggregateKey.Of(read)], [index])[0];
            aggregateValues[(read.Number, index)] = value;
        }
        return value;
    }

    List<Dual> Invoke(LoweredMethod method, double[] indices)
    {
        for (int k = 0; k < method.Indices.Length; k++)
            values.Set(method.Indices[k], Dual.Of(indices[k]));
        values.Invalidate();
        List<Dual> outputs = [];
        Execute(method.Body, outputs);
        return outputs;
    }

    /// <summary>False if it breaks.</summary>
    bool Execute(List<Statement> block, List<Dual> outputs)
    {
        unassigned.Push([]);
        bool completes = block.TrueForAll(step => Execute(step, outputs));
        unassigned.Pop();
        return completes;
    }

    bool Execute(Statement step, List<Dual> outputs)
    {
        Budget.Spend();
        switch (step.Kind)
        {
            case StatementKind.Declare:
                Define(default);
                unassigned.Peek().Add(step.Targets[0]);
                break;
            case StatementKind.Define:
                Define(Operand(0));
                break;
            case StatementKind.Assign:
                Assign(step);
                break;
            case StatementKind.Apply:
                Define(SampleFunction(step.Operands[0], z: Operand(1), slope: Operand(2)));
                break;
            case StatementKind.Reserve:
                buffers++;
                Define(Dual.Of(buffers * BufferSpacing));
                break;
            case StatementKind.Load:
                Define(Load(Operand(0).Number));
                break;
            case StatementKind.Store:
                scratch[Operand(0).Number] = Operand(1);
                break;
            case StatementKind.Carried:
                SampleResults(step);
                break;
            case StatementKind.If:
                return Execute(Operand(0).IsTrue ? step.Body : step.Otherwise, outputs);
            case StatementKind.Loop or StatementKind.ForEach:
                Repeat(step, outputs);
                break;
            case StatementKind.Output:
                outputs.Add(Operand(0));
                break;
            case StatementKind.OutputAll:
                OutputAll(start: Operand(0).Number, count: Operand(1).Number, outputs);
                break;
        }
        return step.Kind != StatementKind.Break;

        Dual Operand(int position) => values.Evaluate(step.Operands[position]);

        void Define(Dual value) => values.Set(step.Targets[0], value);
    }

    void Assign(Statement step)
    {
        Dual[] results = Array.ConvertAll(step.Operands, operand => values.Evaluate(operand));
        for (int k = 0; k < results.Length; k++)
            values.Set(step.Targets[k], results[k]);
        values.Invalidate();
    }

    /// <summary>The value of a function with a [Derivative] is unknown, so any continuous one will do; its slope is known.</summary>
    Dual SampleFunction(Expr call, Dual z, Dual slope)
    {
        double sign = values.Call.Data.Seed % 2 == 0 ? 1 : -1;
        double factor = sign * values.Sample(call, values.Identity(call.Text, call.Operands)).Number;
        Dual value = Dual.Of(factor * (1 + Math.Abs(z.Number))).Through(z, factor);
        return value with { Slope = slope.Value * z.Slope };
    }

    Dual Load(double address) => scratch.TryGetValue(address, out Dual stored) ? stored : default;

    void OutputAll(double start, double count, List<Dual> outputs)
    {
        for (int k = 0; k < Math.Min(count, MostPasses); k++)
        {
            Budget.Spend();
            outputs.Add(Load(start + k));
        }
    }

    void Repeat(Statement loop, List<Dual> outputs)
    {
        bool isForEach = loop.Kind == StatementKind.ForEach;
        int length = isForEach ? values.Call.Data.Count ?? TypicalLength : int.MaxValue;
        int passes = Math.Min(length, values.Call.PassLimit ?? int.MaxValue);
        for (int pass = 0; pass < passes; pass++)
        {
            if (pass == MostPasses)
                throw new BudgetExhaustedException();
            if (isForEach)
            {
                ulong collection = Hash.Mix(0, values.Evaluate(loop.Operands[0]).Number);
                values.Set(loop.Targets[0], values.Sample(loop.Targets[0], Hash.Mix(collection, (double)pass)));
            }
            values.Invalidate();
            if (!Execute(loop.Body, outputs))
                break;
        }
    }

    /// <summary>What a statement of the user's assigns is declared for it, in its own block.</summary>
    void SampleResults(Statement carried)
    {
        ulong identity = values.Identity(carried.Text, carried.Operands);
        foreach (Expr operand in carried.Operands)
        {
            if (operand.IsActive || joined.Contains(operand) || !unassigned.Peek().Remove(operand))
                continue;
            identity = Hash.Mix(identity, 1UL);
            values.Set(operand, values.Sample(operand, identity));
        }
        values.Invalidate();
    }
}
