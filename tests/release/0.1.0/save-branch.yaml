maxrail: 1
name: Seaton branch 2027
period: 60
defaults: {dwell: 0.5, turn: 5, transfer: 3, clear: 1, supplement: 7%, headway: 3}
stations:
  WES: Westhaven
  HUB: Hubley
  JCT: {name: Moor Jn, junction: true}
  EAS: Eastwick
  ALD: Alder
  BIR: Birch
  CED: Cedar
  SEA: Seaton
lines:
  IC:
    every: 30
    stops:
      - {at: WES, dep: 8}  # Westhaven
      - {at: HUB, arr: 28, dep: 32}  # Hubley
      - {at: JCT, dep: 35, pass: true}  # Moor Jn
      - {at: EAS, arr: 55}  # Eastwick
    return: {dep: 5}
  RB:
    trains: 3
    every: 30
    stops:
      - {at: HUB, dep: 5}  # Hubley
      - {at: JCT, dep: 8, pass: true}  # Moor Jn
      - {at: ALD, arr: 14, dep: 16}  # Alder
      - {at: BIR, arr: 22, dep: 23}  # Birch
      - {at: CED, arr: 29, dep: 31}  # Cedar
      - {at: SEA, arr: 38}  # Seaton
    return: {dep: 22}
  RE:
    every: 60
    stops:
      - {at: HUB, dep: 21}  # Hubley
      - {at: JCT, dep: 24, pass: true}  # Moor Jn
      - {at: ALD, arr: 29, dep: 31}  # Alder
      - {at: BIR, arr: 36, dep: 38}  # Birch
      - {at: CED, dep: 43, pass: true}  # Cedar
      - {at: SEA, arr: 49}  # Seaton
    return: {dep: 11}
connections:
  - {at: HUB, from: IC, to: RB}
  - {at: HUB, from: RB, to: IC}
sections:
  - {between: [WES, HUB]}
  - {between: [HUB, JCT]}
  - {between: [JCT, EAS]}
  - {between: [JCT, ALD], tracks: 1}
  - {between: [ALD, BIR], tracks: 1}
  - {between: [BIR, CED], tracks: 1}
  - {between: [CED, SEA], tracks: 1}
