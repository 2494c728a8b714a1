using QepGen.Analysis.Operators;

namespace QepGen.Analysis.Diagnosing;

/// <summary>
/// A gradient that alone touches some variable is in no dependence, and without it another may be alone. That settles bounds and
/// chains of rows exactly, in linear time, however ill-conditioned their matrix.
/// </summary>
internal sealed class SingletonElimination
{
    // Well above a scaled entry that is all error.
    const double SmallestPivot = 1e-5;

    readonly LinearMap map;
    readonly int[] entriesLeft;
    readonly bool[] isRemoved;
    readonly Stack<int> pendingEquations;

    SingletonElimination(LinearMap map)
    {
        this.map = map;
        entriesLeft = Dense.Create(map.Equations, equation => map.Starts[equation + 1] - map.Starts[equation]);
        isRemoved = new bool[map.Inputs + map.Lifts];
        pendingEquations = new Stack<int>(Enumerable.Range(0, map.Equations));
    }

    /// <summary>The chosen inputs that are left when no more can be set aside.</summary>
    public static bool[] Remainder(LinearMap map, bool[] chosen)
    {
        var elimination = new SingletonElimination(map);
        for (int input = 0; input < map.Inputs; input++)
        {
            if (!chosen[input])
                elimination.Remove(input);
        }
        while (elimination.pendingEquations.TryPop(out int equation))
            elimination.Examine(equation);
        return Dense.Create(map.Inputs, input => !elimination.isRemoved[input]);
    }

    void Examine(int equation)
    {
        bool isLift = equation < map.Lifts;
        if (isLift && entriesLeft[equation] == 0)
            Remove(map.Inputs + equation);
        if (isLift || entriesLeft[equation] != 1)
            return;

        int e = map.Starts[equation];
        while (isRemoved[map.Sources[e]])
            e++;
        if (map.Sources[e] < map.Inputs && Math.Abs(map.Values[e]) > SmallestPivot)
            Remove(map.Sources[e]);
    }

    void Remove(int source)
    {
        if (isRemoved[source])
            return;
        isRemoved[source] = true;

        LinearMap transposed = map.Transposed;
        int readers = map.TransposedEquation(source);
        for (int e = transposed.Starts[readers]; e < transposed.Starts[readers + 1]; e++)
        {
            int reader = transposed.TransposedEquation(transposed.Sources[e]);
            entriesLeft[reader]--;
            if (entriesLeft[reader] <= 1)
                pendingEquations.Push(reader);
        }
    }
}
