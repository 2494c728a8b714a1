// A car on a slip road must merge between two others before its lane ends. Each driver plans four seconds ahead,
// all keep their distance, and the game is solved again at every tick from the last plan. Units are metres and seconds.
using System.Diagnostics;
using QepGen;

namespace Examples;

readonly record struct State(double X, double Y, double Heading, double Speed);

/// <summary>What a driver does in one tick, and the state that it leads to.</summary>
readonly record struct Step([Variable(Lower = -4, Upper = 2)] double Acceleration, double Turn, State After);

/// <summary>The steps of each driver.</summary>
sealed record Plan(Step[][] Steps);

[Qep]
sealed partial class Driving(State[] now, double[] wantedSpeed)
{
    const int Horizon = 20;
    const double Tick = 0.2;
    const double LaneWidth = 3.5;
    const double LaneEnd = 130;
    const double SafeLength = 12;
    const double SafeWidth = 3;

    readonly (int A, int B)[] pairs =
    [
        .. from a in Enumerable.Range(0, now.Length) from b in Enumerable.Range(0, a) select (a, b),
    ];

    int Drivers => now.Length;

    /// <summary>The first guess: everyone holds their speed and their lane.</summary>
    [Variables]
    Plan Coasting() =>
        new([.. now.Select(car => Enumerable.Range(1, Horizon).Select(ticks => Coast(car, ticks)).ToArray())]);

    static Step Coast(State car, int ticks) => new(0, 0, car with { X = car.X + ticks * Tick * car.Speed });

    static State Move(State car, Step step)
    {
        double speed = car.Speed + Tick * step.Acceleration;
        double heading = car.Heading + Tick * step.Turn;
        return new(car.X + Tick * speed * Math.Cos(heading), car.Y + Tick * speed * Math.Sin(heading), heading, speed);
    }

    static double Verge(double x) => -LaneWidth / 2 * (1 - Math.Tanh((x - LaneEnd) / 15)) - 0.25;

    static double Square(double value) => value * value;

    [Players(nameof(Drivers)), Chooses(nameof(Plan.Steps))]
    double Discomfort(Plan plan, int driver) =>
        plan.Steps[driver]
            .Sum(step =>
                Square(step.After.Speed - wantedSpeed[driver])
                + 2 * Square(step.Acceleration)
                + 2 * Square(step.After.Y)
                + 500 * Square(step.After.Heading)
                + 2000 * Square(step.Turn)
            );

    [Constraint(nameof(Drivers), Horizon, Of = nameof(Discomfort))]
    bool Motion(Plan plan, int driver, int tick)
    {
        Step[] steps = plan.Steps[driver];
        State before = tick == 0 ? now[driver] : steps[tick - 1].After;
        return steps[tick].After == Move(before, steps[tick]);
    }

    [Constraint(nameof(Drivers), Horizon, Of = nameof(Discomfort))]
    static bool OnRoad(Plan plan, int driver, int tick)
    {
        State car = plan.Steps[driver][tick].After;
        return Verge(car.X) <= car.Y && car.Y <= 0.25;
    }

    [Constraint(nameof(pairs), Horizon)]
    static bool Apart(Plan plan, (int A, int B) pair, int tick) =>
        Clearance(plan.Steps[pair.A][tick].After, plan.Steps[pair.B][tick].After) >= 1;

    static double Clearance(State a, State b) => Square((a.X - b.X) / SafeLength) + Square((a.Y - b.Y) / SafeWidth);

    public static void Run()
    {
        string[] names = ["ahead", "merging", "behind"];
        State[] cars = [new(14, 0, 0, 20), new(8, -LaneWidth, 0, 20), new(0, 0, 0, 20)];
        Solver<Plan> solver = new Driving(cars, [20, 20, 20]).CreateSolver();
        Solution<Plan> plan = solver.Solve();
        Console.WriteLine($"First plan: {plan.Message}\n");
        Plan start = plan.Value;
        var history = new List<State[]>();

        Console.WriteLine(
            $"time{string.Concat(names.Select(name => $"{name + ": x", 13}{"y", 7}{"speed", 7}"))}  Newton steps      ms"
        );
        for (int tick = 0; tick <= 60; tick++)
        {
            long began = Stopwatch.GetTimestamp();
            solver.Solve(start, plan.Multipliers, into: plan);
            TimeSpan took = Stopwatch.GetElapsedTime(began);
            if (plan.Status != SolveStatus.Solved)
                throw new InvalidOperationException(plan.Message);
            if (tick % 5 == 0)
                Console.WriteLine(
                    $"{tick * Tick, 4:F0}{string.Concat(cars.Select(car => $"{car.X, 13:F2}{car.Y, 7:F2}{car.Speed, 7:F2}"))}{plan.NewtonSteps, 14}{took.TotalMilliseconds, 8:F2}"
                );

            // Drive the first step of the plan. The rest of it, moved up by one step, starts the next solve.
            history.Add([.. cars]);
            Step[][] steps = plan.Value.Steps;
            for (int driver = 0; driver < cars.Length; driver++)
                cars[driver] = Move(cars[driver], steps[driver][0]);
            start = new Plan([.. steps.Select(own => own[1..].Append(Coast(own[^1].After, ticks: 1)).ToArray())]);
        }

        var paths = new Chart("Three cars at a merge", "along the road (m)", "across the road (m)");
        var speeds = new Chart("Two drivers open a gap for a third", "time (s)", "speed (m/s)");
        for (int driver = 0; driver < cars.Length; driver++)
        {
            paths.Line(names[driver], history.Select(all => (all[driver].X, all[driver].Y)));
            speeds.Line(names[driver], history.Select((all, tick) => (tick * Tick, all[driver].Speed)));
        }
        paths.Guide("verge", history.Select(all => (all[1].X, Verge(all[1].X)))).Save("driving-paths");
        speeds.Save("driving-speeds");
    }
}
