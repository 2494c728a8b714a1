using QepGen.Generator.Ir;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>Cuts a family's loop into strips, and computes the exponentials and logarithms of a strip ahead, with vector instructions.</summary>
internal static class StripMining
{
    const int StripLength = 64;

    /// <summary>A smaller family does not repay the extra loops.</summary>
    const int SmallestFamily = 16;

    const int MostCalls = 8;

    /// <summary>An argument may be computed a second time, for the derivatives.</summary>
    const int LargestArgument = 12;

    /// <summary>The body with its family's loop cut, if that has such calls.</summary>
    /// <param name="body">A kernel's instructions, before scheduling.</param>
    /// <param name="kernel">The kernel.</param>
    /// <param name="names">The names of the routine.</param>
    /// <param name="share">Declares an object that outlives the routine.</param>
    public static IReadOnlyList<Instruction> Run(
        IReadOnlyList<Instruction> body,
        Kernel kernel,
        NameScope names,
        Func<Term, Term> share
    )
    {
        Expr[] calls = kernel.Family is { } family ? CallsOf(family) : [];
        if (calls.Length == 0)
            return body;

        Term memory = share(Term.Operation(TermKind.NewArray, Term.Integer(calls.Length * StripLength)));
        return
        [
            .. body.SelectMany(step => step.Kind == InstructionKind.For ? Cut(step, calls, memory, names) : [step]),
        ];
    }

    static Expr[] CallsOf(LoweredMethod family)
    {
        if (
            family is not { Indices: [var index], ChangesObjects: false }
            || family.Shape.Counts[0].Constant < SmallestFamily
        )
            return [];

        IEnumerable<Expr> results = family
            .Body.Where(step => step.Kind is StatementKind.Output or StatementKind.Define)
            .SelectMany(step => step.Operands);
        return [.. Graph.Reach(results, expr => expr.IsActive).Where(CanRunAhead).Take(MostCalls)];

        bool CanRunAhead(Expr call) =>
            call is { Op: Op.Call, Text: "Exp" or "Log", Varies: true, Operands: [{ TreeSize: <= LargestArgument }] }
            && Graph.Reach(call.Operands, part => part.Varies).TrueForAll(IsCheap);

        bool IsCheap(Expr part) =>
            part.Op switch
            {
                Op.Variable => part == index,
                Op.Data => part is { Effort: Effort.Lookup, IsActive: false },
                _ => part.Op is not (Op.Call or Op.Power),
            };
    }

    static List<Instruction> Cut(Instruction loop, Expr[] calls, Term memory, NameScope names)
    {
        Term index = loop.Operands[0];
        Term end = loop.Operands[2];
        Term length = Term.Integer(StripLength);
        Term start = names.NewLocal(ExprType.Integer, "start");
        Term count = names.NewLocal(ExprType.Integer, "count");

        List<Instruction> declarations = [];
        List<Instruction> gather = [];
        List<Instruction> compute = [];
        List<Instruction> bind = [];
        for (int k = 0; k < calls.Length; k++)
        {
            Expr call = calls[k];
            Term strip = names.NewLocal(RuntimeTypes.Span, call.Text + "s");
            Term lane = strip.Element(index.Minus(start));
            Term filled = strip.Call("Slice", Term.Integer(0), count);
            declarations.Add(Instruction.Declare(strip, Term.New("", memory, Term.Integer(k * StripLength), length)));
            gather.Add(Instruction.Assign(lane, Term.Value(call[0])));
            compute.Add(Instruction.Call(Term.Symbol(RuntimeTypes.Calculus.Name).Call(call.Text, filled)));
            bind.Add(new(InstructionKind.Bind, Term.Value(call), lane));
        }

        Instruction overStrip = loop with { Operands = [index, start, start.Plus(count)] };
        var overStrips = new Instruction(InstructionKind.For, start, loop.Operands[1], end, length)
        {
            Loop = new([], IsEntered: true),
            Body =
            [
                Instruction.Declare(count, Term.Symbol("global::System.Math").Call("Min", length, end.Minus(start))),
                overStrip with
                {
                    Body = gather,
                },
                .. compute,
                overStrip with
                {
                    Body = [.. bind, .. loop.Body],
                },
            ],
        };
        return [.. declarations, overStrips];
    }
}
