maxrail: 1
name: Seaton branch
period: 60
defaults: {dwell: 0.5, turn: 5, transfer: 3, clear: 1, supplement: 7%, headway: 3}
stations:
  WES: {name: Westhaven, x: -24, y: 0, platforms: 2}
  HUB: {name: Hubley, x: 0, y: 0, km: 0, platforms: 4}
  JCT: {name: Moor Jn, x: 8, y: 0, km: 4.1, junction: true}
  EAS: {name: Eastwick, x: 36, y: 0, platforms: 2}
  ALD: {name: Alder, x: 14, y: -6, km: 12.4, platforms: 2}
  BIR: {name: Birch, x: 20, y: -12, km: 19, platforms: 2}
  CED: {name: Cedar, x: 26, y: -18, km: 26.5, platforms: 2}
  SEA: {name: Seaton, x: 32, y: -24, km: 34, platforms: 2}
lines:
  IC:
    name: IC
    trains: 4
    every: 30
    stops:
      - {at: WES, dep: 8}  # Westhaven
      - {at: HUB, arr: 28, dep: 31}  # Hubley
      - {at: JCT, pass: 34}  # Moor Jn
      - {at: EAS, arr: 54}  # Eastwick
    return: symmetric
  RB:
    name: RB
    trains: 3
    every: 30
    stops:
      - {at: HUB, dep: 5}  # Hubley
      - {at: JCT, pass: 8}  # Moor Jn
      - {at: ALD, arr: 14, dep: 16}  # Alder
      - {at: BIR, arr: 22, dep: 23}  # Birch
      - {at: CED, arr: 29, dep: 31}  # Cedar
      - {at: SEA, arr: 38}  # Seaton
    return: symmetric
  RE:
    name: RE
    trains: 2
    stops:
      - {at: HUB, dep: 21}  # Hubley
      - {at: JCT, pass: 24}  # Moor Jn
      - {at: ALD, arr: 29, dep: 31}  # Alder
      - {at: BIR, arr: 36, dep: 38}  # Birch
      - {at: CED, pass: 43}  # Cedar
      - {at: SEA, arr: 49}  # Seaton
    return: symmetric
connections:
  - {at: HUB, from: IC, to: RB}
  - {at: HUB, from: RB, to: IC}
sections:
  - {between: [JCT, ALD], tracks: 1}
  - {between: [ALD, BIR], tracks: 1}
  - {between: [BIR, CED], tracks: 1}
  - {between: [CED, SEA], tracks: 1}
junctions:
  - {at: JCT, moves: [{from: ALD, to: HUB}, {from: HUB, to: EAS}], clear: 1.5}
