// A car on a slip road must merge between two others before its lane ends. Each driver plans four seconds ahead,
// all keep their distance, and the game is solved again at every tick from the last plan. Units are metres and seconds.
using System.Diagnostics;
using QepGen;

namespace Examples;

readonly record struct State(double X, double Y, double Heading, double Speed);

[Qep(nameof(Size))]
sealed partial class Driving(State[] now, double[] wantedSpeed)
{
    // For each driver and step, the plan holds the acceleration, the rate of turn, and the state that they lead to.
    const int Horizon = 20,
        Width = 6;
    const double Tick = 0.2,
        LaneWidth = 3.5,
        LaneEnd = 130,
        SafeLength = 12,
        SafeWidth = 3;

    readonly (int A, int B)[] pairs =
    [
        .. from a in Enumerable.Range(0, now.Length) from b in Enumerable.Range(0, a) select (a, b),
    ];

    int Drivers => now.Length;
    int Pairs => pairs.Length;
    int Size => Drivers * Horizon * Width;

    static int At(int driver, int step) => (driver * Horizon + step) * Width;

    static Range Own(int driver) => At(driver, 0)..At(driver + 1, 0);

    static State After(ReadOnlySpan<double> plan, int driver, int step)
    {
        ReadOnlySpan<double> state = plan.Slice(At(driver, step) + 2, 4);
        return new(state[0], state[1], state[2], state[3]);
    }

    static State Move(State car, double acceleration, double turn)
    {
        double speed = car.Speed + Tick * acceleration,
            heading = car.Heading + Tick * turn;
        return new(car.X + Tick * speed * Math.Cos(heading), car.Y + Tick * speed * Math.Sin(heading), heading, speed);
    }

    static double Verge(double x) => -LaneWidth / 2 * (1 - Math.Tanh((x - LaneEnd) / 15)) - 0.25;

    static double Square(double value) => value * value;

    [Players(nameof(Drivers), Owns = nameof(Own))]
    double Discomfort(ReadOnlySpan<double> plan, int driver)
    {
        double cost = 0;
        for (int step = 0; step < Horizon; step++)
        {
            State car = After(plan, driver, step);
            double acceleration = plan[At(driver, step)],
                turn = plan[At(driver, step) + 1];
            cost +=
                Square(car.Speed - wantedSpeed[driver])
                + 2 * Square(acceleration)
                + 2 * Square(car.Y)
                + 500 * Square(car.Heading)
                + 2000 * Square(turn);
        }
        return cost;
    }

    [Constraint(nameof(Drivers), Horizon, Of = nameof(Discomfort))]
    bool Motion(ReadOnlySpan<double> plan, int driver, int step)
    {
        State before = step == 0 ? now[driver] : After(plan, driver, step - 1);
        State moved = Move(before, plan[At(driver, step)], plan[At(driver, step) + 1]),
            car = After(plan, driver, step);
        return car.X == moved.X && car.Y == moved.Y && car.Heading == moved.Heading && car.Speed == moved.Speed;
    }

    [Constraint(nameof(Drivers), Horizon, Of = nameof(Discomfort))]
    static bool OnRoad(ReadOnlySpan<double> plan, int driver, int step)
    {
        State car = After(plan, driver, step);
        return Verge(car.X) <= car.Y && car.Y <= 0.25;
    }

    [Constraint(nameof(Pairs), Horizon)]
    bool Apart(ReadOnlySpan<double> plan, int pair, int step) =>
        Clearance(After(plan, pairs[pair].A, step), After(plan, pairs[pair].B, step)) >= 1;

    static double Clearance(State a, State b) => Square((a.X - b.X) / SafeLength) + Square((a.Y - b.Y) / SafeWidth);

    [Bounds]
    static void Pedals(Span<double> lower, Span<double> upper)
    {
        for (int k = 0; k < lower.Length; k += Width)
            (lower[k], upper[k]) = (-4, 2);
    }

    /// <summary>The first guess: everyone holds their speed and their lane.</summary>
    static IEnumerable<double> Coast(State car) =>
        Enumerable
            .Range(1, Horizon)
            .SelectMany(step => new[] { 0, 0, car.X + step * Tick * car.Speed, car.Y, 0, car.Speed });

    public static void Run()
    {
        string[] names = ["ahead", "merging", "behind"];
        State[] cars = [new(14, 0, 0, 20), new(8, -LaneWidth, 0, 20), new(0, 0, 0, 20)];
        Solver solver = new Driving(cars, [20, 20, 20]).CreateSolver();
        Solution plan = solver.Solve([.. cars.SelectMany(Coast)]);
        Console.WriteLine($"First plan: {plan.Message}\n");
        var history = new List<State[]>();

        Console.WriteLine(
            $"time{string.Concat(names.Select(name => $"{name + ": x", 13}{"y", 7}{"speed", 7}"))}  Newton steps      ms"
        );
        for (int tick = 0; tick <= 60; tick++)
        {
            long began = Stopwatch.GetTimestamp();
            solver.Resolve(plan);
            TimeSpan took = Stopwatch.GetElapsedTime(began);
            if (plan.Status != SolveStatus.Solved)
                throw new InvalidOperationException(plan.Message);
            if (tick % 5 == 0)
                Console.WriteLine(
                    $"{tick * Tick, 4:F0}{string.Concat(cars.Select(car => $"{car.X, 13:F2}{car.Y, 7:F2}{car.Speed, 7:F2}"))}{plan.NewtonSteps, 14}{took.TotalMilliseconds, 8:F2}"
                );

            // Drive the first step of the plan. The rest of it, moved up by one step, starts the next solve.
            history.Add([.. cars]);
            for (int driver = 0; driver < cars.Length; driver++)
            {
                Span<double> own = plan.X.AsSpan(Own(driver));
                cars[driver] = Move(cars[driver], own[0], own[1]);
                own[Width..].CopyTo(own);
                own[^4] += Tick * own[^1];
            }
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
