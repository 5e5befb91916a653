"""Commands about the network itself."""

from consensus_lab.cli.options import Json, Out, RowsFlag, Source, TableFlag, WeightFlag
from consensus_lab.cli.output import Report, check_destination, emit, fields_of
from core.words import listing


def info(
    source: Source,
    as_json: Json = False,
    out: Out = None,
    rows: RowsFlag = "send",
    table: TableFlag = None,
    weight: WeightFlag = None,
) -> None:
    """Size, weight and connectivity of a network."""
    from consensus_lab.loading import load_network
    from core.info import info as describe

    check_destination(out)
    result = describe(load_network(source, rows=rows, table=table, weight=weight))
    names = "agents links total_weight largest_component links_to_connect balanced names components notes"
    summary = [
        ("", ""),
        ("Agents", listing(result.names, most=8)),
        ("Total weight", result.total_weight),
        ("Balanced", result.balanced),
        ("Largest component", result.largest_component),
        ("Links to connect it", result.links_to_connect),
    ]
    emit(Report(fields_of(result, names), result.summary, summary), as_json, out)
