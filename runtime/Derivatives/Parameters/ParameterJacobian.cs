using QepGen.Derivatives.Assembly;
using QepGen.Generated;

namespace QepGen.Derivatives.Parameters;

/// <summary>
/// R = −∂Φ/∂p, where Φ = (r, −c), by all elements of one parameter: the right sides of M dz/dp = R. It comes from the code that has
/// the parameters as inputs, and keeps its auxiliary unknowns, so a product with R or Rᵀ costs about one evaluation of the model.
/// </summary>
internal sealed class ParameterJacobian
{
    /// <summary>In place of an element: all of them.</summary>
    public const int AllElements = Evaluation.AllElements;

    readonly ModelSystem system;
    readonly int parameter;

    public ParameterJacobian(Model model, int parameter)
    {
        this.parameter = parameter;
        system = new ModelSystem(model, Independents.Parameter);
        system.Recorder.FollowedParameter = parameter;
    }

    /// <summary>How many numbers the parameter has, as of the last <see cref="Refresh"/>.</summary>
    public int Elements => system.Recorder.Recording.ParameterNodes;

    /// <summary>Whether the code may branch on the point or on a parameter.</summary>
    public bool HasBranches => system.Model.ByParameters!.HasBranches;

    int Unknowns => system.Variables + system.Rows;

    int Lifts => system.Pattern.RowStarts.Length - 1 - Unknowns;

    /// <summary>Reads the model's data.</summary>
    public void Refresh() => system.Refresh();

    /// <summary>Takes R at z = (x, λ), for the products. A side other than 0 takes it with an element just above or below its value.</summary>
    public void Update(ReadOnlySpan<double> z, int side = 0, int element = AllElements)
    {
        Evaluate(z, side, element);
        system.Differentiate(1, z.Slice(system.Variables, system.Rows));
    }

    /// <summary>Φ at z, with an element just above or below its value.</summary>
    public double[] Phi(ReadOnlySpan<double> z, int side, int element)
    {
        Evaluate(z, side, element);
        double[] phi = new double[Unknowns];
        system.CombineGradients(z.Slice(system.Variables, system.Rows), phi);
        for (int i = 0; i < phi.Length; i++)
            phi[i] = i < system.Variables ? phi[i] + system.Field[i] : -system.RowValues[i - system.Variables];
        return phi;
    }

    /// <summary>One column of R.</summary>
    public double[] Column(int element)
    {
        double[] tangents = new double[Elements + Lifts];
        tangents[element] = 1;
        for (int lift = 0; lift < Lifts; lift++)
            tangents[Elements + lift] = RowTimes(Unknowns + lift, tangents);

        double[] column = new double[Unknowns];
        for (int i = 0; i < column.Length; i++)
            column[i] = Sign(i) * RowTimes(i, tangents);
        return column;
    }

    /// <summary>Rᵀ × weights.</summary>
    public double[] MultiplyTransposed(double[] weights) => SweepBack(weights, takesMagnitudes: false);

    /// <summary>An upper bound on |R|ᵀ × |weights|.</summary>
    public double[] SumMagnitudes(double[] weights) => SweepBack(weights, takesMagnitudes: true);

    /// <summary>The system stores the derivatives of r and c.</summary>
    int Sign(int unknown) => unknown < system.Variables ? -1 : 1;

    void Evaluate(ReadOnlySpan<double> z, int side, int element)
    {
        system.Kernels.Evaluation.Nudge = (parameter, element, side);
        system.Evaluate(z[..system.Variables]);
    }

    /// <summary>Zeros are skipped, so that an infinite slope by another element does no harm, and a lift's own −1 drops out.</summary>
    double RowTimes(int row, double[] tangents)
    {
        int[] starts = system.Pattern.RowStarts;
        double sum = 0;
        for (int e = starts[row]; e < starts[row + 1]; e++)
        {
            double tangent = tangents[system.Pattern.Columns[e]];
            if (tangent != 0)
                sum += system.Entries[e] * tangent;
        }
        return sum;
    }

    double[] SweepBack(double[] weights, bool takesMagnitudes)
    {
        int[] starts = system.Pattern.RowStarts;
        int[] columns = system.Pattern.Columns;
        double[] entries = system.Entries;
        double[] adjoints = new double[Elements + Lifts];
        for (int i = 0; i < Unknowns; i++)
            AddRow(i, Sign(i) * weights[i]);
        for (int lift = Lifts - 1; lift >= 0; lift--)
            AddRow(Unknowns + lift, adjoints[Elements + lift]);
        return adjoints[..Elements];

        void AddRow(int row, double factor)
        {
            if (factor == 0)
                return;
            for (int e = starts[row]; e < starts[row + 1]; e++)
                adjoints[columns[e]] += takesMagnitudes ? Math.Abs(factor * entries[e]) : factor * entries[e];
        }
    }
}
