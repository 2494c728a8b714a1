namespace QepGen.Generator.Tests.Language;

public class SpanTests
{
    internal static readonly Cases All = new()
    {
        { "sum of a tail", "double F(Point x) { double s = 0; foreach (double v in x[1..]) s += v; return s * s; }" },
        { "ends", "double F(Point x) => x[^1] * x[^2] * x[x.Length - 3] * x[^pick[0]];" },
        {
            "slices",
            """
                static double Dot(Point a, Point b) { double s = 0; for (int i = 0; i < a.Length; i++) s += a[i] * b[i]; return s; }
                double F(Point x) => Dot(x[..3], x[3..]) * Dot(x.Slice(1, 2), x.Slice(4)) + Dot(c, x) * Dot(x[1..^1][1..], c.AsSpan(2)) + Dot(c, c) * x[0];
                """
        },
        {
            "ranges as data",
            """
                Range Block(int i) => (2 * i)..(2 * i + 2);
                readonly Index last = ^1;
                double F(Point x) { double s = 0; for (int i = 0; i < N / 2; i++) { Point own = x[Block(i)]; s += own[0] * own[last] * own.Length; } return s; }
                """
        },
        {
            "slice chosen by data",
            "double F(Point x) { Point part = c[0] > 0 ? x[..2] : x[2..]; Point other = c[1] > 0 ? x : c; return part[0] * part[^1] * other[2]; }"
        },
        {
            "array",
            "double F(Point x) { var t = new double[N]; for (int i = 0; i < N; i++) t[i] = x[i] * x[(i + 1) % N]; double s = 0; foreach (double v in t) s += v * v; return s; }"
        },
        {
            "stack",
            "double F(Point x) { Span<double> t = stackalloc double[3]; t.Clear(); foreach (int i in pick) t[i % 3] += x[i]; return t[0] * t[1] + Math.Exp(t[2]); }"
        },
        {
            "stack or heap",
            "double F(Point x) { Span<double> t = N < 100 ? stackalloc double[N] : new double[N]; x.CopyTo(t); t[2] *= t[3]; return t[2] * t[0]; }"
        },
        {
            "initializers",
            "double F(Point x) { double[] a = { x[0], 2 }, b = new[] { x[1] * x[1], x[2] }; Span<double> d = stackalloc double[] { x[3], 1 }; Point e = stackalloc[] { x[4], x[5] }; return a[0] * b[0] * d[0] * e[1] + a[1] * b[1]; }"
        },
        {
            "collection expressions",
            "double F(Point x) { Point a = [x[0] * x[1], 3, .. x[4..], .. c]; double s = 0; for (int i = 1; i < a.Length; i++) s += a[i] * a[i - 1]; return s; }"
        },
        {
            "copy of the point",
            "double F(Point x) { double[] t = x.ToArray(); for (int i = 1; i < t.Length; i++) t[i] *= t[i - 1]; return t[^1] + t.Sum(); }"
        },
        {
            "copy of data",
            "double F(Point x) { var t = (double[])c.Clone(); t[1] += x[0] * x[1]; double[] u = c.ToArray(); u[0] = x[2]; double[] w = c[1..]; w[0] = x[3]; return t[1] * t[2] * u[0] * u[1] * w[0] * w[1]; }"
        },
        {
            "aliases",
            "double F(Point x) { var a = new double[4]; double[] b = a; Span<double> s = b.AsSpan(1); s[0] = x[0] * x[1]; b[2] = x[2]; return a[1] * s[1]; }"
        },
        {
            "alias chosen by data",
            "double F(Point x) { double[] a = new double[2], b = [x[0], x[1]]; double[] t = b; if (c[0] > 0) t = a; t[0] = x[2] * x[3]; return a[0] * b[0]; }"
        },
        {
            "alias kept through a swap",
            "double F(Point x) { double[] now = [1, 2], next = [x[0], x[1]], first = now; for (int i = 0; i < N; i++) { next[0] = now[0] * x[i]; (now, next) = (next, now); } return first[0]; }"
        },
        {
            "data as the first state",
            "static double[] Step(double[] s, double u) => [s[0] + u * s[1], s[1] * u]; double F(Point x) { double[] s = c; for (int i = 0; i < N; i++) s = Step(s, x[i]); return s[0]; }"
        },
        {
            "filled by a helper",
            """
                void Flows(Point x, Span<double> flow) { flow.Fill(0.5); for (int k = 0; k < pick.Length; k++) flow[pick[k]] += x[k] * x[k]; }
                double F(Point x) { Span<double> flow = stackalloc double[N]; Flows(x, flow); double s = 0; foreach (double v in flow) s += Math.Sqrt(v); return s; }
                """
        },
        {
            "returned by a helper",
            """
                static double[] Shares(Point x) { var e = new double[x.Length]; double sum = 0; for (int i = 0; i < e.Length; i++) sum += e[i] = Math.Exp(x[i]); for (int i = 0; i < e.Length; i++) e[i] /= sum; return e; }
                double F(Point x) => Shares(x)[1] * Shares(x[2..])[0];
                """
        },
        {
            "table",
            "double F(Point x) { var t = new double[2, 3]; for (int i = 0; i < t.GetLength(0); i++) for (int j = 0; j < t.GetLength(1); j++) t[i, j] = x[3 * i + j] * x[j]; double s = 0; foreach (double v in t) s += v; return s * t[1, 2]; }"
        },
        {
            "two buffers swapped",
            """
                double F(Point x)
                {
                    double[] now = x.ToArray(), next = new double[N];
                    for (int step = 0; step < pick[0]; step++)
                    {
                        for (int i = 0; i < N; i++) next[i] = now[i] + 0.1 * now[(i + 1) % N] * now[i];
                        (now, next) = (next, now);
                    }
                    return now[0] * now[3];
                }
                """
        },
        {
            "array made in each pass",
            "double F(Point x) { double[] state = [1, 0]; for (int i = 0; i < N; i++) state = [state[0] + state[1] * x[i], Math.Sin(state[0])]; return state[0] * state[1]; }"
        },
        {
            "written on a condition",
            "double F(Point x) { var t = new double[2]; for (int i = 0; i < N; i++) { if (x[i] > 1) t[0] += x[i] * x[i]; else t[1] += 1; } return t[0] * t[1]; }"
        },
        {
            "counted on a condition",
            "double F(Point x) { var t = new double[2]; for (int i = 0; i < N; i++) if (x[i] > 1) t[i % 2] += c[i]; return t[0] * x[0] * x[1] + t[1]; }"
        },
        {
            "array of data",
            "double F(Point x) { Span<int> order = stackalloc int[3]; var w = new double[3]; double s = 0; for (int i = 0; i < 3; i++) { order[i] = pick[i + 1]; w[i] = c[i] * 2; s += w[0] * x[order[i]] * x[i]; w[0]++; } return s; }"
        },
        {
            "references to elements",
            "double F(Point x) { Span<double> t = stackalloc double[N]; x.CopyTo(t); foreach (ref double v in t) v *= v; ref double first = ref t[0]; first *= t[1]; ref readonly double last = ref x[5]; return t[0] * last; }"
        },
        {
            "array of structs",
            """
                record struct Pair(double A, double B);
                double F(Point x) { var t = new Pair[3]; for (int i = 0; i < 3; i++) t[i] = new(x[i], x[i + 3]); t[1].A *= x[0]; double s = 0; foreach (var (a, b) in t) s += a * b; return s; }
                """
        },
        {
            "array of tuples",
            "double F(Point x) { (double P, double Q)[] t = [(x[0], x[1]), (x[2], 1)]; (t[0], t[1]) = (t[1], t[0]); return t[0].P * t[1].Q * t[1].P; }"
        },
        {
            "delay line",
            "double F(Point x) { var pipe = new double[3]; double s = 0; for (int t = 0; t < N; t++) { s += pipe[0] * x[t]; Array.Copy(pipe, 1, pipe, 0, 2); pipe[^1] = x[t] * x[t]; } return s; }"
        },
        {
            "copies between offsets",
            "double F(Point x) { double[] t = [.. x], u = new double[N]; Array.Copy(t, 1, t, 2, 3); Array.Copy(c, 2, u, 0, 2); Array.Copy(t, 3, u, 2, N - 3); return u[1] * u[2] * u[3] + u[4] * t[2]; }"
        },
        {
            "elements changed by their own method",
            "struct Tank { public double Level, Cost; public void Step(double u) { Level = 0.9 * Level + u; Cost += Level * Level; } } double F(Point x) { var tanks = new Tank[2]; for (int t = 0; t < N; t++) tanks[t % 2].Step(x[t]); return tanks[0].Cost * tanks[1].Level; }"
        },
        {
            "elements changed through a ref",
            "static void Raise(ref double level, double u) => level += u * u; double F(Point x) { var levels = new double[2]; for (int t = 0; t < N; t++) Raise(ref levels[t % 2], x[t]); return levels[0] * levels[1]; }"
        },
        {
            "overlapping copy",
            "double F(Point x) { double[] t = [.. x]; t.AsSpan(0, 5).CopyTo(t.AsSpan(1)); var u = new double[N]; Array.Copy(t, u, 4); Array.Fill(t, x[5]); return u[1] * u[3] * t[0] + u[5]; }"
        },
        {
            "params",
            """
                static double Product(params double[] v) { double p = 1; foreach (double e in v) p *= e; return p; }
                static double Norm(params Point v) { double p = 0; foreach (double e in v) p += e * e; return Math.Sqrt(p); }
                double F(Point x) => Product(x[0], 2, x[1]) * Norm(x[2], x[3]) * Product(1, c[0]) + Norm(x) + Product();
                """
        },
        {
            "elimination",
            """
                double F(Point x)
                {
                    double[,] a = { { 3 + x[0], x[1], x[2] }, { x[3], 4, x[4] }, { 1, x[5], 5 } };
                    int n = a.GetLength(0);
                    double determinant = 1;
                    for (int k = 0; k < n; k++)
                    {
                        determinant *= a[k, k];
                        for (int i = k + 1; i < n; i++)
                        {
                            double factor = a[i, k] / a[k, k];
                            for (int j = k; j < n; j++) a[i, j] -= factor * a[k, j];
                        }
                    }
                    return Math.Log(determinant);
                }
                """
        },
        {
            "rows of their own length",
            """
                double F(Point x)
                {
                    var t = new double[3][];
                    for (int i = 0; i < t.Length; i++)
                    {
                        t[i] = new double[i + 1];
                        for (int j = 0; j <= i; j++) t[i][j] = x[i] * x[j + 3];
                    }
                    double s = 0;
                    foreach (double[] row in t) s += row[0] * row[^1];
                    return s;
                }
                """
        },
        {
            "array of records",
            """
                record Unit(int Index, double Output);
                double F(Point x) { var t = new Unit[3]; for (int i = 0; i < N / 2; i++) t[i] = new(pick[i], x[i] * x[i]); double s = 0; foreach (Unit u in t) s += u.Output * x[u.Index]; return s; }
                """
        },
    };

    public static TheoryData<string> Names => All.Names;

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_are_those_of_the_method(string name) => All.Check(name);
}
