using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Results;

/// <summary>
/// The model's values at a solution's point. A solve has them at hand when it ends, and copies them, since the model's
/// methods read the data as it is then: evaluating later could not give them back.
/// </summary>
internal struct Snapshot
{
    readonly int variables;
    readonly int rows;
    readonly int goals;
    readonly int firstGoal;

    // Φ = (r, −c) with its padding, then the goals, then F where the model has conditions.
    readonly double[] values;

    // Bounds that never change are shared with the system.
    readonly bool ownsBounds;

    public Snapshot(KktSystem system)
    {
        variables = system.Variables;
        rows = system.Rows;
        goals = system.Goals;
        firstGoal = Lanes.Padded(variables + rows);
        values = new double[firstGoal + goals + (system.Names.HasConditions ? variables : 0)];
        ownsBounds = !system.HasConstantBounds;
        Lower = ownsBounds ? new double[variables] : system.Lower;
        Upper = ownsBounds ? new double[variables] : system.Upper;
        IsEquality = system.IsEquality;
    }

    public double[] Lower { get; private set; }

    public double[] Upper { get; private set; }

    public bool[] IsEquality { get; private set; }

    /// <summary>r = F + Gλ.</summary>
    public readonly Span<double> ReducedCosts => values.AsSpan(0, variables);

    public readonly Span<double> Goals => values.AsSpan(firstGoal, goals);

    /// <summary>F; empty unless the model has conditions.</summary>
    public readonly Span<double> Field => values.AsSpan(firstGoal + goals);

    /// <summary>A row's value; −∞ if it is switched off.</summary>
    public readonly double Row(int row)
    {
        // Subtracting from 0 never gives −0.
        double value = 0 - values[variables + row];
        return value == KktSystem.FarFromBinding ? double.NegativeInfinity : value;
    }

    /// <summary>The point must have been evaluated. If the user's code throws, nothing has changed.</summary>
    public void Take(KktPoint point)
    {
        KktSystem system = point.System;
        bool isFinite = double.IsFinite(point.Residual);
        if (isFinite && system.IsMinimization && goals == 1)
        {
            values[firstGoal] = system.ObjectiveSign * point.Objective;
        }
        else if (!isFinite || values.Length > firstGoal)
        {
            BringSystemTo(point);
            system.StoreGoals(Goals);
            if (!Field.IsEmpty)
                system.Field.CopyTo(Field);
        }

        if (isFinite)
            point.Phi.CopyInto(values);
        else
            TakeNotFinite(system);
        TakeBounds(system.Lower, system.Upper);
        IsEquality = system.IsEquality;
    }

    public void CopyFrom(in Snapshot other)
    {
        other.values.CopyTo(values, 0);
        TakeBounds(other.Lower, other.Upper);
        IsEquality = other.IsEquality;
    }

    // At a tie on a bound, the point leaves the system just inside it, where a value may have jumped.
    static void BringSystemTo(KktPoint point)
    {
        if (point.Domain.InsideSlopes is null || !IsOnAnyBound(point))
        {
            point.MakeCurrent();
            return;
        }

        point.Domain.CountEvaluation();
        point.System.Evaluate(point.X);
    }

    static bool IsOnAnyBound(KktPoint point)
    {
        for (int j = 0; j < point.Variables; j++)
        {
            if (point.Z[j] == point.Lower[j] || point.Z[j] == point.Upper[j])
                return true;
        }
        return false;
    }

    // Φ is not brought up to date at such a point, but the rows are, and they show which of them is at fault.
    readonly void TakeNotFinite(KktSystem system)
    {
        ReducedCosts.Fill(double.NaN);
        for (int row = 0; row < rows; row++)
            values[variables + row] = -system.RowValues[row];
    }

    void TakeBounds(double[] lower, double[] upper)
    {
        if (ownsBounds)
        {
            lower.AsSpan().CopyTo(Lower);
            upper.AsSpan().CopyTo(Upper);
        }
        else if (Lower != lower)
        {
            Lower = lower;
            Upper = upper;
        }
    }
}
