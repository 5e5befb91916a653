"""One small file for each reader, in the manner of the program that usually writes it."""

import gzip

import numpy as np
from scipy.sparse import csc_array

from tests.core.formats.helpers import mat, npy, xlsx

RING = np.array([[0, 0.5, 0], [0, 0, 2], [3, 0, 0]])
NAMES = np.array(["a", "b", "c"], dtype=object)

# Each is the ring a → b → c → a, or 1 → 2 → 3 → 1, with the weights 0.5, 2 and 3.
NAMED = {
    "graphml": """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="name" attr.type="string"/>
  <key id="d1" for="edge" attr.name="weight" attr.type="double"><default>2</default></key>
  <graph edgedefault="directed">
    <node id="n0"><data key="d0">a</data></node>
    <node id="n1"><data key="d0">b</data></node>
    <node id="n2"><data key="d0">c</data></node>
    <edge source="n0" target="n1"><data key="d1">0.5</data></edge>
    <edge source="n1" target="n2"/>
    <edge source="n2" target="n0"><data key="d1">3</data></edge>
  </graph>
</graphml>
""",
    "gexf": """<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph defaultedgetype="directed">
<attributes class="edge"><attribute id="0" title="Weight" type="float"/></attributes>
<nodes><node id="0" label="a"/><node id="1" label="b"/><node id="2" label="c"/></nodes>
<edges><edge source="0" target="1" weight="0.5"/><edge source="1" target="2" weight="2"/>
<edge source="2" target="0"><attvalues><attvalue for="0" value="3"/></attvalues></edge></edges>
</graph></gexf>
""",
    "gml": """Creator "someone"
graph [ directed 1
  node [ id 7 label "a" ] node [ id 8 label "b" graphics [ w 2.0 ] ] node [ id 9 label "c" ]
  edge [ source 7 target 8 value 0.5 ] edge [ source 8 target 9 value 2 ] edge [ source 9 target 7 value 3 ]
]
""",
    "net": '% ring\n*Vertices 3\n1 "a"\n2 b\n3 "c"\n*Arcs\n1 2 0.5\n2 3 2 c Blue\n3 1 3\n',
    "dot": """/* ring */ digraph "G" { rankdir=LR; node [shape=box]
  a -> b [weight=.5]; subgraph s { edge [weight=2]; b:n -> x }
  x [label=<<b>c</b>>]; x -> {"a"} [weight="3"] }
""",
    "json": """{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": [
{"source": 0, "target": 1, "value": 0.5}, {"source": 1, "target": 2, "value": 2},
{"source": 2, "target": 0, "value": 3}]}
""",
    "cyjs": """{"elements": {"nodes": [{"data": {"id": "61", "name": "a"}}, {"data": {"id": "62", "name": "b"}},
{"data": {"id": "63", "name": "c"}}], "edges": [{"data": {"source": "61", "target": "62", "weight": 0.5}},
{"data": {"source": "62", "target": "63", "weight": 2}}, {"data": {"source": "63", "target": "61", "weight": 3}}]}}
""",
    "m": "clear; % ring [1]\nnames = {'a', 'b', 'c'};\nx0 = [1; 2; 3]';\nA = [0 1/2 0; % a\n 0, 0, ...\n 2\n 3 0 0];\n",
    "tex": r"""\begin{tabular}{l|ccc} & $a$ & \textbf{b} & c \\ \hline
a & 0 & \frac{1}{2} & 0 \\ b & 0 & 0 & 2 \\ c & 3 & 0 & 0 \end{tabular}
""",
    "delays.dot": 'digraph { edge [latency="20 ms"] a -> b [weight=.5] b -> c [weight=2 latency=1] c -> a [weight=3] }',
    "delays.mat": mat(A=RING, delay=RING / 100, names=NAMES),
    "csv.gz": gzip.compress(b"from,to,weight\na,b,0.5\nb,c,2\nc,a,3\n", mtime=0),
    "mat": mat(A=RING, names=NAMES, n=3),
    "sparse.mat": mat(Problem={"A": csc_array(RING), "labels": np.array(["a", "b", "c"])}),
    "packed.mat": mat(A=RING, names=NAMES, compressed=True),
    "xlsx": xlsx(Links=[["Ring"], [], ["From", "To", "Weight"], ["a", "b", 0.5], ["b", "c", 2], ["c", "a", 3]]),
    "matrix.xlsx": xlsx(A=[[None, "a", "b", "c"], ["a", None, 0.5], ["b", 0, 0, 2], ["c", 3]]),
}
NUMBERED = {
    "mtx": "%%MatrixMarket matrix coordinate real general\n% ring\n3 3 3\n1 2 0.5\n2 3 2\n3 1 3\n",
    "array.mtx": "%%MatrixMarket matrix array real general\n3 3\n0\n0\n3\n0.5\n0\n0\n0\n2\n0\n",
    "matrix.net": "*Network ring\n*Vertices 3\n*Matrix\n0 0.5 0\n0 0 2\n3 0 0\n",
    "npy": npy(RING),
    "columns.npy": npy(np.asfortranarray(RING).astype(">f4")),
    "list.npy": npy(np.array([[1, 2, 0.5], [2, 3, 2], [3, 1, 1], [3, 1, 2]])),
    "py": "import numpy as np\nA = np.array([[0, .5, 0],  # 1\n  [0, 0, 2],\n  [3, 0, 0]], dtype=float)\n",
    "printed.py": "[[0.  0.5 0. ]\n [0.  0.\n  2. ]\n [3.  0.  0. ]]\n",
    "printed.m": ">> A\nA =\n\n 1.0e+01 *\n\n Columns 1 through 2\n\n0 0.05\n0 0\n0.3 0\n\n Column 3\n\n0\n0.2\n0\n",
    "printed.sparse.m": ">> A\n\nA =\n\n  3×3 sparse double matrix (3 nonzeros)\n\n (3,1) 3\n (1,2) 0.5000\n (2,3) 2\n",
    "mat2str.m": ">> mat2str(A)\n\nans =\n\n    '[0 0.5 0;0 0 2;3 0 0]'\n",
    "sparse.m": "A = sparse([1 2 3], [2 3 1], [0.5 2 3], 3, 3);\n",
    "sparse.py": "A = np.zeros((3, 3))\nA[[0, 1, 2], [1, 2, 0]] = [0.5, 2, 3]\n",
    "line.m": "0 0.5 0; 0 0 2; 3 0 0",
    "transposed.m": "[0 0 3; 0.5 0 0; 0 2 0]'",
    "bmatrix.tex": r"$$A = \begin{bmatrix} 0 & 5\times10^{-1} & 0 \\ 0 & 0 & 2 \\[2pt] 3 & 0 & 0 \\ \end{bmatrix}$$",
}
SAMPLES = {name: data if isinstance(data, bytes) else data.encode() for name, data in (NAMED | NUMBERED).items()}
