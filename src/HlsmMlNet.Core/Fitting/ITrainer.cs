using HlsmMlNet.Model;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>The stages of one fit, which <see cref="Fitter"/> calls in this order.</summary>
internal interface ITrainer
{
    /// <summary>Settles the ranks and penalties that the plan leaves open.</summary>
    Choice Select();

    /// <summary>The first parameters: fresh, from the search, or from the fit that is continued.</summary>
    Parameters Start(Choice choice);

    /// <summary>Minimises from <paramref name="start"/>, which may be overwritten, until the plan's stopping rule holds.</summary>
    Solution Train(Setting setting, Parameters start);

    /// <summary>Adds what is estimated on held-out cells: its calibration, the spread of values and the neighbourhood's weights.</summary>
    Choice Calibrate(Choice choice, Parameters fit);
}
