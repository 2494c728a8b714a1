using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Emit;

/// <summary>Writes the function that runs at each point: the values, and the derivatives that vary, all sharing their work.</summary>
internal sealed class KernelWriter(
    Kernel kernel,
    string? tape,
    string? strips,
    Names names,
    Dictionary<Expr, int>? uses
) : BodyWriter(kernel, names, uses)
{
    static readonly ExprType Array = new("double[]"),
        Span = new("global::System.Span<double>", CanBeCaptured: false);

    /// <summary>A span cannot be shared among the parts of a function that is long enough to be split.</summary>
    readonly bool isShort = uses?.Count < 300;

    readonly string evaluation = names.Take("evaluation"),
        first = names.Take("first"),
        end = names.Take("end");
    readonly string x = names.Take("x"),
        y = names.Take("y"),
        values = names.Take("values"),
        at = names.Take("at");
    readonly string noted = names.Take("noted"),
        next = names.Take("next");
    readonly SortedDictionary<int, string> aggregates = [];
    readonly List<string> adders = [];

    /// <summary>The values written since the position last moved, with their places among the lines.</summary>
    readonly List<(int Line, string Value)> written = [];

    protected override bool HasValues => true;

    public override Line Write(string name)
    {
        List<Line> body = Block(() =>
        {
            if (Kernel.Family is not null)
                WriteFamily();
            else
                foreach ((int position, LoweredMethod method) in Kernel.Members)
                    WriteMember(position, method);
        });
        return Line.Block(
            $"void {name}({ModelEmitter.Runtime}.Evaluation {evaluation}, int {first}, int {end})",
            [
                .. Kernel.Family is null ? [] : new Line[] { new($"if ({first} >= {end}) return;") },
                Line.Local(Array, noted, $"{tape}.Values"),
                Line.Local(ExprType.Integer, next, Kernel.Family is null ? "0" : $"{tape}.Start({first})"),
                Line.Local(Array, x, $"{evaluation}.X"),
                Line.Local(Array, y, $"{evaluation}.Y"),
                Line.Local(Array, values, $"{evaluation}.Values"),
                .. aggregates.Select(aggregate =>
                    Line.Local(Array, aggregate.Value, $"{evaluation}.Aggregates[{aggregate.Key}]")
                ),
                Line.Local(new ExprType($"{ModelEmitter.Runtime}.Scratch"), Scratch, $"{evaluation}.Scratch"),
                Line.Local(ExprType.Integer, at, $"{evaluation}.Position"),
                .. adders.Select(adder => Line.Local(new ExprType($"{ModelEmitter.Runtime}.Adder"), adder, "default")),
                .. body,
                new($"{evaluation}.Position = {at};"),
            ]
        );
    }

    protected override string Leaf(Expr leaf, string index) =>
        leaf.Op switch
        {
            Op.Size => $"{y}.Length",
            Op.Parameter => $"{evaluation}.Parameter({(int)leaf.Number}, {index})",
            _ => $"{ArrayOf(leaf)}[{index}]",
        };

    protected override string Plain(Expr value) => Printer.Print(value);

    protected override string Node(NodeDerivatives derivatives, Expr value)
    {
        foreach (Expr derivative in derivatives.Varying)
            Put(Printer.Print(derivative));
        return Printer.Print(value);
    }

    protected override void Output(string held, bool isEquality)
    {
        if (Method.Aggregate is null)
            Put(held);
        else
            Add($"{Aggregate(Position)}[{(Method.Indices is [var index] ? Printer.NameOf(index) : "0")}] = {held};");
    }

    protected override void OutputAll(string offset, string count, bool isEquality)
    {
        Settle();
        Add(
            $"new global::System.ReadOnlySpan<double>({Scratch}.Values, {offset}, {count}).CopyTo(new global::System.Span<double>({values}, {at}, {count}));"
        );
        Add($"{at} += {count};");
    }

    protected override void Tape(Expr data) => Printer.Bind(data, $"{noted}[{next}++]");

    protected override void Loop(Statement loop)
    {
        PlainSum? sum = Method.ChangesObjects ? null : PlainSum.Of(loop);
        if (sum?.Stride is { } stride)
        {
            WriteStrided(sum, stride);
            return;
        }
        if (sum is { Step: { IsConstant: true, Number: > 0 } })
            base.Loop(sum.InPairs((let, copy) => Kernel.Taped.UnionWith(Kernel.Taped.Contains(let) ? [copy] : [])));
        base.Loop(loop);
    }

    protected override void Settle()
    {
        if (written.Count == 0)
            return;
        if (isShort && written.Count > 2)
        {
            // One check of bounds serves the whole run.
            string run = Names.Take("slots");
            for (int k = 0; k < written.Count; k++)
                Printer.Lines[written[k].Line] = new($"{run}[{k}] = {written[k].Value};");
            Printer.Lines.Insert(written[0].Line, Line.Local(Span, run, $"new({values}, {at}, {written.Count})"));
        }
        Add($"{at} += {written.Count};");
        written.Clear();
    }

    void Put(string value)
    {
        Add(written.Count == 0 ? $"{values}[{at}] = {value};" : $"{values}[{at} + {written.Count}] = {value};");
        written.Add((Printer.Lines.Count - 1, value));
    }

    string ArrayOf(Expr input) =>
        input.Op == Op.Aggregate ? Aggregate(Kernel.PositionOf(input))
        : input.Op == Op.X ? x
        : y;

    string Aggregate(int position) =>
        aggregates.TryGetValue(position, out string? name)
            ? name
            : aggregates[position] = Names.Local(Kernel.NameOf(position) + "Values");

    void WriteStrided(PlainSum sum, Expr stride)
    {
        adders.Add(Names.Take("adder"));
        sum.Head.ForEach(Write);
        string counter = Printer.NameOf(sum.Counter),
            test = $"{counter} < {Printer.Print(sum.Bound)}";
        List<Line> body = Block(() =>
        {
            sum.Lets.ForEach(Write);
            string arguments = string.Join(", ", new[] { sum.Term[0], stride, sum.Passes }.Select(Printer.Print));
            Add($"{Printer.NameOf(sum.Total)} += {adders.Last()}.Sum({ArrayOf(sum.Term)}, {arguments});");
            Add($"{counter} += {Printer.Print(sum.Counter.Graph.Multiply(sum.Step, sum.Passes))};");
        });
        Printer.Lines.Add(Line.Block($"if ({test})", body));
    }

    void WriteMember(int position, LoweredMethod method)
    {
        Add($"// {method.Label}");
        WriteInstance(position, method);
    }

    void WriteFamily()
    {
        (int position, LoweredMethod method) = Kernel.Members.Single();
        string[] indices = [.. method.Indices.Select(Printer.NameOf)];
        string instance = indices.Length == 1 ? indices[0] : Names.Take("instance"),
            width = Names.Take("width");
        if (indices.Length == 2)
            Printer.Lines.Add(Line.Local(ExprType.Integer, width, method.Shape.Counts[1].Code));
        if (isShort && Kernel.Stripped.Length > 0)
        {
            WriteStrips(position, method);
            return;
        }
        List<Line> body = Block(
            () =>
            {
                if (indices.Length == 2)
                    Printer.Lines.AddRange([
                        Line.Local(ExprType.Integer, indices[0], $"{instance} / {width}"),
                        Line.Local(ExprType.Integer, indices[1], $"{instance} % {width}"),
                    ]);
                WriteInstance(position, method);
            },
            new(method.Body, method.Indices) { IsCertain = true }
        );
        Printer.Lines.Add(Line.Block($"for (int {instance} = {first}; {instance} < {end}; {instance}++)", body));
    }

    void WriteStrips(int position, LoweredMethod method)
    {
        string i = Printer.NameOf(method.Indices[0]),
            start = Names.Take("start"),
            count = Names.Take("count"),
            length = Literals.Integer(StripPlan.Length);
        (Expr Call, string Name)[] columns = [.. Kernel.Stripped.Select(call => (call, Names.Local(call.Text + "s")))];
        Printer.Scopes.DataIsFixed = true;
        Printer.Lines.AddRange(
            columns.Select(
                (column, k) => Line.Local(Span, column.Name, $"new({strips}, {k * StripPlan.Length}, {length})")
            )
        );
        List<Line> body = Block(
            () =>
            {
                Printer.Lines.Add(
                    Line.Local(ExprType.Integer, count, $"global::System.Math.Min({length}, {end} - {start})")
                );
                Each(() =>
                    columns
                        .ToList()
                        .ForEach(column => Add($"{column.Name}[{i} - {start}] = {Printer.Print(column.Call[0])};"))
                );
                foreach ((Expr call, string strip) in columns)
                    Add($"{ModelEmitter.Runtime}.Calculus.{call.Text}({strip}.Slice(0, {count}));");
                Each(() =>
                {
                    foreach ((Expr call, string strip) in columns)
                        Printer.Bind(call, $"{strip}[{i} - {start}]");
                    WriteInstance(position, method);
                });
            },
            new([], []) { IsCertain = true }
        );
        Printer.Lines.Add(Line.Block($"for (int {start} = {first}; {start} < {end}; {start} += {length})", body));

        void Each(Action write)
        {
            List<Line> pass = Block(write, new(method.Body, method.Indices) { IsCertain = true });
            Printer.Lines.Add(Line.Block($"for (int {i} = {start}; {i} < {start} + {count}; {i}++)", pass));
        }
    }
}
