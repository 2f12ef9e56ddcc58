// Reruns the experiments of Lyu, Xia and Zhang, and writes tables.md and SVG figures.
//   dotnet run --project samples/Reproduction -c Release -- OUT [--data FOLDER] [--only 1,2,3,4,trade,mesh] [--quick]
// The data folder holds comtrade/, comtrade-surplus/, medline-mesh/ and mmlsm-100x40/. With --quick, each experiment has two small runs.
using Reproduction;

string? Value(string flag) => args.SkipWhile(argument => argument != flag).Skip(1).FirstOrDefault();
var study = new Study(
    args is [not ['-', ..], ..] ? args[0] : "artifacts/reproduction",
    Value("--data") ?? "../shared/data",
    args.Contains("--quick")
);
(string Name, Action<Study> Run)[] experiments =
[
    ("1", Simulations.General),
    ("2", Simulations.Multilayer),
    ("3", Simulations.Hypergraph),
    ("4", ChangePoints.Run),
    ("trade", DataExamples.Trade),
    ("mesh", MeshExample.Run),
];
foreach (var (_, run) in experiments.Where(experiment => Value("--only")?.Split(',').Contains(experiment.Name) ?? true))
    run(study);
study.Save();
