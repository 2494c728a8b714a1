using QepGen.Derivatives;
using QepGen.Derivatives.Assembly;
using QepGen.Generated;

namespace QepGen.Analysis.Sensitivities;

/// <summary>The derivative of Φ = (r, −c) by one element of a parameter, from the code that has the parameters as inputs.</summary>
internal sealed class ParameterJacobian(Model model)
{
    readonly ModelSystem system = new(model, Motion.Parameter);

    public void Follow(int parameter, int index)
    {
        system.Reader.Recording.Changed |= system.Reader.Followed != (parameter, index);
        system.Reader.Followed = (parameter, index);
        system.Refresh();
    }

    /// <summary>Returns −∂Φ/∂p at z = (x, λ): the right side for dz/dp. A side other than 0 takes it just above or below p.</summary>
    public double[] RightSide(ReadOnlySpan<double> z, int side = 0)
    {
        Evaluate(z, side);
        system.Differentiate(1, z.Slice(system.Variables, system.Rows));
        double[] right = new double[system.Variables + system.Rows];
        int[] starts = system.Pattern.RowStarts;
        for (int i = 0; i < right.Length; i++)
        {
            if (starts[i + 1] > starts[i])
                right[i] = (i < system.Variables ? -1 : 1) * system.Entries[starts[i]];
        }
        return right;
    }

    /// <summary>Returns Φ at z, just above or below p.</summary>
    public double[] Phi(ReadOnlySpan<double> z, int side)
    {
        Evaluate(z, side);
        double[] gradients = new double[system.Variables];
        system.CombineGradients(z.Slice(system.Variables, system.Rows), gradients);
        return
        [
            .. gradients.Zip(system.Field, (gradient, field) => gradient + field),
            .. system.RowValues.Select(value => -value),
        ];
    }

    void Evaluate(ReadOnlySpan<double> z, int side)
    {
        system.Kernels.Evaluation.Nudge = (system.Reader.Followed.Parameter, system.Reader.Followed.Index, side);
        system.Evaluate(z[..system.Variables]);
    }
}
