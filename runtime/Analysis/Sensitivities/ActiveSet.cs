namespace QepGen.Analysis.Sensitivities;

/// <summary>
/// Which unknowns of z = (x, λ) are free, with Φᵢ = 0, and which rest on a bound that Φᵢ presses them against. Room and pressure
/// are measured without units, so that they can be compared.
/// </summary>
internal sealed class ActiveSet
{
    // Well above the error of a point after Newton's method, and well below that of a solve.
    const double Negligible = 1e-9;

    readonly KktPoint point;
    readonly double[] units,
        valueUnits;

    public ActiveSet(KktPoint point)
    {
        (this.point, units, valueUnits, Free) = (
            point,
            new double[point.Size],
            new double[point.Size],
            new bool[point.Size]
        );
        MeasureUnits();
        Update();
    }

    public bool[] Free { get; }

    /// <summary>Reads the set off the point, and puts the unknowns that are not free exactly on their bounds. True if the set changed.</summary>
    public bool Update()
    {
        bool changed = false;
        for (int i = 0; i < Free.Length; i++)
        {
            // A tie counts as inactive: a variable is then free, and a multiplier is not.
            (double room, double pressure) = (Room(i), Pressure(i));
            bool isFree =
                point.Lower[i] < point.Upper[i]
                && (
                    i < point.Variables
                        ? pressure <= Math.Max(room, Negligible)
                        : room > Math.Max(pressure, Negligible) || pressure < -Negligible
                );
            (changed, Free[i]) = (changed || isFree != Free[i], isFree);
            if (!isFree)
                point.Z[i] = IsNearerLower(i) ? point.Lower[i] : point.Upper[i];
        }
        return changed;
    }

    /// <summary>Whether the unknown has neither room nor pressure, at the point as it is now.</summary>
    public bool IsWeak(int i) => point.Lower[i] < point.Upper[i] && (Free[i] ? Room(i) : Pressure(i)) <= Negligible;

    /// <summary>The size of a change of unknown i, without units.</summary>
    public double Measure(int i, double change) => Math.Abs(change) / units[i];

    /// <summary>The size of a change of Φᵢ, without units.</summary>
    public double MeasureValue(int i, double change) => Math.Abs(change) / valueUnits[i];

    bool IsNearerLower(int i) => point.Z[i] - point.Lower[i] <= point.Upper[i] - point.Z[i];

    double Room(int i) => Math.Min(point.Z[i] - point.Lower[i], point.Upper[i] - point.Z[i]) / units[i];

    double Pressure(int i) => (IsNearerLower(i) ? point.Phi[i] : -point.Phi[i]) / valueUnits[i];

    // A multiplier's unit is what would let its row balance the goal.
    void MeasureUnits()
    {
        var scales = new LocalScales(point.System, point.X.ToArray());
        double goal = 0;
        for (int i = 0; i < point.Variables; i++)
        {
            units[i] = Math.Max(1, Math.Abs(point.Z[i]));
            valueUnits[i] = double.IsFinite(scales.Values[i])
                ? Math.Max(scales.Changes[i], Math.Abs(scales.Values[i]))
                : 0;
            goal = Math.Max(goal, valueUnits[i] * units[i]);
        }
        if (goal == 0)
            goal = 1;
        for (int i = 0; i < point.Variables; i++)
        {
            if (valueUnits[i] == 0)
                valueUnits[i] = goal / units[i];
        }
        for (int i = point.Variables; i < point.Size; i++)
        {
            valueUnits[i] = scales.Changes[i] > 0 ? scales.Changes[i] : 1;
            units[i] = goal / valueUnits[i];
        }
    }
}
