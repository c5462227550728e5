# An invented railway. A single-track branch with three loops leaves the main line at a flat
# junction, and ends at a terminus with two platforms.
maxrail: 1
name: Seaton branch
period: 60

defaults:
  supplement: 7%  # a scheduled run is this much longer than the fastest possible
  dwell: 30s      # the shortest stop
  turn: 5         # the shortest turnaround
  transfer: 3     # the shortest change between trains
  headway: 3      # between trains that follow one another
  clear: 1        # from one train leaving a single track or a platform to the next entering

stations:
  WES: {name: Westhaven, platforms: 2, x: -24, y: 0}
  HUB: {name: Hubley, platforms: 4, km: 0, x: 0, y: 0}
  JCT: {name: Moor Jn, junction: true, km: 4.1, x: 8, y: 0}
  EAS: {name: Eastwick, platforms: 2, x: 36, y: 0}
  ALD: {name: Alder, platforms: 2, km: 12.4, x: 14, y: -6}
  BIR: {name: Birch, platforms: 2, km: 19, x: 20, y: -12}
  CED: {name: Cedar, platforms: 2, km: 26.5, x: 26, y: -18}
  SEA: {name: Seaton, platforms: 2, km: 34, x: 32, y: -24}

lines:
  IC:
    name: IC
    every: 30
    trains: 4
    stops:
      - {at: WES, dep: 08}
      - {at: HUB, arr: 28, dep: 31}
      - {at: JCT, pass: 34}
      - {at: EAS, arr: 54}
    return: symmetric  # the way back mirrors these times about minute 0
  RB:
    name: RB
    every: 30
    trains: 3
    stops:
      - {at: HUB, dep: 05}
      - {at: JCT, pass: 08}
      - {at: ALD, arr: 14, dep: 16}
      - {at: BIR, arr: 22, dep: 23}
      - {at: CED, arr: 29, dep: 31}
      - {at: SEA, arr: 38}
    return: symmetric
  RE:
    name: RE
    trains: 2
    stops:
      - {at: HUB, dep: 21}
      - {at: JCT, pass: 24}
      - {at: ALD, arr: 29, dep: 31}
      - {at: BIR, arr: 36, dep: 38}
      - {at: CED, pass: 43}
      - {at: SEA, arr: 49}
    return: symmetric

sections:
  - {between: [JCT, ALD, BIR, CED, SEA], tracks: 1}

junctions:
  # Trains from the branch cross the path of those to Eastwick.
  - {at: JCT, moves: [{from: ALD, to: HUB}, {from: HUB, to: EAS}], clear: 90s}

connections:
  - {at: HUB, from: IC, to: RB}
  - {at: HUB, from: RB, to: IC}
