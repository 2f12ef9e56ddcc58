using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using Microsoft.ML;

namespace HlsmMlNet;

// A fit that starts from an earlier model, and what the two must have in common.
public sealed partial class LatentSpaceTrainer
{
    /// <summary>
    /// Fits with a warm start from an earlier model, which is not changed. <paramref name="input"/> is the whole
    /// network as it is now, and may have new ids. Ranks and penalties that are not given are the earlier model's, and
    /// so are the link and the rules for rows. If the earlier model did not keep its edges, neither does this one.
    /// </summary>
    public LatentSpaceTransformer Fit(IDataView input, LatentSpaceModel earlier)
    {
        BucketChecks.Refuse(Options, "continuing an earlier model");
        OptionChecks.Require(
            covariates.Length == 0 && earlier.Fit.Covariates is null,
            $"A fit with covariates cannot be continued, since their effects are estimated on the whole network. Fit afresh."
        );
        RequireSameKind(Columns, earlier);
        OptionChecks.Require(
            !Columns.HasTime || earlier.Vocabulary.Times is not null,
            $"The last column is a time, and that of the earlier model is not. Fit afresh."
        );
        OptionChecks.Require(
            Options.Solver != Solver.ProjectedGradient || earlier.Summary.PairwiseRank is null,
            $"The projected gradient solver cannot continue a full model."
        );
        OptionChecks.Require(
            Columns.Sequence is null || earlier.HasEdges,
            $"{Option.Sequence} cannot continue a model that keeps no edges. Fit afresh."
        );
        OptionChecks.Require(
            Columns.Sequence is not null || !(earlier.Summary.OrderDecay < 1),
            $"The earlier model has a sequence, so its continued fit needs {Option.Sequence} too."
        );
        LatentSpaceOptions rules = Options with
        {
            SelfLoops = earlier.Vocabulary.Shape.Loops,
            HyperedgeForm = earlier.Summary.Network.HyperedgeForm ?? default,
            TimeBin = earlier.TimeBin,
            UnlistedCells =
                Options.UnlistedCells == UnlistedCells.Automatic
                    ? earlier.Summary.Network.UnlistedCells
                    : Options.UnlistedCells,
            KeepEdges = Options.KeepEdges && earlier.HasEdges,
        };
        var defaults = new LatentSpaceOptions();
        foreach (
            var (name, asked, usual, kept) in ((OptionName, object, object, object)[])
                [
                    (Option.SelfLoops, Options.SelfLoops, defaults.SelfLoops, rules.SelfLoops),
                    (Option.TimeBin, Options.TimeBin, defaults.TimeBin, rules.TimeBin),
                    (Option.HyperedgeForm, Options.HyperedgeForm, defaults.HyperedgeForm, rules.HyperedgeForm),
                    (Option.Link, Options.Link, defaults.Link, earlier.Link),
                    (Option.LinkScale, Options.LinkScale, defaults.LinkScale, earlier.LinkScale),
                ]
        )
        {
            OptionChecks.Require(
                asked.Equals(usual) || asked.Equals(kept),
                $"{name} is {asked}, but the earlier model has {kept}, which a continued fit keeps."
            );
        }

        return Fit(
            input,
            (_, network) => Planner.Continuing(network, rules, seed, earlier.Fit, ReadAttributes()),
            rules,
            earlier
        );
    }

    internal static void RequireSameKind(NetworkColumns columns, LatentSpaceModel model)
    {
        static string Describe(NetworkKind kind, bool directed, EdgeValues? values) =>
            (directed ? "directed " : "")
            + (kind == NetworkKind.Pairs ? "pairs" : kind.Adjective())
            + values switch
            {
                null => " network",
                EdgeValues.Counts => " network of counts",
                _ => " network of real values",
            };
        string wanted = Describe(columns.Kind, columns.Directed, columns.Values),
            found = Describe(model.Summary.Network.Kind, model.Summary.Network.Directed, model.Summary.Network.Values);
        string remedy =
            columns.Values is null && model.Summary.Network.Values is { } fitted
                ? $" Read the rows with {Reading.FileOption.Values.Is(fitted)} too."
                : "";
        OptionChecks.Require(wanted == found, $"The columns are of a {wanted}, but the model is of a {found}.{remedy}");
        Shape shape = model.Vocabulary.Shape;
        OptionChecks.Require(
            columns.Types is null == shape.Types is null,
            $"{Option.Types} must be given for both the columns and the model, or for neither."
        );
        int[] own = columns.Rules(new()).IdModes ?? [],
            theirs = shape.IsTuple ? [.. shape.Modes.Select(mode => mode.IdMode)] : [];
        OptionChecks.Require(
            own.SequenceEqual(theirs),
            $"The columns hold {columns.Names.Count} ids, {columns.NodeColumns} of them nodes, but the model's rows have {shape.Order}, {shape.Modes.Count(mode => mode.IdMode == 0)} of them nodes."
        );
    }
}
