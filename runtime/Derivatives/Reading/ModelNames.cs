using QepGen.Generated;
using QepGen.Problems;
using static System.FormattableString;

namespace QepGen.Derivatives.Reading;

/// <summary>Names rows, players and outputs after the user's methods.</summary>
internal sealed class ModelNames(Layout layout) : ProblemNames
{
    const string FailureSource = "QepGen model";

    public override string Model => Of(layout.Type);

    public override IReadOnlyList<string> Constraints =>
        [.. layout.Methods.Where(method => method.Role == Role.Constraint).Select(method => method.Name).Distinct()];

    /// <summary>A class's name without the mark of a generic type.</summary>
    public static string Of(Type type) => type.Name.Split('`')[0];

    public static string Call(Method method, int i, int j) =>
        method.Indices switch
        {
            0 => method.Name,
            1 => Invariant($"{method.Name}({i})"),
            _ => Invariant($"{method.Name}({i}, {j})"),
        };

    /// <summary>Points at the user's code in which <paramref name="cause"/> arose.</summary>
    public static InvalidOperationException Failure(string place, Exception cause) =>
        new($"{place} failed: {cause.Message}", cause) { Source = FailureSource };

    public static bool IsFailure(Exception exception) =>
        exception is InvalidOperationException { Source: FailureSource };

    public override Range? RowsOf(string method)
    {
        Range? rows = null;
        for (int k = 0; k < layout.Methods.Length; k++)
        {
            if (layout.Methods[k].Role == Role.Constraint && layout.Methods[k].Name == method)
                rows = (rows?.Start ?? layout[k].FirstOutput)..(layout[k].FirstOutput + layout[k].Outputs);
        }
        return rows;
    }

    public override string Row(int row) => Output(row);

    public override string GoalOf(int variable)
    {
        if (layout.Players > 0)
            return Output(layout.Rows + layout.ChooserOf[variable]);
        return string.Join(
            " with ",
            Enumerable
                .Range(0, layout.Methods.Length)
                .Where(k => layout.Methods[k].Role is Role.Bifunction or Role.Objective or Role.Operator)
                .Select(k => Output(layout[k].FirstOutput + (layout.Methods[k].Role == Role.Operator ? variable : 0)))
        );
    }

    public override string Output(int output)
    {
        int index = layout.MethodOf(output),
            each = layout[index].OutputsEach;
        Method method = layout.Methods[index];
        (int instance, int part) = Math.DivRem(output - layout[index].FirstOutput, each);
        string name = Instance(index, instance);
        if (method.FillsSpan)
            name += Invariant($"[{part}]");
        else if (each > 1)
            name += Invariant($", comparison {part + 1}");
        if (method.Of < 0)
            return name;

        // The first index says which player of a family it is, unless the method binds several families.
        Method player = layout.Methods[method.Of];
        if (player.Indices > 0 && layout.Methods.Count(other => other.Name == method.Name) == 1)
            return name;
        return $"{name}{(each > 1 && !method.FillsSpan ? "," : "")} of {player.Name}";
    }

    public string Instance(int method, int instance)
    {
        (int i, int j) =
            layout.Methods[method].Indices < 2 ? (instance, 0) : Math.DivRem(instance, layout[method].SecondCount);
        return Call(layout.Methods[method], i, j);
    }
}
