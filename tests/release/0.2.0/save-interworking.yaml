maxrail: 1
name: S1 turns into S2
period: 60
defaults: {dwell: 1, turn: 5}
lines:
  S1:
    every: 30
    stops:
      - {at: Aston, dep: 2}
      - {at: Hub, arr: 24}
    return: {dep: 6}
  S2:
    every: 30
    stops:
      - {at: Hub, dep: 0}
      - {at: Bray, arr: 12}
    return: {dep: 18}
connections:
  - {at: Hub, from: S1, to: S2, kind: turn}
  - {at: Hub, from: S2, to: S1, kind: turn}
