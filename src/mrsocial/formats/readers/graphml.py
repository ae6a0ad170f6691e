"""GraphML, streamed through expat. Nodes of nested graphs are people like any other."""

from collections.abc import Iterable
from typing import NoReturn
from xml.parsers import expat

from mrsocial.errors import InputError
from mrsocial.formats.options import ReadOptions
from mrsocial.formats.readers.labelled import DEEPEST_NESTING, LabelledGraph
from mrsocial.formats.readers.pairs import Pairs
from mrsocial.kernels.text.tokenise import LONGEST_NAME

# The attributes that we read, each in order of preference. yEd has an element for its labels.
_LABELS = ("label", "name", "NodeLabel")
_WEIGHTS = ("weight", "value")


def read_graphml(blocks: Iterable[bytes], name: str, options: ReadOptions) -> Pairs:
    reader = _Reader(name, options)
    try:
        for block in blocks:
            reader.parser.Parse(block)
        reader.parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise InputError(f"the XML is broken: {expat.ErrorString(error.code)}", name, error.lineno) from None
    if not reader.graphs:
        raise InputError("the XML holds no GraphML <graph>", name)
    return reader.graph.pairs()


class _Element:
    def __init__(self, tag: str, attributes: dict[str, str], line: int) -> None:
        self.tag, self.attributes, self.line = tag, attributes, line
        self.text = ""
        self.data: dict[str, str] = {}


class _Reader:
    def __init__(self, name: str, options: ReadOptions) -> None:
        self.graph, self.graphs = LabelledGraph(name, options), 0
        self._name = name
        self._open: list[_Element] = []
        self._keys: dict[str | None, str] = {}
        self._edge_defaults: dict[str, str] = {}
        self.parser = expat.ParserCreate("utf-8")  # whatever it declares, it has been decoded
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text
        self.parser.EntityDeclHandler = lambda *_: self._refuse("XML that declares entities is refused")
        self.parser.SkippedEntityHandler = lambda *_: self._refuse("an entity is not defined")

    def _refuse(self, cause: str) -> NoReturn:
        raise InputError(cause, self._name, self.parser.CurrentLineNumber)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self.graphs += tag == "graph" and len(self._open) == 1
        if len(self._open) >= DEEPEST_NESTING:
            self._refuse(f"elements are nested deeper than the limit of {DEEPEST_NESTING}")
        if tag == "hyperedge" or self.graphs > 1:
            self._refuse("the file holds hyperedges, or more than one graph")
        if tag == "key":
            self._keys[attributes.get("id")] = attributes.get("attr.name", attributes.get("id", "")).lower()
        self._open.append(_Element(tag, attributes, self.parser.CurrentLineNumber))

    def _text(self, text: str) -> None:
        element = self._open[-1]
        if element.tag in ("data", "default", "NodeLabel") and len(element.text) <= LONGEST_NAME:
            element.text += text

    def _end(self, _: str) -> None:
        element = self._open.pop()
        parent = self._open[-1] if self._open else element
        attributes = element.attributes
        if element.tag == "data":
            parent.data[self._keys.get(attributes.get("key"), attributes.get("key", ""))] = element.text
        elif element.tag == "default" and parent.tag == "key" and parent.attributes.get("for") != "node":
            self._edge_defaults[self._keys[parent.attributes.get("id")]] = element.text
        elif element.tag == "NodeLabel":
            for node in [outer for outer in self._open if outer.tag == "node"][-1:]:
                node.data.setdefault("NodeLabel", element.text)
        elif element.tag == "node" and parent.tag == "graph":
            self.graph.add_node(attributes.get("id"), _first(element.data, _LABELS), element.line)
        elif element.tag == "edge" and parent.tag == "graph":
            by_default = parent.attributes.get("edgedefault") == "directed"
            directed = attributes["directed"] in ("true", "1") if "directed" in attributes else by_default
            weight = _first(self._edge_defaults | element.data, _WEIGHTS)
            self.graph.add_edge(
                attributes.get("source"), attributes.get("target"), weight, directed, element.line
            )


def _first(data: dict[str, str], keys: tuple[str, ...]) -> str | None:
    return next((data[key] for key in keys if key in data), None)
