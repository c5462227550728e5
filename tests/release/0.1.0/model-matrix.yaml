maxrail: 1
name: "Two stations, from train counts"
events:
  inner/S1/dep/out: {}
  inner/S2/arr/out: {kind: arrival}
  inner/S2/dep/out: {}
  inner/S1/arr/out: {kind: arrival}
  west/S1/dep/out: {}
  west/S1/arr/out: {kind: arrival}
  east/S2/dep/out: {}
  east/S2/arr/out: {kind: arrival}
  inner/S1/arr/out(k-1): {kind: arrival}
  west/S1/arr/out(k-1): {kind: arrival}
  west/S1/arr/out(k-2): {kind: arrival}
processes:
  - {from: inner/S1/arr/out(k-1), to: inner/S1/dep/out, min: 0, tokens: 1}
  - {from: west/S1/arr/out(k-2), to: inner/S1/dep/out, min: 0, tokens: 1}
  - {from: inner/S1/arr/out(k-1), to: inner/S2/arr/out, min: 3, tokens: 1}
  - {from: west/S1/arr/out(k-2), to: inner/S2/arr/out, min: 3, tokens: 1}
  - {from: east/S2/arr/out, to: inner/S2/dep/out, min: 0, tokens: 1}
  - {from: inner/S1/arr/out(k-1), to: inner/S2/dep/out, min: 3, tokens: 1}
  - {from: west/S1/arr/out(k-2), to: inner/S2/dep/out, min: 3, tokens: 1}
  - {from: east/S2/arr/out, to: inner/S1/arr/out, min: 5, tokens: 1}
  - {from: inner/S1/arr/out(k-1), to: inner/S1/arr/out, min: 8, tokens: 1}
  - {from: west/S1/arr/out(k-2), to: inner/S1/arr/out, min: 8, tokens: 1}
  - {from: west/S1/arr/out, to: west/S1/dep/out, min: 0, tokens: 1}
  - {from: east/S2/arr/out, to: west/S1/dep/out, min: 5, tokens: 1}
  - {from: inner/S1/arr/out(k-1), to: west/S1/dep/out, min: 8, tokens: 1}
  - {from: west/S1/arr/out(k-2), to: west/S1/dep/out, min: 8, tokens: 1}
  - {from: west/S1/arr/out, to: west/S1/arr/out, min: 2, tokens: 1}
  - {from: east/S2/arr/out, to: west/S1/arr/out, min: 7, tokens: 1}
  - {from: inner/S1/arr/out(k-1), to: west/S1/arr/out, min: 10, tokens: 1}
  - {from: west/S1/arr/out(k-2), to: west/S1/arr/out, min: 10, tokens: 1}
  - {from: east/S2/arr/out, to: east/S2/dep/out, min: 0, tokens: 1}
  - {from: inner/S1/arr/out(k-1), to: east/S2/dep/out, min: 3, tokens: 1}
  - {from: west/S1/arr/out(k-2), to: east/S2/dep/out, min: 3, tokens: 1}
  - {from: east/S2/arr/out, to: east/S2/arr/out, min: 3, tokens: 1}
  - {from: inner/S1/arr/out(k-1), to: east/S2/arr/out, min: 6, tokens: 1}
  - {from: west/S1/arr/out(k-2), to: east/S2/arr/out, min: 6, tokens: 1}
  - {from: inner/S1/arr/out, to: inner/S1/arr/out(k-1), min: 0, tokens: 1}
  - {from: west/S1/arr/out, to: west/S1/arr/out(k-1), min: 0, tokens: 1}
  - {from: west/S1/arr/out(k-1), to: west/S1/arr/out(k-2), min: 0, tokens: 1}
