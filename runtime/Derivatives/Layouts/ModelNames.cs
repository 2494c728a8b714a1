using QepGen.Generated;
using QepGen.Problems;
using QepGen.Tape;
using static System.FormattableString;

namespace QepGen.Derivatives.Layouts;

/// <summary>Names rows, players and outputs after the user's methods. Each system has its own, though they may share a layout.</summary>
/// <remarks>It keeps the keys as they were when it was made, and makes each name when it is asked for.</remarks>
internal sealed class ModelNames(Layout layout, Model model) : ProblemNames
{
    readonly KeyList?[][] keys = KeysOf(model);

    public NamedPoint? Point { get; } = model.Point;

    public override bool HasNamedVariables => Point is not null;

    public override bool HasConditions =>
        Point is not null && Array.Exists(layout.Methods, method => method.IsCondition);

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

    public override string Variable(int variable) => Point?.NameOf(variable) ?? base.Variable(variable);

    public override string Goal(int goal)
    {
        int next = 0;
        while (goal >= layout[layout.GoalMethods[next]].Outputs)
            goal -= layout[layout.GoalMethods[next++]].Outputs;
        return Instance(layout.GoalMethods[next], goal);
    }

    public override int RowOf(string method, ReadOnlySpan<object?> keys)
    {
        int[] namesakes =
        [
            .. Enumerable
                .Range(0, layout.Methods.Length)
                .Where(k => layout.Methods[k].Role == Role.Constraint && layout.Methods[k].Name == method),
        ];
        if (namesakes is [var only])
            return RowOf(only, keys);

        string known = Constraints.Count == 0 ? "none" : string.Join(", ", Constraints);
        throw new ArgumentException(
            namesakes.Length == 0
                ? $"{Model} has no constraint named '{method}'. It has {known}."
                : $"{method} has several [Constraint] attributes, so keys do not tell its rows apart. Take all its multipliers.",
            nameof(method)
        );
    }

    public override bool IsConditioned(int variable) => MethodOfField(variable) is { IsCondition: true };

    public override string? UnmetCondition(int variable, double field, double tolerance)
    {
        bool isFalse = MethodOfField(variable)?.Relation switch
        {
            Relation.AtLeast => field < -tolerance,
            Relation.Equal => Math.Abs(field) > tolerance,
            _ => false,
        };
        return isFalse ? Output(OutputOfField(variable)) : null;
    }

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
            else if (method == layout.Find(Role.Operator))
                goals.Add(Output(OutputOfField(variable)));
        }
        return string.Join(" with ", goals);
    }

    public override string Output(int output)
    {
        int position = layout.MethodOf(output);
        Method method = layout.Methods[position];
        int outputsEach = layout[position].OutputsEach;
        (int instance, int part) = Math.DivRem(output - layout[position].FirstOutput, outputsEach);

        if (Point is not null && method is { Role: Role.Operator, IsCondition: false })
            return $"{method.Name} for {Variable(output - layout[position].FirstOutput)}";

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

    public string Instance(int method, int instance) => IndicesOf(method).Call(instance);

    /// <summary>Whether the model's index sets still hold the keys that these names give.</summary>
    public bool HasKeysOf(Model current)
    {
        for (int method = 0; method < keys.Length; method++)
        {
            for (int index = 0; index < keys[method].Length; index++)
            {
                if (keys[method][index] != current.Keys[method][index]?.Current)
                    return false;
            }
        }
        return true;
    }

    static KeyList?[][] KeysOf(Model model) =>
        model.Keys.Length == 0 ? [] : [.. Enumerable.Range(0, model.Keys.Length).Select(model.KeysOf)];

    MethodKeys IndicesOf(int method) =>
        new(layout.Methods[method], layout[method].Counts, method < keys.Length ? keys[method] : []);

    /// <summary>The output of a variable's player or of the operator; −1 if there is neither.</summary>
    int OutputOfField(int variable)
    {
        if (layout.Players > 0)
            return layout.Rows + layout.VariableOwners[variable];
        int first = layout.Find(Role.Operator);
        return first < 0 ? first : layout[first].FirstOutput + variable;
    }

    Method? MethodOfField(int variable) =>
        OutputOfField(variable) is >= 0 and var output ? layout.Methods[layout.MethodOf(output)] : null;

    int RowOf(int position, ReadOnlySpan<object?> keys)
    {
        Method method = layout.Methods[position];
        MethodKeys indices = IndicesOf(position);
        int rowsEach = layout[position].OutputsEach;
        bool needsPart = method.FillsSpan || rowsEach > 1;
        string part = method.FillsSpan
            ? Invariant($"the index of a row, from 0 to {rowsEach - 1}")
            : Invariant($"the number of a comparison, from 1 to {rowsEach}");
        if (keys.Length != indices.Arity + (needsPart ? 1 : 0))
        {
            string expected = Invariant($"{indices.Arity} indices or keys") + (needsPart ? $", and then {part}" : "");
            throw new ArgumentException(
                Invariant($"{method.Name} takes {expected}, but was given {keys.Length}."),
                nameof(keys)
            );
        }
        if (indices.TryFind(keys, out int instance) is { } fault)
            throw new ArgumentException(fault, nameof(keys));

        int? offset = needsPart ? (keys[^1] as int?) - (method.FillsSpan ? 0 : 1) : 0;
        if (offset is not >= 0 || offset >= rowsEach)
            throw new ArgumentException($"The last key of {method.Name} must be {part}.", nameof(keys));
        return layout[position].FirstOutput + instance * rowsEach + offset.Value;
    }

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
