# Read 4 lines, 4 stations and 8 runs in a period of 60 min from portions.
# The timetable needs 2 trains.
# 20 trips on Monday 2030-01-07. 100% of them run exactly as in the model.
maxrail: 1
name: "Vale Rail, 2030-01-07"
period: 60
defaults: {headway: 3}
assumed:
  - "Runs have no slack, so a late train never gains time on the way. --supplement 5% gives them some."
  - A stop may be cut to nothing.
  - "The trips that start from 10:00 to 11:00 on Monday 2030-01-07 repeat all day."
  - "Assumed 4 turnarounds, first in, first out, of at least 5 min."
  - "Trips at the same times from one origin or to one terminus are portions of one train: P at 10:00 with Q at 10:00 from Ash to Birch, and P at 10:30 with Q at 10:30 from Birch to Ash."
  - Trains wait only for stated connections. --hold 3 on the source adds short changes.
  - Assumed a headway of 3 min between neighbouring stops.
stations:
  Ash: {name: Ash, lat: 50, lon: 8}
  Birch: {name: Birch, lat: 50.1, lon: 8}
  Cedar: {name: Cedar, lat: 50.2, lon: 8}
  Dale: {name: Dale, lat: 50.3, lon: 8}
lines:
  P:
    name: P
    stops:
      - {at: Ash, dep: 10:00}  # Ash
      - {at: Birch, arr: 10:10, dep: 10:12}  # Birch
      - {at: Cedar, arr: 10:22}  # Cedar
    return: none
  P-2:
    name: P
    stops:
      - {at: Cedar, dep: 10:30}  # Cedar
      - {at: Birch, arr: 10:40, dep: 10:42}  # Birch
      - {at: Ash, arr: 10:52}  # Ash
    return: none
  Q:
    name: Q
    stops:
      - {at: Ash, dep: 10:00}  # Ash
      - {at: Birch, arr: 10:10, dep: 10:15}  # Birch
      - {at: Dale, arr: 10:22}  # Dale
    return: none
  Q-2:
    name: Q
    stops:
      - {at: Dale, dep: 10:30}  # Dale
      - {at: Birch, arr: 10:37, dep: 10:42}  # Birch
      - {at: Ash, arr: 10:52}  # Ash
    return: none
connections:
  - {at: Cedar, from: P, to: P-2, time: 5, kind: turn}
  - {at: Ash, from: P-2, to: P, time: 5, kind: turn}
  - {at: Dale, from: Q, to: Q-2, time: 5, kind: turn}
  - {at: Ash, from: Q-2, to: Q, time: 5, kind: turn}
couplings:
  - {lines: [P, Q], between: [Ash, Birch]}
  - {lines: [P-2, Q-2], between: [Birch, Ash]}
