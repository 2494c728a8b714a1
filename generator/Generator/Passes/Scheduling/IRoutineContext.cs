using QepGen.Generator.Ir;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>What the scheduler must know of the routine that it works on.</summary>
internal interface IRoutineContext
{
    NameScope Names { get; }

    /// <summary>The local that holds the runtime's scratch memory.</summary>
    Term Scratch { get; }

    /// <summary>Whether equal reads of data give equal values throughout the routine.</summary>
    bool DataIsFixed { get; }

    /// <summary>How the routine reads the size, or an element of a point, an aggregate or a parameter.</summary>
    Term Read(Expr leaf, Term[] operands);
}
