using System.Text.Json;
using System.Text.Json.Serialization;
using HlsmMlNet.Reports.Markup;

namespace HlsmMlNet.Reports.Explorer;

/// <summary>The interactive map: its controls, and the data that explorer.js draws.</summary>
internal static class ExplorerSection
{
    // The default encoder escapes angle brackets, so no id can end the script element that holds the data.
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public static Html Render(Subject subject)
    {
        ColumnMap[] maps =
        [
            .. subject
                .Modes.Where(mode =>
                    mode == NetworkMode.Nodes || (!subject.IsTime(mode) && subject.Model.Ids(mode).Count > 2)
                )
                .OrderBy(mode => mode != NetworkMode.Nodes)
                .Select(mode => new ColumnMap(subject, mode)),
        ];
        (View View, Html Notes)[] views =
        [
            .. maps.Select((map, column) => map.Main(column)),
            .. maps.SelectMany(layers => maps[0].Within(layers, 0)),
        ];
        string data = JsonSerializer.Serialize(
            new
            {
                Parts.Colours,
                Grey = Parts.Colour(-1),
                Columns = maps.Select(map => map.Column()),
                Views = views.Select(view => view.View),
                Steps = TimeSteps.Of(subject),
                Score = subject.Model.HasValues() ? "expected" : "probability",
            },
            Json
        );

        return Parts.Section(
            "Explore",
            "Search for an id, or click on its dot, to see its nearest ids and its likeliest missing links. Drag over the map to zoom in.",
            Html.Of(
                $"""
                <div class="controls">
                <label>Map <select id="view">{views.Select(view =>
                    Html.Of($"<option>{view.View.Title}</option>")
                )}</select></label>
                <label>Colour by <select id="colour"></select></label>
                <label>Search <input id="search" type="search" autocomplete="off" placeholder="an id or a name"></label>
                <span><button id="zoom-in" aria-label="Zoom in">+</button> <button id="zoom-out" aria-label="Zoom out">−</button> <button id="zoom-reset">Show all</button></span>
                </div>
                <div id="matches" aria-live="polite"></div>
                <div class="explorer"><figure><div id="map" role="img" aria-label="A map of the ids"></div></figure><div id="detail" aria-live="polite"></div></div>
                <div id="times" hidden><label>Step through time <input id="time" type="range" min="0" value="0"></label><div id="changes" aria-live="polite"></div></div>
                {views.Select(view => Html.Of($"<div class=\"notes\">{view.Notes}</div>"))}
                <noscript>The map and the charts need JavaScript.</noscript>
                <script type="application/json" id="data">{Html.Trusted(data)}</script>
                """
            )
        );
    }
}
