using QepGen.Generated;

namespace QepGen.Tape;

/// <summary>Applies a model's <see cref="Model.Choices"/>, once its point has been read.</summary>
internal sealed class Claims
{
    readonly Choice[][] choicesByPlayer;

    public Claims(Model model)
    {
        NamedPoint point = model.Point!;
        choicesByPlayer = new Choice[model.Methods.Length][];
        Array.Fill(choicesByPlayer, []);
        foreach (Choice choice in model.Choices)
        {
            Method method = model.Methods[choice.Method];
            if (method.Role != Role.Player)
                continue;
            choicesByPlayer[choice.Method] = [.. choicesByPlayer[choice.Method], choice];
            if (!method.IsCondition)
                continue;
            IsMarket ??= new bool[point.Count];
            IsMarket.AsSpan(point.First(choice.Member)..point.First(choice.Member + 1)).Fill(true);
        }
    }

    /// <summary>Which variables have a condition beside players, who take them as given; null if none has.</summary>
    public bool[]? IsMarket { get; }

    /// <summary>Records the variables of the instance just begun, if it is a player.</summary>
    public void Record(Recorder recorder, int method, int instance)
    {
        foreach (Choice choice in choicesByPlayer[method])
            choice.Record(recorder, instance);
    }
}
