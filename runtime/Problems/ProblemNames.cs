namespace QepGen.Problems;

/// <summary>Puts the solver's numbering into the user's words, for messages.</summary>
internal abstract class ProblemNames
{
    /// <summary>The name of the user's class.</summary>
    public abstract string Model { get; }

    /// <summary>The names of the constraint methods, each once.</summary>
    public abstract IReadOnlyList<string> Constraints { get; }

    /// <summary>The rows of a constraint method; null if there is no such method.</summary>
    public abstract Range? RowsOf(string method);

    /// <summary>Such as "Capacity", "Balance(3, 7)" or "Between, comparison 2, of First".</summary>
    public abstract string Row(int row);

    /// <summary>The method that gives F for this variable, such as "Profit(12)".</summary>
    public abstract string GoalOf(int variable);

    /// <summary>The method and indices behind a result of <see cref="KktSystem.FirstNotFinite"/>.</summary>
    public abstract string Output(int output);
}
