using QepGen.Generated;
using QepGen.Problems;
using QepGen.Tape;
using static System.FormattableString;

namespace QepGen.Derivatives.Layouts;

/// <summary>Names rows, players and outputs after the user's methods. Each system has its own, though they may share a layout.</summary>
internal sealed class ModelNames(Layout layout) : ProblemNames
{
    public override string Model => SourceNames.Of(layout.Type);

    public override IReadOnlyList<string> Constraints =>
        [.. layout.Methods.Where(method => method.Role == Role.Constraint).Select(method => method.Name).Distinct()];

    // A method with several attributes is listed once for each, and their rows stand together.
    public override Range? RowsOf(string method)
    {
        Range? rows = null;
        for (int k = 0; k < layout.Methods.Length; k++)
        {
            if (layout.Methods[k].Role != Role.Constraint || layout.Methods[k].Name != method)
                continue;
            Index start = rows?.Start ?? layout[k].FirstOutput;
            rows = start..layout[k].EndOutput;
        }
        return rows;
    }

    public override string Row(int row) => Output(row);

    public override string GoalOf(int variable)
    {
        if (layout.Players > 0)
            return Player(layout.VariableOwners[variable]);

        List<string> goals = [];
        for (int method = 0; method < layout.Methods.Length; method++)
        {
            Role role = layout.Methods[method].Role;
            if (role is Role.Bifunction or Role.Objective)
                goals.Add(Output(layout[method].FirstOutput));
            else if (role == Role.Operator)
                goals.Add(Output(layout[method].FirstOutput + variable));
        }
        return string.Join(" with ", goals);
    }

    public override string Output(int output)
    {
        int position = layout.MethodOf(output);
        Method method = layout.Methods[position];
        int outputsEach = layout[position].OutputsEach;
        (int instance, int part) = Math.DivRem(output - layout[position].FirstOutput, outputsEach);

        string name = Instance(position, instance);
        bool hasSeveralComparisons = outputsEach > 1 && !method.FillsSpan;
        if (method.FillsSpan)
            name += Invariant($"[{part}]");
        else if (hasSeveralComparisons)
            name += Invariant($", comparison {part + 1}");

        if (!NeedsOwnerNamed(method))
            return name;
        string separator = hasSeveralComparisons ? "," : "";
        return $"{name}{separator} of {layout.Methods[method.Of].Name}";
    }

    public string Player(int player) => Output(layout.Rows + player);

    public string Instance(int method, int instance) =>
        SourceNames.Call(layout.Methods[method], layout[method].Counts, instance);

    // The first index says which player of a family is bound, unless the method binds several families.
    bool NeedsOwnerNamed(Method constraint)
    {
        if (constraint.Of < 0)
            return false;
        bool bindsFamily = layout.Methods[constraint.Of].Indices > 0;
        bool bindsSeveral = layout.Methods.Count(other => other.Name == constraint.Name) > 1;
        return !bindsFamily || bindsSeveral;
    }
}
