"""The event graph as files for graph tools."""

from fractions import Fraction
from typing import Any

from maxrail.graph.event_graph import EventGraph
from maxrail.network.names import counted
from maxrail.network.units import minutes_text
from maxrail.views.terminal import visible


def graphml_text(graph: EventGraph) -> str:
    """GraphML, with the attributes of `EventGraph.to_networkx` and minutes as decimals."""
    import networkx

    network = graph.to_networkx()
    for *_, attributes in (*network.nodes(data=True), *network.edges(data=True)):
        attributes.update({key: _xml_value(value) for key, value in attributes.items()})
    network = networkx.relabel_nodes(network, visible)
    # Parallel edges would otherwise share their ids with those of other pairs of nodes.
    numbered = networkx.MultiDiGraph()
    numbered.add_nodes_from(network.nodes(data=True))
    for number, (source, target, attributes) in enumerate(network.edges(data=True)):
        numbered.add_edge(source, target, key=f"p{number}", **attributes)
    body = "\n".join(networkx.generate_graphml(numbered))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{body}\n'


def _xml_value(value: Any) -> Any:
    if isinstance(value, Fraction):
        return float(value)
    return visible(value) if isinstance(value, str) else value


def dot_text(graph: EventGraph) -> str:
    """Graphviz DOT. Processes that span periods are dashed."""
    rows = [f"digraph {_dot_string(graph.network.name or 'network')} {{", "  node [shape=box];"]
    rows += [f"  e{n} [label={_dot_string(name)}];" for n, name in enumerate(graph.event_ids)]
    for process in range(graph.process_count):
        facts = graph.process_facts(process)
        label = f"{facts['name'] or facts['kind']} {minutes_text(facts['min'])}"
        style = ""
        if facts["tokens"]:
            label, style = f"{label}, {counted(facts['tokens'], 'token')}", ", style=dashed"
        ends = f"e{graph.source[process]} -> e{graph.target[process]}"
        rows.append(f"  {ends} [label={_dot_string(label)}{style}];")
    return "\n".join([*rows, "}", ""])


def _dot_string(text: str) -> str:
    # Graphviz expands backslash codes and HTML entities even inside quotes.
    escaped = visible(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{escaped}"'
