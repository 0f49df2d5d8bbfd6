"""Say what a text or a file looks like, when it has a form that is not read."""

from __future__ import annotations

import re

_AS_CSV = "Save its cells as CSV."
_AS_IMAGE = "Write its values in hex under the line 'v2.0 raw'."
_AS_NETLIST = "Synthesise it to BLIF, or write its table as CSV or PLA."
_BY_YOSYS = (
    "Let Yosys write its netlist: yosys -p 'synth -flatten -auto-top; write_blif design.blif' "
    "design.v"
)
_CIRCUITS = (
    (r"(?:^|\*\))[ \t]*+module\s++(?:\w++|\\\S++)\s*+(?:[(;]|#\s*+\()", "Verilog", _BY_YOSYS),
    (
        r"^[ \t]*+\.numvars[ \t]++[0-9]",
        "a reversible circuit in RevLib's .real format",
        "Read the PLA file that RevLib has for its function, or build it as a QuantumCircuit for "
        "from_circuit.",
    ),
    (
        r"(?i:^[ \t]*+begin (?:circuit|SLP)\b|^[ \t]*+[0-9]++ gates\s++[0-9]++ inputs\b)",
        "a straight-line program (SLP), as on NIST's list of circuits",
        "Rewrite it as a .bench file: a line INPUT(U0) or OUTPUT(S0) for each input and output, "
        "and S0 = AND(U0, U1) for the gate AND S0 U0 U1.",
    ),
    (
        r"^INORDER *+=",
        "a list of equations in the .eqn format",
        "Let ABC write its netlist: abc -c 'read design.eqn; write_blif design.blif'",
    ),
    (
        r'\A\s*+\{\s*+"creator": *+"Yosys|\A\s*+\(edif\b|^autoidx [0-9]++$',
        "a design in Yosys's JSON, EDIF or RTLIL",
        "Let Yosys write it with write_blif instead, after synth -flatten.",
    ),
)
"""Circuits whose signs are so plain that no reader is tried: it would only call them damaged."""

_TEXTS = (
    *_CIRCUITS,
    (r"\\begin\{(?:tabular|array|longtable)|&.*\\\\ *(?:\\hline)?$", "a LaTeX table", _AS_CSV),
    (r"(?i:<(?:table|tr|td)\b)", "an HTML table", _AS_CSV),
    (r"^\{\|", "a MediaWiki table", _AS_CSV),
    (r"\A\{\\rtf", "an RTF document", _AS_CSV),
    (r"\A\s*<[?\w]", "XML, such as a saved circuit", "Export its truth table as CSV."),
    (r"^ *OPENQASM\b", "an OpenQASM circuit", "Give the function that it computes."),
    (r"^ *(?:endmodule|endcase|assign)\b", "Verilog", _BY_YOSYS),
    (r"(?i:^ *(?:entity \w+ is|architecture \w+ of)\b)", "VHDL", _AS_NETLIST),
    (r"^:[0-9A-Fa-f]{10,}$", "Intel HEX", _AS_IMAGE),
    (r"^S[0-3][0-9A-F]{8,}$", "a Motorola S-record", _AS_IMAGE),
    (r"(?i:^ *(?:DEPTH|DATA_RADIX) *=)", "a MIF memory file", _AS_IMAGE),
    (r"^ *@[0-9A-Fa-f]+\b", "a $readmem file with addresses", _AS_IMAGE),
    (r"^ *(?:def \w+\(|lambda\b)", "Python code", "Pass the function itself to from_function."),
    (
        r"(?:^[ |]*+[^\W\d]\S{0,20}?(?:[ \t,;|:]++[0-9]\b){4,}+[ |]*+(?:\n[-|: ]++)?\n?){3}",
        "a table on its side, with a line for each variable",
        "Transpose it, so that each variable has a column.",
    ),
    (
        r"\A(?:\s*+(?:\w++(?:\([\w, ]*+\))? *+= *+)?[~!¬(]*+[^\W\d]\w*+'?\)*+ *+"
        r"(?:[&|^+*·∧∨⊕']|(?i:and|or|xor)\b)[^\n,;]*+)++\s*+\Z",
        "a Boolean expression",
        "Give it to from_expression, with & for AND and | for OR; if + is XOR in it, pass "
        'format="polynomial".',
    ),
)
_FILES = {
    b"aig2 ": "ABC's compact AIGER, which is not read. Let ABC write the usual form: "
    "abc -c 'read compact.aig; write_aiger -s usual.aig'",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file. Save it as xlsx or CSV",
    b"%PDF-": "a PDF document. Save its table as CSV",
    b"\x89PNG": "a picture. Write its table as CSV",
    b"\xff\xd8\xff": "a picture. Write its table as CSV",
    b"\x93NUMPY": "a NumPy file. Pass np.load(path) to from_truth_table",
    b"\x1f\x8b\x08": "compressed with gzip. Unpack it first",
    b"PAR1\x15": "a Parquet file. Pass pd.read_parquet(path) to from_truth_table",
}
_ZIPPED = {
    b"application/vnd.oasis.opendocument": "an OpenDocument file. Save it as xlsx or CSV",
    b"word/document.xml": "a Word document. Save its table as CSV",
}


def describe_text(text: str) -> str | None:
    """Return two sentences on a text that could not be read, if its form is a known one."""
    for sign, form, advice in _TEXTS:
        if re.search(sign, text[: 1 << 14], re.MULTILINE):
            return f"This looks like {form}, which is not read as a table. {advice}"
    return None


def check_no_other_circuit(text: str) -> None:
    """Refuse a circuit in a format that is not read, and say how to convert it."""
    for sign, form, advice in _CIRCUITS:
        if re.search(sign, text[: 1 << 16], re.MULTILINE):
            raise ValueError(f"This is {form}, which is not read. {advice}")


def check_readable(data: bytes) -> None:
    """Refuse a file that is binary and of a kind that is not read, and say what it is."""
    forms = [form for start, form in _FILES.items() if data.startswith(start)]
    if data.startswith(b"PK\x03\x04") and b"xl/workbook" not in data:
        forms += [form for part, form in _ZIPPED.items() if part in data]
    if forms:
        raise ValueError(f"This is {forms[0]}.")
