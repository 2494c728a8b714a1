using System.Reflection;
using System.Runtime.CompilerServices;
using QepGen.Generated;
using QepGen.Tests.Analysis;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Derivatives;

public partial class CompiledModelCacheTests
{
    [Fact]
    public void Models_with_one_structure_share_it_and_keep_their_own_data()
    {
        Solver first = new Chain(3, slope: 2).CreateSolver();
        Solver second = new Chain(3, slope: 4).CreateSolver();
        Assert.Same(first.System.Pattern, second.System.Pattern);
        Near.Equal([0.5, 0.75, 0.75], first.Solved().X);
        Near.Equal([0.25, 0.3125, 0.3125], second.Solved().X);
    }

    [Fact]
    public void Another_index_in_the_data_is_another_structure()
    {
        Near.Equal([0.5, 0.75, 0.75], new Chain(3, slope: 2).CreateSolver().Solved().X);
        Near.Equal(
            [0.75, 0.75, 0.5],
            new Chain(3, slope: 2) { Leader = 2 }
                .CreateSolver()
                .Solved()
                .X
        );
    }

    [Fact]
    public void The_same_rows_in_another_shape_keep_their_own_names()
    {
        Assert.Equal("Cap(1, 1)", new Grid(2, 3).CreateSolver().System.Names.Row(4));
        Assert.Equal("Cap(2, 0)", new Grid(3, 2).CreateSolver().System.Names.Row(4));
    }

    [Fact]
    public void Threads_may_create_solvers_of_more_structures_than_are_kept() => Parallel.For(0, 400, k =>
        {
            int size = 2 + k % 7;
            double slope = 2 + k;
            double[] followers = [.. Enumerable.Repeat((1 + 1 / slope) / slope, size - 1)];
            Near.Equal([1 / slope, .. followers], new Chain(size, slope).CreateSolver().Solved().X);
        });

    [Fact]
    public void Neither_a_model_nor_a_large_structure_is_kept_alive()
    {
        WeakReference smallModel = CreateAndDrop(size: 3).Model;
        WeakReference largePattern = CreateAndDrop(size: 5000).Pattern;
        GC.Collect();
        Assert.False(smallModel.IsAlive);
        Assert.False(largePattern.IsAlive);
    }

    // A property that the comparison forgot would give one model the layout of another.
    [Fact]
    public void Methods_that_differ_in_any_property_are_not_the_same()
    {
        var plain = new Method("Cost", Role.Player);
        Assert.True(plain.IsSameAs(new("Cost", Role.Player)));
        Assert.False(plain.IsSameAs(new("Loss", Role.Player)));
        Assert.False(plain.IsSameAs(new("Cost", Role.Objective)));
        foreach (PropertyInfo property in typeof(Method).GetProperties())
        {
            var changed = new Method("Cost", Role.Player);
            property.SetValue(changed, property.PropertyType == typeof(bool) ? true : 1);
            Assert.False(plain.IsSameAs(changed), property.Name);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    static (WeakReference Model, WeakReference Pattern) CreateAndDrop(int size)
    {
        var model = new Chain(size, slope: 2);
        return (new(model), new(model.CreateSolver().System.Pattern));
    }

    /// <summary>The leader solves slope × x = 1, and each other variable slope × x = 1 + the leader's x.</summary>
    [Qep(nameof(Size))]
    sealed partial class Chain(int size, double slope)
    {
        public int Leader { get; init; }

        int Size => size;

        [Operator]
        double Excess(Point x, int i) => slope * x[i] - 1 - (i == Leader ? 0 : x[Leader]);
    }

    [Qep(1)]
    sealed partial class Grid(int rows, int columns)
    {
        int Rows => rows;
        int Columns => columns;

        [Objective]
        double Cost(Point x) => x[0] * x[0];

        [Constraint(nameof(Rows), nameof(Columns))]
        bool Cap(Point x, int i, int j) => x[0] <= 1 + i + j;
    }
}
