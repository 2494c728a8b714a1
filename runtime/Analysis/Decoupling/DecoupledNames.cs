using QepGen.Problems;

namespace QepGen.Analysis.Decoupling;

/// <summary>The user's names for the parts of a <see cref="DecoupledModel"/>, for the log.</summary>
internal sealed class DecoupledNames(ProblemNames names, int variables, int rows) : ProblemNames
{
    public override string Model => $"{names.Model}, with x and y apart";

    public override IReadOnlyList<string> Constraints => names.Constraints;

    public override Range? RowsOf(string method) => names.RowsOf(method);

    public override string Variable(int variable) => names.Variable(variable % variables);

    public override string Row(int row) => names.Row(row);

    public override string GoalOf(int variable) => variable < variables ? names.GoalOf(variable) : "the row x = y";

    public override string Output(int output) => output < rows ? names.Output(output) : "f";
}
