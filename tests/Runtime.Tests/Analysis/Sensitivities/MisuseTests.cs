using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Sensitivities;

public partial class MisuseTests
{
    [Fact]
    public void An_unknown_name_or_element_is_named()
    {
        Solver solver = new Oligopoly(3).CreateSolver();
        Solution solution = solver.Solved();
        string message = Assert.Throws<ArgumentException>(() => solver.Sensitivity(solution, "Toll")).Message;
        Assert.Contains("'Toll'", message);
        Assert.Contains("Costs, Tax, Demand, Cap", message);
        Assert.Contains(
            "length of Costs is 3",
            Assert.Throws<ArgumentOutOfRangeException>(() => solver.Sensitivity(solution, "Costs", 3)).Message
        );
        Assert.Contains(
            "single number",
            Assert.Throws<ArgumentOutOfRangeException>(() => solver.Sensitivity(solution, "Tax", 1)).Message
        );
    }

    [Fact]
    public void A_foreign_unsolved_or_stale_solution_is_refused()
    {
        var market = new Oligopoly(3);
        Solver solver = market.CreateSolver();
        Assert.Contains(
            "Capped",
            Assert.Throws<ArgumentException>(() => solver.Sensitivity(new Capped().Solve(), "Tax")).Message
        );
        Assert.Contains(
            "Cancelled",
            Assert.Throws<ArgumentException>(() => solver.Sensitivity(solver.Holding(1, 1, 1), "Tax")).Message
        );
        Solution solution = solver.Solved();
        market.Tax += 1;
        Assert.Contains(
            "Resolve",
            Assert.Throws<InvalidOperationException>(() => solver.Sensitivity(solution, "Tax")).Message
        );
        solver.Resolve(solution);
        Near.Equal([-3 / 7.0, -3 / 7.0, -3 / 7.0], solver.Sensitivity(solution, "Tax").X);
    }

    [Fact]
    public void A_parameter_in_the_bounds_is_followed_if_the_model_holds_it()
    {
        var model = new Capped { Size = 0.5 };
        Solver solver = model.CreateSolver();
        Near.Equal([1], solver.Sensitivity(solver.Solved(), nameof(model.Size)).X);
        model.Size = 4;
        Near.Equal([0.5], solver.Sensitivity(solver.Solved(), nameof(model.Size)).X);
        Assert.Contains(
            "Capped.Box",
            Assert
                .Throws<InvalidOperationException>(() => solver.Sensitivity(solver.Solved(), nameof(model.Margin)))
                .Message
        );
    }

    [Fact]
    public void A_parameter_in_code_that_is_not_differentiated_names_the_place_and_spares_the_others()
    {
        Solver solver = new Opaque().CreateSolver();
        Solution solution = solver.Solved();
        Assert.Contains(
            "Total",
            Assert.Throws<InvalidOperationException>(() => solver.Sensitivity(solution, nameof(Opaque.Parts))).Message
        );
        Near.Equal([1], solver.Sensitivity(solution, nameof(Opaque.Shift)).X);
    }

    [Fact]
    public void A_copy_made_in_a_constructor_is_data_of_its_own()
    {
        Solver solver = new Opaque().CreateSolver();
        Near.Equal([0], solver.Sensitivity(solver.Solved(), nameof(Opaque.Original)).X);
    }

    [Theory]
    [InlineData(0, "'methods'")]
    [InlineData(1, "'tariff.Rates'")]
    [InlineData(2, "'Other'")]
    [InlineData(3, "Aliased.Box")]
    public void A_second_reference_to_a_parameter_is_named(int shared, string name)
    {
        double[][] arrays =
        [
            [1],
            [1],
            [1],
            [1],
        ];
        Solver solver = new Aliased(arrays[0], new(arrays[1]), arrays[3], [1])
        {
            Other = arrays[2],
            Targets = arrays[shared],
        }.CreateSolver();
        Assert.Contains(
            name,
            Assert
                .Throws<InvalidOperationException>(() => solver.Sensitivity(solver.Solved(), nameof(Aliased.Targets)))
                .Message
        );
    }

    [Fact]
    public void A_reference_that_gives_only_the_length_or_is_null_does_no_harm()
    {
        double[] targets = [1];
        Solver solver = new Aliased([1], null, [9], targets) { Targets = targets }.CreateSolver();
        Near.Equal([1], solver.Sensitivity(solver.Solved(), nameof(Aliased.Targets)).X);
    }

    [Theory]
    [InlineData(0, "'called.Rates'")]
    [InlineData(1, "'copied.Rates'")]
    [InlineData(2, "'passed.Rates'")]
    [InlineData(3, "'optional.Rates'")]
    [InlineData(4, "'stored'")]
    public void A_second_reference_is_followed_through_helpers_and_locals(int shared, string name)
    {
        Solver solver = Indirect.Sharing(shared).CreateSolver();
        Assert.Contains(
            name,
            Assert
                .Throws<InvalidOperationException>(() => solver.Sensitivity(solver.Solved(), nameof(Indirect.Targets)))
                .Message
        );
    }

    [Theory]
    [InlineData(5)]
    [InlineData(6)]
    public void A_reference_whose_elements_no_method_reads_does_no_harm(int shared)
    {
        Solver solver = Indirect.Sharing(shared).CreateSolver();
        Near.Equal([1], solver.Sensitivity(solver.Solved(), nameof(Indirect.Targets)).X);
    }

    [Theory]
    [InlineData(0, "'generic.Rates'")]
    [InlineData(1, "'optional.Rates'")]
    public void A_second_reference_is_followed_through_a_type_parameter_and_a_nullable(int shared, string name)
    {
        double[][] arrays =
        [
            [1],
            [1],
        ];
        Solver solver = new Wrapped<Contract>(new(arrays[0]), new Band(arrays[1]), new())
        {
            Targets = arrays[shared],
        }.CreateSolver();
        Assert.Contains(
            name,
            Assert.Throws<InvalidOperationException>(() => solver.Sensitivity(solver.Solved(), "Targets")).Message
        );
    }

    abstract record Terms(double[] Rates);

    sealed record Contract(double[] Rates) : Terms(Rates);

    record struct Band(double[] Rates);

    // A derived model cannot name this member on another object.
    class Guarded
    {
        protected double[] Fees { get; } = [1];

        public static double FirstFee(Guarded other) => other.Fees[0];
    }

    [Qep(1)]
    sealed partial class Wrapped<T>(T generic, Band? optional, Guarded other) : Guarded
        where T : Terms
    {
        [Parameter]
        public double[] Targets { get; init; }

        [Objective]
        double Miss(Point x) =>
            Math.Pow(x[0] - Targets[0] - generic.Rates[0] - (optional?.Rates[0] ?? 0) - FirstFee(other), 2);
    }

    sealed record Tariff(IReadOnlyList<double> Rates, double Fee = 0, Tariff Next = null)
    {
        public double Rate(int i) => Rates[i] + (Next?.Rate(i) ?? 0);
    }

    [Qep(1)]
    sealed partial class Indirect(
        double[] own,
        Tariff called,
        Tariff copied,
        Tariff passed,
        Tariff optional,
        double[] behind,
        Tariff unread,
        double[] tested
    )
    {
        readonly double[] stored = behind;

        [Parameter]
        public double[] Targets => own ?? Behind;

        double[] Behind => stored;

        public static Indirect Sharing(int shared)
        {
            double[][] a =
            [
                [1],
                [1],
                [1],
                [1],
                [1],
                [1],
                [1],
            ];
            return new(a[shared], new(a[0]), new(a[1]), new(a[2]), new(a[3]), a[4], new(a[5]), a[6]);
        }

        static double First(Tariff tariff) => tariff.Rates[0];

        [Objective]
        double Miss(Point x)
        {
            ArgumentNullException.ThrowIfNull(tested);
            if (tested is null || tested == null || tested.GetLength(0) == 0)
                throw new InvalidOperationException(nameof(tested));
            Tariff local = copied;
            return Math.Pow(
                x[0]
                    - Targets[0]
                    - called.Rate(0)
                    - local.Rates[0]
                    - First(passed)
                    - (optional?.Rates[0] ?? 0)
                    - Behind[0]
                    - unread.Fee,
                2
            );
        }
    }

    [Qep(1)]
    sealed partial class Aliased(double[] methods, Tariff tariff, double[] limits, double[] counted)
    {
        [Parameter]
        public double[] Targets { get; init; }

        [Parameter]
        public double[] Other { get; init; } = [1];

        double[] View => Targets;

        [Objective]
        double Miss(Point x) =>
            Math.Pow(
                x[0] - View[0] - methods[0] - (tariff is null ? 0 : tariff.Rates[0]) - Other[0] - counted.Length,
                2
            );

        [Bounds]
        void Box(Span<double> lower, Span<double> upper) => upper[0] = limits[0];
    }

    [Qep(1)]
    sealed partial class Capped
    {
        [Parameter]
        public double Size { get; set; }

        readonly double[] margins = [1];

        [Parameter]
        public double Margin => margins[0];

        double Ceiling => Margin + Size / 2;

        [Objective]
        double Miss(Point x) => Math.Pow(x[0] - Size, 2);

        [Bounds]
        void Box(Span<double> lower, Span<double> upper) => upper[0] = Ceiling;
    }

    [Qep(1)]
    sealed partial class Opaque
    {
        [Parameter]
        public double[] Parts = [1, 2];

        [Parameter]
        public double Shift = 1;

        [Parameter]
        public double Original = 2;
        readonly double copy;

        public Opaque() => copy = Original;

        double Total => Parts.Order().Skip(1).Aggregate((a, b) => a * b);

        [Objective]
        double Miss(Point x) => Math.Pow(x[0] - Total - Shift - copy, 2);
    }
}
