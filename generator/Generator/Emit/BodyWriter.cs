using QepGen.Generator.Ir;

namespace QepGen.Generator.Emit;

/// <summary>
/// Writes a kernel's statements. It does so twice over, with the same control flow: once to describe the pattern, where an active
/// variable holds the number of its node, and once to evaluate, where it holds its value.
/// </summary>
internal abstract class BodyWriter
{
    protected BodyWriter(Kernel kernel, Names names, Dictionary<Expr, int>? uses)
    {
        (Kernel, Names, Scratch) = (kernel, names, names.Take("scratch"));
        Printer = new ExpressionPrinter(names, uses, Leaf, Scratch);
    }

    public ExpressionPrinter Printer { get; }

    protected Kernel Kernel { get; }

    protected Names Names { get; }

    protected string Scratch { get; }

    protected LoweredMethod Method { get; private set; } = null!;

    protected int Position { get; private set; }

    /// <summary>Whether active values exist here.</summary>
    protected abstract bool HasValues { get; }

    /// <summary>The kernel as a local function.</summary>
    public abstract Line Write(string name);

    protected abstract string Leaf(Expr leaf, string index);

    /// <summary>Writes or describes a node's derivatives, and returns what a variable that is this node holds.</summary>
    protected abstract string Node(NodeDerivatives derivatives, Expr value);

    /// <summary>What a variable holds for an input, or for a value that has no derivative.</summary>
    protected abstract string Plain(Expr value);

    protected abstract void Output(string held, bool isEquality);

    protected abstract void OutputAll(string offset, string count, bool isEquality);

    /// <summary>Notes a number on the kernel's tape, or reads it back.</summary>
    protected abstract void Tape(Expr data);

    protected virtual void Loop(Statement loop) => Nest("while (true)", loop, optional: false);

    protected virtual void Check(Expr[] operands) { }

    /// <summary>Called before control flow forks or joins.</summary>
    protected virtual void Settle() { }

    protected void Add(string text) => Printer.Lines.Add(new Line(text));

    protected List<Line> Block(Action write, OpenLoop? loop = null)
    {
        Settle();
        return Printer.Block(
            () =>
            {
                write();
                Settle();
            },
            loop
        );
    }

    protected void WriteInstance(int position, LoweredMethod method)
    {
        (Position, Method, Printer.Scopes.DataIsFixed) = (position, method, !method.ChangesObjects);
        if (
            Statement
                .Flatten(method.Body)
                .Any(step =>
                    step.Kind == StatementKind.Reserve
                    || step.Operands.Select(operand => operand.Text)
                        .Append(step.Text)
                        .Any(text => text.Contains(Template.Scratch))
                )
        )
            Add($"{Scratch}.Release();");
        method.Body.ForEach(Write);
    }

    protected virtual void Write(Statement step)
    {
        Expr[] operands = step.Operands;
        Expr? target = step.Targets.FirstOrDefault();
        string memory = HasValues ? $"{Scratch}.Values" : $"{Scratch}.Inputs";
        switch (step.Kind)
        {
            case StatementKind.Let when Kernel.Taped.Contains(step):
                Tape(operands[0]);
                break;
            case StatementKind.Let when HasValues || !operands[0].IsActive:
                Printer.Hold(operands[0]);
                break;
            case StatementKind.Declare when Exists(target!):
                Declare(
                    target!,
                    target!.IsInput && !HasValues ? Plain(target.Graph.Real(0)) : "default",
                    isBlank: true
                );
                break;
            case StatementKind.Define:
                Declare(target!, Held(operands[0]));
                break;
            case StatementKind.Apply:
                Declare(
                    target!,
                    Node(NodeDerivatives.OfApplied(operands[1], operands[2], !Method.ReadsOnlyX), operands[0])
                );
                break;
            case StatementKind.Assign:
                Assign([.. step.Targets.Zip(operands, ValueTuple.Create).Where(pair => Exists(pair.Item1))]);
                break;
            case StatementKind.Reserve:
                Declare(target!, $"{Scratch}.Reserve{(HasValues ? "Values" : "Inputs")}({Printer.Print(operands[0])})");
                break;
            // An int is kept less 1 among the inputs, so that a fresh cell, Pattern.None, reads as 0.
            case StatementKind.Load when target!.Type == ExprType.Integer:
                string cell = $"{memory}[{Printer.Print(operands[0])}]";
                Printer.Lines.Add(
                    Line.Local(target.Type, Printer.NameOf(target), HasValues ? $"(int){cell}" : $"{cell} + 1")
                );
                break;
            case StatementKind.Store when operands[1].Type == ExprType.Integer:
                Add(
                    $"{memory}[{Printer.Print(operands[0])}] = {Printer.Hold(operands[1])}{(HasValues ? "" : " - 1")};"
                );
                break;
            case StatementKind.Load:
                Printer.Lines.Add(
                    Line.Local(TypeOf(target!), Printer.NameOf(target!), $"{memory}[{Printer.Print(operands[0])}]")
                );
                break;
            case StatementKind.Store:
                string address = Printer.Print(operands[0]);
                Add($"{memory}[{address}] = {Held(operands[1])};");
                break;
            case StatementKind.Check:
                Check(operands);
                break;
            case StatementKind.Carried when HasValues || !operands.Any(operand => operand.IsActive):
                string text = Printer.Fill(step.Text, operands);
                Printer.Lines.Add(new Line(text) { IsCarried = true });
                break;
            case StatementKind.Describing when !HasValues:
                step.Body.ForEach(Write);
                break;
            case StatementKind.If:
                Nest($"if ({Printer.Print(operands[0])})", step, optional: true);
                break;
            case StatementKind.Loop:
                Loop(step);
                break;
            case StatementKind.ForEach:
                Nest(
                    $"foreach ({target!.Type.Name} {Printer.NameOf(target)} in {Printer.Print(operands[0])})",
                    step,
                    optional: false
                );
                break;
            case StatementKind.Break:
                Settle();
                Add("break;");
                break;
            case StatementKind.Output:
                Output(
                    IsPlain(operands[0]) || Method.Aggregate is not null
                        ? Held(operands[0])
                        : Node(Kernel.OutputOf(operands[0], Method), operands[0]),
                    step.IsEquality
                );
                break;
            case StatementKind.OutputAll:
                OutputAll(Printer.Hold(operands[0]), Printer.Hold(operands[1]), step.IsEquality);
                break;
        }
    }

    void Nest(string header, Statement step, bool optional)
    {
        if (Printer.Scopes.Loop is { } outer && Leaves(step))
            outer.IsCertain = false;
        OpenLoop? loop = step.IsLoop
            ? new(step.Body, step.Targets) { IsCertain = step.Kind == StatementKind.Loop }
            : null;
        List<Line> body = Block(() => step.Body.ForEach(Write), loop),
            otherwise = Block(() => step.Otherwise.ForEach(Write));
        Expr? hidden =
            step.Kind == StatementKind.ForEach && !step.Targets[0].Type.CanBeCaptured ? step.Targets[0] : null;
        Printer.Lines.Add(
            new Line(header)
            {
                Body = body,
                Otherwise = otherwise,
                IsOptional = optional,
                Hides = hidden is null ? null : Printer.NameOf(hidden),
            }
        );
    }

    static bool Leaves(Statement step) =>
        step.Kind == StatementKind.Break || !step.IsLoop && step.Body.Concat(step.Otherwise).Any(Leaves);

    /// <summary>A value is put aside first if it reads a target that is assigned before it.</summary>
    void Assign(List<(Expr Target, Expr Value)> pairs)
    {
        string[] targets = [.. pairs.Select(pair => Printer.NameOf(pair.Target))],
            values = new string[pairs.Count];
        for (int k = 0; k < pairs.Count; k++)
        {
            values[k] = pairs[k].Target.IsInput ? Held(pairs[k].Value) : Printer.Print(pairs[k].Value);
            bool isOpenNode = !HasValues && pairs[k].Target.IsInput && !IsPlain(pairs[k].Value);
            if (
                !(isOpenNode && pairs.Skip(k + 1).Any(later => later.Target.IsInput))
                && !Line.WordsOf(values[k]).Intersect(targets.Take(k)).Any()
            )
                continue;
            string aside = Names.Local("next" + char.ToUpperInvariant(targets[k][0]) + targets[k].Substring(1));
            Printer.Lines.Add(Line.Local(TypeOf(pairs[k].Target), aside, values[k], optional: false));
            values[k] = aside;
        }
        for (int k = 0; k < pairs.Count; k++)
            Printer.Lines.Add(new($"{targets[k]} = {values[k]};") { Assigns = targets[k] });
    }

    static bool IsPlain(Expr value) => value.IsInput || !value.HasInputs;

    string Held(Expr value) => IsPlain(value) ? Plain(value) : Node(Kernel.NodeOf(value, Method), value);

    bool Exists(Expr variable) => HasValues || !variable.IsActive || variable.IsInput;

    ExprType TypeOf(Expr variable) => variable.IsInput && !HasValues ? ExprType.Integer : variable.Type;

    void Declare(Expr variable, string value, bool isBlank = false) =>
        Printer.Lines.Add(
            Line.Local(TypeOf(variable), Printer.NameOf(variable), value, optional: value == "default") with
            {
                IsBlank = isBlank,
            }
        );
}
