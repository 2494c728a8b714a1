namespace QepGen.Generator.Tests.Language;

/// <summary>A struct's member works on the variable itself or on a hidden copy, as the compiler decides.</summary>
public class StructCopyTests
{
    const string Types = """
        struct Tank
        {
            public double Level;

            public void Add(double v) => Level += v;

            public double Next => Level += 1;

            public double Raised(double v) => Level += v;

            public readonly double After(double v)
            {
                Add(v);
                return Level;
            }
        }

        struct Site : IDisposable
        {
            public Tank Tank;

            public readonly void Dispose() { }
        }

        sealed class Plant
        {
            public readonly Tank Tank;

            public Plant(double first)
            {
                Tank.Level = first;
                Tank.Add(1);
            }
        }

        struct Wrapper(Site site)
        {
            public readonly Site Fixed = site;
            public Site Given { get; } = site;
        }

        struct Captured(Tank tank)
        {
            public readonly double After()
            {
                tank.Add(1);
                return tank.Level;
            }
        }
        """;

    /// <summary>Each gives a result from v, and is tried with a variable and with data.</summary>
    static readonly Dictionary<string, string> Bodies = new()
    {
        ["local"] = """
            Tank t = new() { Level = v };
            t.Add(1);
            return t.Level;
            """,
        ["readonly field in its constructor"] = "return new Plant(v).Tank.Level;",
        ["readonly field elsewhere"] = """
            var p = new Plant(v);
            p.Tank.Add(1);
            return p.Tank.Level;
            """,
        ["field of a readonly field"] = """
            Site s = default;
            s.Tank.Level = v;
            var w = new Wrapper(s);
            w.Fixed.Tank.Add(1);
            return w.Fixed.Tank.Level;
            """,
        ["field of a property"] = """
            Site s = default;
            s.Tank.Level = v;
            var w = new Wrapper(s);
            w.Given.Tank.Add(1);
            return w.Given.Tank.Level;
            """,
        ["field of an in parameter"] = """
            Site s = default;
            s.Tank.Level = v;
            return Use(s) + s.Tank.Level;
            static double Use(in Site site)
            {
                site.Tank.Add(1);
                return site.Tank.Raised(2) * site.Tank.Level;
            }
            """,
        ["ref readonly parameter"] = """
            Tank t = new() { Level = v };
            Use(ref t);
            return t.Level;
            static void Use(ref readonly Tank tank) => tank.Add(1);
            """,
        ["ref readonly local"] = """
            Tank t = new() { Level = v };
            ref readonly Tank r = ref t;
            r.Add(1);
            t.Add(2);
            return r.Level;
            """,
        ["this in a readonly method"] = "return new Tank { Level = v }.After(1);",
        ["foreach variable"] = """
            var all = new Tank[1];
            all[0].Level = v;
            double s = 0;
            foreach (Tank t in all)
            {
                t.Add(1);
                s += t.Level;
            }

            return s * all[0].Level;
            """,
        ["field of a foreach variable"] = """
            var all = new Site[1];
            all[0].Tank.Level = v;
            double s = 0;
            foreach (Site site in all)
            {
                site.Tank.Add(1);
                s += site.Tank.Level;
            }

            return s;
            """,
        ["element of a read-only span"] = """
            var all = new Tank[2];
            all[1].Level = v;
            ReadOnlySpan<Tank> view = all;
            view[1].Add(1);
            view[^1].Add(2);
            all[1].Add(4);
            return view[1].Level;
            """,
        ["getter of a local"] = """
            Tank t = new() { Level = v };
            return t.Next * t.Next + t.Level;
            """,
        ["getter of an in parameter"] = """
            Tank t = new() { Level = v };
            return Use(t) + t.Level;
            static double Use(in Tank tank) => tank.Next * tank.Next;
            """,
        ["primary parameter in a readonly method"] = "return new Captured(new Tank { Level = v }).After();",
    };

    static readonly Cases All = Cases.Of(Bodies.Select(body => (body.Key, Model(body.Value))));

    public static TheoryData<string> Names => All.Names;

    [Theory, MemberData(nameof(Names))]
    public void The_derivatives_are_those_of_the_method(string name) => All.Check(name);

    // The second helper is given a variable too, so that its code is copied piece by piece and not called.
    static string Model(string body) =>
        $$"""
            {{Types}}
            static double OfVariable(double v) { {{body}} }
            static double OfData(double v, double variable) { {{body}} }
            double F(Point x) => OfVariable(x[0] * x[1]) * x[2] + OfData(c[0], x[0]) * x[3] * x[3];
            """;
}
