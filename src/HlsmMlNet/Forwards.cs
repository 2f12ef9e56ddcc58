using System.Runtime.CompilerServices;
using HlsmMlNet;

// Programs that were compiled against an earlier release look for these types in this assembly.
[assembly: TypeForwardedTo(typeof(NetworkColumns))]
[assembly: TypeForwardedTo(typeof(NetworkFormat))]
[assembly: TypeForwardedTo(typeof(ReadingDecision))]
