namespace QepGen.Generator.Tests.Language;

public class LoopTests
{
    internal static readonly Cases All = new()
    {
        {
            "sum",
            "double F(Point x) { double s = 0; for (int i = 0; i < x.Length; i++) s += c[i] * x[i] * x[i]; return s; }"
        },
        {
            "function of a sum",
            "double F(Point x) { double s = 0; foreach (double v in x) s += v; return Math.Log(s) * x[2]; }"
        },
        { "product", "double F(Point x) { double p = 1; for (int i = 0; i < N; i++) p *= x[i]; return p; }" },
        {
            "recurrence",
            "double F(Point x) { double a = x[0], b = 1; for (int i = 1; i < N; i++) (a, b) = (Math.Sin(a * x[i]) + b, a * b); return a + b; }"
        },
        {
            "swap through a local",
            "double F(Point x) { double a = x[0], b = x[1]; for (int i = 0; i < N; i++) { double t = a; a = b * 0.5; b = t * x[i]; } return a * b; }"
        },
        {
            "repeated indices",
            "double F(Point x) { double s = 0; foreach (int i in pick) foreach (int j in pick) s += x[i] * x[j] * c[j]; return s; }"
        },
        {
            "triangle",
            "double F(Point x) { double s = 0; for (int i = 0; i < N; i++) for (int j = i + 1; j < N; j++) s += Math.Sqrt(1 + Math.Pow(x[i] - x[j], 2)); return s; }"
        },
        {
            "inner sums",
            "double F(Point x) { double s = 0; for (int i = 0; i < N; i++) { double t = 0; for (int j = 0; j <= i; j++) t += c[j] * x[j]; s += t * t * x[i]; } return s; }"
        },
        {
            "downwards in steps",
            "double F(Point x) { double s = 0; for (int i = N - 1, k = 0; i >= 0; i -= 2, k++) s = s * x[k] + x[i]; return s; }"
        },
        {
            "while",
            "double F(Point x) { int i = 0; double s = 1; while (i < pick.Length && pick[i] != 5) { s *= x[pick[i++]]; } return s * i; }"
        },
        {
            "do",
            "double F(Point x) { int i = 0; double s = 0; do { s += x[i] * s + x[i]; if (c[i] < 0) continue; s *= 0.5; } while (++i < N); return s; }"
        },
        {
            "endless with a break",
            "double F(Point x) { int i = 0; double s = 0; while (true) { s += x[i] * x[i]; if (c[i] > 1) break; i++; } return s * x[i]; }"
        },
        {
            "continue and break on data",
            "double F(Point x) { double s = 0; for (int i = 0; i < N; i++) { if (c[i] < 0) continue; s += Math.Exp(x[i]) * (s + 1); if (i == pick[0]) break; s *= 0.1; } return s; }"
        },
        {
            "return on data",
            "double F(Point x) { double s = 1; for (int i = 0; i < N; i++) { for (int j = 0; j < N; j++) { s += x[i] * x[j]; if (c[i] > 1 && j == 2) return s * s; } } return s; }"
        },
        {
            "continue on the point",
            "double F(Point x) { double s = 0; for (int i = 0; i < N; i++) { if (x[i] < 1) continue; s += x[i] * x[i] * x[0]; } return s; }"
        },
        {
            "break on the point",
            "double F(Point x) { double s = 0; for (int i = 0; i < N; i++) { s += x[i] * x[i]; if (s > 3.3) break; s *= 1.1; } return s * s; }"
        },
        {
            "return on the point",
            "double F(Point x) { double s = 1; foreach (double v in x) { if (v > 1.5) return s * v * v; s *= v; } return -s; }"
        },
        {
            "nested return on the point",
            "double F(Point x) { double s = 0; for (int i = 0; i < N; i++) for (int j = 0; j < i; j++) { s += x[i] * x[j]; if (s > 4) return s * x[j]; } return s; }"
        },
        {
            "largest",
            "double F(Point x) { double best = double.NegativeInfinity; foreach (double v in x) if (v > best) best = v; return best * best * x[1]; }"
        },
        {
            "log-sum-exp",
            "double F(Point x) { double m = x[0]; for (int i = 1; i < N; i++) m = Math.Max(m, x[i]); double s = 0; foreach (double v in x) s += Math.Exp(v - m); return m + Math.Log(s); }"
        },
        {
            "count on the point",
            "double F(Point x) { int k = 0; double s = 0; foreach (double v in x) { if (v > 1) { k++; s += v * v; } } return s / k; }"
        },
        {
            "flag on the point",
            "double F(Point x) { bool seen = false; double s = 0; for (int i = 0; i < N; i++) { if (seen) s += x[i] * x[i]; seen |= x[i] > 1.4; } return s; }"
        },
        {
            "long constant loop",
            "double F(Point x) { double t = x[0]; for (int k = 0; k < 30; k++) t = Math.Cos(t * x[k % 6]); return t; }"
        },
        {
            "no pass",
            "double F(Point x) { double s = x[0] * x[1]; for (int i = 9; i < N; i++) s *= x[i]; return s * s; }"
        },
        {
            "passive until late",
            "double F(Point x) { double a = 1, b = 2, d = 3; for (int i = 0; i < N; i++) { a += b; b *= d; d = x[i]; } return a; }"
        },
        {
            "discount",
            "double F(Point x) { double s = 0, w = 1; for (int t = 0; t < N; t++, w *= 0.9) s += w * Math.Log(x[t]); return s; }"
        },
        {
            "active step",
            "double F(Point x) { double s = 0, w = 1; for (int t = 0; t < N; t++, w /= 1 + x[0]) s += w * x[t]; return s; }"
        },
        {
            "powers",
            "double F(Point x) { double s = 0; for (int k = 0; k < N; k++) s += c[k] * Math.Pow(x[k], k) + Math.Pow(x[k], c[k]) + Math.Pow(x[0], x[k]); return s; }"
        },
        {
            "dictionary",
            """
                readonly Dictionary<string, (int Index, double Weight)> table = new() { ["a"] = (1, 2.0), ["b"] = (4, -0.5) };
                double F(Point x)
                {
                    double s = 0;
                    foreach (var (name, (index, weight)) in table) s += weight * x[index] * x[name.Length];
                    foreach (KeyValuePair<string, (int Index, double Weight)> pair in table) s *= x[pair.Value.Index];
                    return s;
                }
                """
        },
        {
            "query",
            "double F(Point x) { double s = 0; foreach (var e in c.Select((w, i) => new { w, i }).Where(e => e.w > 0)) s += e.w * x[e.i] * x[0]; return s; }"
        },
        {
            "query syntax",
            "double F(Point x) { double s = 0; foreach (var (i, j) in from i in pick from j in pick where i < j select (i, j)) s += x[i] * x[j]; return s; }"
        },
        {
            "iterator of data",
            """
                IEnumerable<int> Odd() { for (int i = 1; i < N; i += 2) yield return i; }
                double F(Point x) { double s = 1; foreach (int i in Odd()) s *= x[i] + 1; return s; }
                """
        },
        {
            "linked data",
            """
                sealed class Node(int index, Node? next) { public int Index => index; public Node? Next => next; }
                readonly Node head = new(2, new(4, new(0, null)));
                double F(Point x) { double s = 0; for (Node? n = head; n is not null; n = n.Next) s = (s + 1) * x[n.Index]; return s; }
                """
        },
        {
            "queue",
            """
                double F(Point x)
                {
                    var open = new Queue<int>([0]);
                    double s = 0;
                    while (open.TryDequeue(out int i))
                    {
                        s += x[i] * x[i / 2];
                        if (2 * i + 1 < N) open.Enqueue(2 * i + 1);
                        if (2 * i + 2 < N) open.Enqueue(2 * i + 2);
                    }
                    return s;
                }
                """
        },
        {
            "other counters",
            "double F(Point x) { double s = 0; for (long i = 0; i < N; i++) s += x[(int)i] * x[0] * i; for (byte b = 0; b < 3; b++) s += x[b] * x[b]; for (double t = 0; t < 1; t += 0.25) s += Math.Sin(t * x[2]); return s; }"
        },
        {
            "string",
            """
                double F(Point x) { double s = 0; foreach (char letter in "abfa") s += x[letter - 'a'] * x[1]; return s; }
                """
        },
        {
            "matrix of data",
            """
                readonly double[,] q = { { 2, 1, 0 }, { 0, 3, -1 } };
                readonly double[][] rows = [[1, 2], [3, 4, 5]];
                double F(Point x)
                {
                    double s = 0;
                    for (int i = 0; i < q.GetLength(0); i++) for (int j = 0; j < q.GetLength(1); j++) s += q[i, j] * x[i] * x[j];
                    foreach (double[] row in rows) { double t = 0; for (int j = 0; j < row.Length; j++) t += row[j] * x[j]; s += Math.Sqrt(t); }
                    return s;
                }
                """
        },
        {
            "calls on data",
            """
                double Weight(int i, int j) => Math.Cos(i * c[j]);
                double F(Point x)
                {
                    double s = Weight(1, 2) * x[0] * x[0];
                    for (int i = 0; i < N; i++)
                    {
                        double w = Weight(i, i);
                        if (w < 0) continue;
                        for (int j = 0; j < i; j++) s += Weight(i, j) * x[i] * x[j] / (Weight(i, i) + 2) + (x[j] > 1 ? Weight(j, 0) * x[j] : Weight(i, j));
                    }
                    return s;
                }
                """
        },
        {
            "work that a loop does not change",
            "double F(Point x) { double s = 0; int none = N - 6; for (int i = 0; i < N; i++) { s += Math.Exp(x[0] * c[1]) * x[i] * N; if (none > 0) s += x[N / none] * c[none - 1]; for (int j = 0; j < none; j++) s += x[6 / none]; } return s; }"
        },
        {
            "bound that changes",
            "double F(Point x) { List<int> open = [0, 1]; double s = 0; for (int i = 0; i < open.Count; i++) { s += x[open[i]] * x[i]; if (open.Count < 4) open.Add(5 - i); } return s; }"
        },
        {
            "quotient and remainder",
            "double F(Point x) { double s = 0; int side = pick[0]; for (int k = 0; k < N; k++) s += x[k % side] * x[k / side] * (k % (side - 1)); return s; }"
        },
        {
            "field as a notepad",
            "double note; double F(Point x) { double s = 0; for (int i = 0; i < N; i++) { note = c[i]; s += note * x[i] * x[i]; } return s; }"
        },
        {
            "objects that change",
            "Stack<double> Fresh => new(c); double F(Point x) { Stack<double> open = Fresh; double s = open.Pop() * x[0] * open.Pop(); while (open.Count > 0) s += open.Pop() * x[open.Count] * x[0]; return s; }"
        },
        {
            "choice that reads the sum",
            "double F(Point x) { double s = 0; for (int i = 0; i < N; i++) s = s + x[i] < 2.05 ? x[i] : x[0]; return s * s; }"
        },
        {
            "counter read after its sum",
            "double F(Point x) { double s = 0; int i = 1; for (; i < N - 1; i += 3) s += x[i]; int k = 0; for (; k < N - 1; k++) s -= c[k] * x[k]; return s * s * i + (i < N - 1 ? x[0] : x[k]); }"
        },
        {
            "sums without terms",
            "double F(Point x) { double s = x[1]; double[]? none = null; for (int i = N; i < N; i += none!.Length) s += x[i]; for (int i = N; i < 2; i++) s += c[i] * x[i]; return s * s; }"
        },
        {
            "sum up to the least int",
            "double F(Point x) { double s = x[1]; for (int i = 0; i < (N > 0 ? int.MinValue : N); i++) s += c[i] * x[i]; return s * s; }"
        },
        {
            "sums that walk backwards",
            "double F(Point x) { double s = 0; for (int j = 0; j < N - 4; j++) for (int i = 0; i < N / 2; i++) s += x[N - 1 - j - 2 * i]; return s * s; }"
        },
        {
            "sum with weights from a call",
            "double F(Point x) { double s = 0; for (int i = 1; i < N; i++) s += Math.Sqrt(i + c.Sum()) * x[i]; return s * s * c.Max(); }"
        },
        {
            "division in a loop",
            "double F(Point x) { double s = 0; for (int d = -1; d < N; d += 2) for (int i = -N; i < N; i++) s += x[(i % d + N) % N] * x[0] * (i / d); return s; }"
        },
        {
            "plain sums of odd length",
            "double F(Point x) { double s = 0, t = 1; for (int i = 1; i < N; i++) s += c[i] * x[i]; for (int i = 0; i < N; i += 2) t = t + x[i] - c[i]; return s * t; }"
        },
        {
            "captured counter",
            "double F(Point x) { double s = 0; for (int i = 0; i < N; i++) s += pick.Count(p => p > i) * x[i] * x[i]; return s; }"
        },
        {
            "counter read afterwards",
            "double F(Point x) { int i; double s = 0; for (i = 0; i < N && c[i] < 2; i++) s += x[i]; return s * x[i]; }"
        },
        {
            "changed parameter",
            "double F(Point x) { double s = 0; while (!x.IsEmpty) { s += x[0] * x[1]; x = x[2..]; } return s * s; }"
        },
    };

    public static TheoryData<string> Names => All.Names;

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_are_those_of_the_method(string name) => All.Check(name);
}
