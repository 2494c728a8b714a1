using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Emit;

/// <summary>Writes the function that tells the runtime where a kernel's numbers go, and gives it the derivatives that are constant.</summary>
internal sealed class PatternWriter(Kernel kernel, string? tape, Names names, Dictionary<Expr, int>? uses)
    : BodyWriter(kernel, names, uses)
{
    readonly string pattern = names.Take("pattern");

    protected override bool HasValues => false;

    public override Line Write(string name) =>
        Line.Block(
            $"void {name}({ModelEmitter.Runtime}.Pattern {pattern})",
            Block(() =>
            {
                Printer.Lines.Add(
                    Line.Local(new ExprType($"{ModelEmitter.Runtime}.Scratch"), Scratch, $"{pattern}.Scratch")
                );
                Add($"{pattern}.Kernel();");
                if (tape is not null)
                    Add($"{tape}.Clear();");
                foreach ((int position, LoweredMethod method) in Kernel.Members)
                {
                    Add($"// {method.Label}");
                    string[] counts = [.. method.Shape.Counts.Select(count => Count(position, count))];
                    WriteInstances(position, method, counts, 0);
                }
            })
        );

    protected override void Write(Statement step)
    {
        if (Kernel.IsOfGame && step.KeepsOperands)
        {
            foreach (Expr input in step.Operands.SelectMany(Watched).Distinct())
                Add($"{pattern}.Watch({Plain(input)});");
        }
        base.Write(step);
    }

    protected override string Leaf(Expr leaf, string index) => $"{pattern}.Size";

    protected override string Plain(Expr value) =>
        value.Op switch
        {
            _ when !value.IsInput => $"{ModelEmitter.Runtime}.Pattern.None",
            Op.X or Op.Y => $"{pattern}.{value.Op}({Printer.Print(value[0])})",
            Op.Aggregate => $"{pattern}.Aggregate({Kernel.PositionOf(value)}, {Printer.Print(value[0])})",
            Op.Parameter => $"{pattern}.Parameter({(int)value.Number}, {Printer.Print(value[0])})",
            _ => Printer.NameOf(value),
        };

    protected override string Node(NodeDerivatives derivatives, Expr value)
    {
        var curved = new HashSet<int>(
            derivatives.Curvatures.SelectMany(curvature => new[] { curvature.First, curvature.Second })
        );
        for (int k = 0; k < derivatives.Inputs.Count; k++)
        {
            (Expr input, Expr? slope) = derivatives.Inputs[k];
            Add(
                slope is null ? $"{pattern}.Given({Plain(input)});"
                : slope.Is(1) && !curved.Contains(k) ? $"{pattern}.Term({Plain(input)});"
                : $"{pattern}.Slope({Plain(input)}{Tail(slope)});"
            );
        }
        foreach ((int first, int second, Expr curvature) in derivatives.Curvatures)
            Add($"{pattern}.Curvature({first}, {second}{Tail(curvature)});");
        return $"{pattern}.Node()";

        // A derivative without inputs, such as a table's datum, is 0 nearby if it is 0 at all.
        string Tail(Expr derivative) =>
            !derivative.IsActive ? ", " + Printer.Print(derivative)
            : Chain.IsGated(derivative) || !derivative.HasInputs ? ", gated: true"
            : "";
    }

    protected override void Output(string held, bool isEquality) =>
        Add(
            Method.Aggregate is not null
                ? $"{pattern}.Define({held});"
                : $"{pattern}.Output({held}{(isEquality ? ", equality: true" : "")});"
        );

    protected override void OutputAll(string offset, string count, bool isEquality)
    {
        string k = Names.Local("element");
        List<Line> body = Block(() => Output($"{Scratch}.Inputs[{offset} + {k}]", isEquality));
        Printer.Lines.Add(Line.Block($"for (int {k} = 0; {k} < {count}; {k}++)", body));
    }

    protected override void Tape(Expr data) => Add($"{tape}.Add({Printer.Hold(data)});");

    protected override void Check(Expr[] operands) =>
        Add($"{pattern}.Within({string.Join(", ", operands.Select(Printer.Print))});");

    /// <summary>The inputs of a value's conditions. Verify finds whom a move affects by these and by the slopes that vary.</summary>
    static IEnumerable<Expr> Watched(Expr value)
    {
        IEnumerable<Expr> conditions = Graph
            .Reach([value], part => part.IsActive && !part.IsInput)
            .Where(part => !part.HasInputs);
        Expr[] read =
        [
            .. Graph
                .Reach(conditions, part => part.IsActive)
                .Where(part => part.IsInput && part.Op != Op.Parameter)
                .Reverse<Expr>(),
        ];
        return read.Length == 0
            ? []
            : read.Except(
                Differentiator.Gradient(value).Where(entry => entry.Slope.IsActive).Select(entry => entry.Input)
            );
    }

    string Count(int position, Count count)
    {
        string name = Names.Local("count");
        string counted = $"{pattern}.Count({position}, {count.Code}, {Literals.Text(count.Source)})";
        Printer.Lines.Add(
            Line.Local(ExprType.Integer, name, counted, optional: false) with
            {
                IsCarried = count.Constant is null,
            }
        );
        return name;
    }

    void WriteInstances(int position, LoweredMethod method, string[] counts, int level)
    {
        string[] indices = [.. method.Indices.Select(Printer.NameOf)];
        if (level < indices.Length)
        {
            List<Line> body = Block(
                () => WriteInstances(position, method, counts, level + 1),
                new(method.Body, [method.Indices[level]])
            );
            Printer.Lines.Add(
                Line.Block(
                    $"for (int {indices[level]} = 0; {indices[level]} < {counts[level]}; {indices[level]}++)",
                    body
                )
            );
            return;
        }

        Add($"{pattern}.Begin({string.Join(", ", indices.Prepend(Literals.Integer(position)))});");
        if (tape is not null && Kernel.Family is not null)
            Add($"{tape}.Begin();");
        if (method.Shape is { Role: Role.Player, Owns: { } owns })
            Printer.Lines.Add(new Line($"{pattern}.Chooses({owns}({indices[0]}));") { IsCarried = true });
        else if (method.Shape.Role == Role.Player)
            (method.Shape.Variables?.Select(Literals.Integer) ?? indices)
                .ToList()
                .ForEach(variable => Add($"{pattern}.Chooses({variable});"));
        WriteInstance(position, method);
    }
}
