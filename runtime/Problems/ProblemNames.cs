namespace QepGen.Problems;

/// <summary>Puts the solver's numbering into the user's words, for messages.</summary>
internal abstract class ProblemNames
{
    /// <summary>The name of the user's class.</summary>
    public abstract string Model { get; }

    /// <summary>The names of the constraint methods, each once.</summary>
    public abstract IReadOnlyList<string> Constraints { get; }

    /// <summary>Whether the point is a type of the user's.</summary>
    public virtual bool HasNamedVariables => false;

    public virtual bool HasConditions => false;

    /// <summary>Whether a variable's F is a [Condition].</summary>
    public virtual bool IsConditioned(int variable) => false;

    /// <summary>The rows of a constraint method; null if there is no such method.</summary>
    public abstract Range? RowsOf(string method);

    /// <summary>Such as "x[3]" or "Output[coal][17]".</summary>
    public virtual string Variable(int variable) => FormattableString.Invariant($"x[{variable}]");

    /// <summary>The objective or the player behind a value of <see cref="KktSystem.StoreGoals"/>.</summary>
    public virtual string Goal(int goal) => "the objective";

    /// <summary>The row of a constraint method with these indices or keys.</summary>
    /// <param name="method">The method.</param>
    /// <param name="keys">Then follows the number of the comparison, from 1, if it has several; or the index in the span that it fills.</param>
    /// <exception cref="ArgumentException">There is no such row.</exception>
    public virtual int RowOf(string method, ReadOnlySpan<object?> keys) =>
        throw new ArgumentException($"The rows of {Model} have no keys.", nameof(keys));

    /// <summary>A variable's condition, such as "Clears(port)", if its written comparison is false at this F; otherwise null.</summary>
    public virtual string? UnmetCondition(int variable, double field, double tolerance) => null;

    /// <summary>Such as "Capacity", "Balance(3, 7)" or "Between, comparison 2, of First".</summary>
    public abstract string Row(int row);

    /// <summary>The method that gives F for this variable, such as "Profit(12)".</summary>
    public abstract string GoalOf(int variable);

    /// <summary>The method and indices behind a result of <see cref="KktSystem.FirstNotFinite"/>.</summary>
    public abstract string Output(int output);
}
