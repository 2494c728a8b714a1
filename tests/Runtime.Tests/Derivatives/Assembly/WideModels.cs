using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Derivatives.Assembly;

/// <summary>Models whose Jacobians are dense, although their code takes linear time.</summary>
static partial class WideModels
{
    public static Solver Create(string kind, int size) =>
        kind switch
        {
            nameof(LogSumExp) => new LogSumExp(size).CreateSolver(),
            nameof(Softmax) => new Softmax(size).CreateSolver(),
            nameof(Variance) => new Variance(size).CreateSolver(),
            nameof(Product) => new Product(size).CreateSolver(),
            nameof(RollOut) => new RollOut(size).CreateSolver(),
            nameof(Contest) => new Contest(size).CreateSolver(),
            nameof(MovingMean) => new MovingMean(size).CreateSolver(),
            nameof(Transport) => new Transport(size / 10, 10).CreateSolver(),
            nameof(Repeating) => new Repeating(size / 25, 25).CreateSolver(),
            _ => throw new ArgumentException(kind),
        };

    static double Target(int i) => 1 + Math.Sin(i) / 2;

    [Qep(nameof(Size))]
    sealed partial class LogSumExp(int size)
    {
        int Size => size;

        [Objective]
        double Loss(Point x)
        {
            double sum = 0;
            double miss = 0;
            for (int i = 0; i < size; i++)
            {
                sum += Math.Exp(x[i]);
                miss += Math.Pow(x[i] - Target(i), 2);
            }
            return size * Math.Log(sum) + miss;
        }
    }

    [Qep(nameof(Size))]
    sealed partial class Softmax(int size)
    {
        int Size => size;

        [Operator]
        void Excess(Point x, Span<double> value)
        {
            double sum = 0;
            for (int i = 0; i < size; i++)
            {
                value[i] = Math.Exp(x[i]);
                sum += value[i];
            }
            for (int i = 0; i < size; i++)
                value[i] = size * value[i] / sum + x[i] - Target(i);
        }
    }

    [Qep(nameof(Size))]
    sealed partial class Variance(int size)
    {
        int Size => size;

        [Objective]
        double Spread(Point x)
        {
            double mean = 0;
            double loss = 0;
            foreach (double value in x)
                mean += value / size;
            for (int i = 0; i < size; i++)
                loss += Math.Cosh(x[i] - mean) + Math.Pow(x[i] - Target(i), 2);
            return loss;
        }

        [Constraint]
        bool Ball(Point x)
        {
            double sum = 0;
            foreach (double value in x)
                sum += value * value;
            return Math.Sqrt(1 + sum / size) <= 1.2;
        }
    }

    [Qep(nameof(Size), Lower = 0)]
    sealed partial class Product(int size)
    {
        int Size => size;

        [Objective]
        double Loss(Point x)
        {
            double growth = 1;
            double miss = 0;
            for (int i = 0; i < size; i++)
            {
                growth *= 1 + x[i] / size;
                miss += Math.Pow(x[i] - Target(i), 2);
            }
            return size * growth / 10 + miss;
        }
    }

    /// <summary>Each row reads the state that all earlier controls have led to.</summary>
    [Qep(nameof(Size))]
    sealed partial class RollOut(int size)
    {
        int Size => size;

        static double Next(double state, double control) => 0.9 * state + 0.1 * Math.Tanh(control - state / 2);

        [Objective]
        double Effort(Point x)
        {
            double state = 0;
            double cost = 0;
            for (int t = 0; t < size; t++)
            {
                state = Next(state, x[t]);
                cost += Math.Pow(state - Target(t), 2) + x[t] * x[t];
            }
            return cost;
        }

        [Constraint(nameof(Size))]
        void Ceiling(Point x, Span<double> rows)
        {
            double state = 0;
            for (int t = 0; t < size; t++)
            {
                state = Next(state, x[t]);
                rows[t] = state - 0.25;
            }
        }
    }

    /// <summary>A non-linear total that every player and every player's own row reads.</summary>
    [Qep(nameof(Size), Lower = 0.01)]
    sealed partial class Contest(int size)
    {
        int Size => size;

        [Aggregate]
        double Rivalry(Point x)
        {
            double sum = 0;
            foreach (double effort in x)
                sum += Math.Sqrt(effort);
            return Math.Pow(sum / size, 1.5);
        }

        [Players(nameof(Size), Maximize = true)]
        double Prize(Point x, int i) => Math.Sqrt(x[i]) / Rivalry(x) - Target(i) * x[i];

        [Constraint(nameof(Size), Of = nameof(Prize))]
        bool Modest(Point x, int i) => x[i] <= 1.2 * Rivalry(x);
    }

    [Qep(nameof(Size))]
    sealed partial class MovingMean(int size)
    {
        int Size => size;

        [Aggregate]
        double Mean(Point x)
        {
            double sum = 0;
            foreach (double value in x)
                sum += value;
            return sum / size;
        }

        [Operator]
        double Pull(Point x, int i) => x[i] - Target(i);

        [Constraint(nameof(Size))]
        bool Near(Point x, Point y, int i) => y[i] <= 0.5 + Math.Tanh(Mean(x)) - 0.1 * Mean(y);
    }

    /// <summary>The same sums, and the beginnings of them, in aggregates, costs and rows.</summary>
    [Qep(nameof(Size))]
    sealed partial class Repeating(int players, int periods)
    {
        int Players => players;
        int Size => players * periods;

        Range Block(int i) => (i * periods)..((i + 1) * periods);

        static double Sum(Point values)
        {
            double sum = 0;
            foreach (double value in values)
                sum += value;
            return sum;
        }

        [Aggregate(2)]
        double Total(Point x, int copy) => Sum(x);

        [Players(nameof(Players), Owns = nameof(Block))]
        double Cost(Point x, int i) =>
            Math.Sin(Sum(x[Block(i)]) / 9) * Math.Log(Sum(x) + Total(x, i % 2)) + Math.Sqrt(Sum(x[..(i + 1)]));

        [Constraint(nameof(Size))]
        double Shared(Point x, int t) => Math.Log(Sum(x[..(t + 1)]));

        [Constraint(nameof(Players), 20, Of = nameof(Cost))]
        double Own(Point x, int i, int t) => Sum(x.Slice(i * periods, t)) / Total(x, 0);
    }

    [Qep(nameof(Size), Lower = 0)]
    sealed partial class Transport(int senders, int places)
    {
        int Senders => senders;
        int Places => places;
        int Size => senders * places;

        Range Routes(int sender) => (sender * places)..((sender + 1) * places);

        [Aggregate(nameof(Places))]
        double Arriving(Point x, int place)
        {
            double sum = 0;
            for (int sender = 0; sender < senders; sender++)
                sum += x[sender * places + place];
            return sum / senders;
        }

        [Players(nameof(Senders), Owns = nameof(Routes))]
        double Cost(Point x, int sender)
        {
            double cost = 0;
            for (int place = 0; place < places; place++)
            {
                int route = sender * places + place;
                cost += x[route] * (x[route] + Math.Pow(Arriving(x, place), 2) - 2 * Target(route));
            }
            return cost;
        }

        [Constraint(nameof(Senders), nameof(Places), Of = nameof(Cost))]
        bool Share(Point x, int sender, int place) => x[sender * places + place] <= 0.2 + Arriving(x, place);
    }
}
