maxrail: 1
name: Shuttle
period: 60
stations:
  A: {}
  B: {}
events:
  S/A/dep/out: {time: 0, station: A, line: S}
  S/B/arr/out: {time: 22, kind: arrival, station: B, line: S}
  S/B/dep/back: {time: 30, station: B, line: S}
  S/A/arr/back: {time: 52, kind: arrival, station: A, line: S}
processes:
  - {from: S/A/dep/out, to: S/B/arr/out, min: 20, tokens: 0}
  - {from: S/B/arr/out, to: S/B/dep/back, min: 5, tokens: 0, kind: turn}
  - {from: S/B/dep/back, to: S/A/arr/back, min: 20, tokens: 0}
  - {from: S/A/arr/back, to: S/A/dep/out, min: 5, tokens: 1, kind: turn}
