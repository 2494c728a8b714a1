using QepGen.Generator.Differentiation;
using QepGen.Generator.Ir;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>Runs the passes that lead from a lowered model to code that only needs printing.</summary>
internal sealed class Pipeline
{
    /// <summary>A kernel of fewer expressions is never outlined, so it may use spans, which its parts could not share.</summary>
    const int ShortKernel = 300;

    readonly LoweredModel model;
    readonly NameScope names;
    readonly CancellationToken cancellation;
    readonly List<Instruction> shared = [];

    Pipeline(LoweredModel model, Placement placement, CancellationToken cancellation)
    {
        this.model = model;
        this.cancellation = cancellation;
        names = NameScope.Avoiding(UserCode(model).Append(placement.Headers));
    }

    public static ModelCode Run(LoweredModel model, Placement placement, CancellationToken cancellation) =>
        new Pipeline(model, placement, cancellation).Run();

    ModelCode Run()
    {
        List<LoweredMethod> methods = Tabulation.Run(model.Methods, DeclareTable);
        RoutineSet code = Compile(methods, suffix: "") with { HasBranches = Branches.Occur(model.Methods) };
        RoutineSet? byParameters = model.ByParameters.Count > 0 ? Compile(model.ByParameters, "ByParameters") : null;
        return new(methods, names.Take("methods"), shared, code, byParameters);
    }

    RoutineSet Compile(IReadOnlyList<LoweredMethod> lowered, string suffix)
    {
        List<LoweredMethod> methods = Differentiator.Run(lowered, cancellation).ConvertAll(CallCaching.Run);
        List<Kernel> kernels = KernelFusion.Run(methods);

        string describe = names.Take("Describe" + suffix);
        List<string> patternNames = kernels.ConvertAll(kernel => names.Take($"Describe{kernel.Name}{suffix}"));
        List<string> kernelNames = kernels.ConvertAll(kernel => names.Take($"Evaluate{kernel.Name}{suffix}"));
        List<Routine> patterns = [];
        List<Routine> evaluators = [];
        for (int k = 0; k < kernels.Count; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            Kernel kernel = kernels[k];
            Term? tape = CallCaching.NeedsTape(kernel)
                ? Share($"{kernel.Name}Tape{suffix}", Term.New(RuntimeTypes.Tape.Name))
                : null;
            patterns.Add(CompilePattern(kernel, patternNames[k], tape));
            evaluators.Add(CompileKernel(kernel, kernelNames[k], tape, suffix));
        }

        bool readsData = model.Size.Constant is null || patterns.Exists(RunsUserCode);
        Routine all = PatternBuilder.DescribeAll(describe, model.Size, patterns, names.Nested());
        return new(all, patterns, evaluators, readsData);
    }

    Routine CompilePattern(Kernel kernel, string name, Term? tape)
    {
        var builder = new PatternBuilder(kernel, tape, names.Nested());
        Routine routine = builder.Build(name);
        IReadOnlyList<Instruction> body = Scheduler.Run(routine.Body, builder, UseCounts.Of(routine.Body));
        return routine with { Body = CleanUp(body, builder.Names) };
    }

    Routine CompileKernel(Kernel kernel, string name, Term? tape, string suffix)
    {
        var builder = new KernelBuilder(Reductions.Run(kernel), tape, names.Nested());
        Routine routine = builder.Build(name);
        IReadOnlyList<Instruction> body = routine.Body;
        var uses = UseCounts.Of(body);
        bool isShort = uses.Expressions < ShortKernel;
        if (isShort)
            body = StripMining.Run(body, kernel, builder.Names, array => Share($"{kernel.Name}Strips{suffix}", array));
        body = Scheduler.Run(body, builder, uses);
        body = SlotAssignment.Run(body, builder, mayUseSpans: isShort);
        return routine with { Body = CleanUp(body, builder.Names) };
    }

    static IReadOnlyList<Instruction> CleanUp(IReadOnlyList<Instruction> body, NameScope scope)
    {
        body = ParallelCopies.Run(body, scope);
        body = DeadCode.Run(body);
        body = Peephole.Run(body);
        return Outlining.Run(body, scope);
    }

    string DeclareTable(string hint, int columns) =>
        Share(hint, Term.New(RuntimeTypes.Table.Name, Term.Integer(columns))).Text;

    /// <summary>Declares an object that lives as long as the solver.</summary>
    Term Share(string hint, Term creation)
    {
        Term local = names.NewLocal(RuntimeTypes.Inferred, hint);
        shared.Add(Instruction.Declare(local, creation));
        return local;
    }

    static bool RunsUserCode(Routine routine) =>
        routine.Body.Any(instruction => instruction.Any(static term => term.Kind == TermKind.Verbatim));

    static IEnumerable<string> UserCode(LoweredModel model)
    {
        IEnumerable<Statement> steps = Statement.Flatten(
            model.Methods.Concat(model.ByParameters).SelectMany(method => method.Body)
        );
        return model
            .Graph.All.Select(expr => expr.Text)
            .Concat(steps.Select(step => step.Text))
            .Concat(model.Setup)
            .Concat(
                model.Methods.SelectMany(method => method.Shape.Counts).Append(model.Size).Select(count => count.Code)
            )
            .Concat(model.Parameters.Select(parameter => $"{parameter.Alias} {parameter.AliasInBounds}"))
            .Distinct();
    }
}
