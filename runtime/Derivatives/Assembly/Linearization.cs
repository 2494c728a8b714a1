using QepGen.Derivatives.Programs;

namespace QepGen.Derivatives.Assembly;

/// <summary>The first derivatives of a model as programs, and their tangents as equations. It holds nothing of the graph.</summary>
internal sealed class Linearization
{
    /// <summary>Stores F.</summary>
    public required StraightLineProgram Field;

    /// <summary>Computes the adjoints of the rows, which both Gλ and the matrix need. It stores nothing.</summary>
    public required StraightLineProgram RowAdjoints;

    /// <summary>Stores Gλ.</summary>
    public required StraightLineProgram Gradients;

    public required TangentEquations Equations;

    /// <summary>The tangent that is each row of the matrix: dr, then dc.</summary>
    public required int[] RowTangents;

    public required int[] OutputSlots;

    public required bool[] IsEquality;

    public required bool HasFixedSet;

    /// <summary>Null if nothing was assumed of the constants.</summary>
    public required BlockList<EqualWeights>? Assumptions;
}
