using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Makes outputs of the comparisons that a bool method returns.</summary>
internal interface IRowSink
{
    /// <summary>Whether an instance may have any number of comparisons, and not exactly one.</summary>
    bool HasSeveralRows { get; }

    /// <summary>Takes left ≤ right, or left = right, in the block that is being lowered.</summary>
    void Add(Expr left, Expr right, bool isEquality, IOperation at);
}
