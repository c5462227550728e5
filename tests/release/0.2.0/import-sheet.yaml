# Read 2 lines, 5 stations and 8 runs in a period of 60 min from valley.csv.
# The timetable needs 2 trains.
# 6 trips. 100% of them run exactly as in the model.
# valley.csv has 6 trains at 5 stations, read as stations-down: stations in A2:A9, trains in C1:E1,
# times in C2:E9; stations in A12:A19, trains in C11:E11, times in C12:E19.
maxrail: 1
name: valley
period: 60
assumed:
  - "Runs have no slack, so a late train never gains time on the way. --supplement 5% gives them some."
  - A stop may be cut to nothing.
  - "The trips that start from 8:00 to 9:00 repeat all day."
  - "Assumed 2 turnarounds, first in, first out, of at least 5 min."
  - Trains wait only for stated connections. --hold 3 on the source adds short changes.
stations:
  Wendmouth: {}
  Ferry Cross: {}
  Millbeck: {}
  Oakley: {}
  Wendhead: {}
lines:
  Local:
    name: Local
    stops:
      - {at: Wendmouth, dep: 8:05}
      - {at: Ferry Cross, arr: 8:14, dep: 8:15}
      - {at: Millbeck, arr: 8:22, dep: 8:23}
      - {at: Oakley, arr: 8:30, dep: 8:31}
      - {at: Wendhead, arr: 8:39}
    return: none
  Local-2:
    name: Local
    stops:
      - {at: Wendhead, dep: 8:23}
      - {at: Oakley, arr: 8:31, dep: 8:32}
      - {at: Millbeck, arr: 8:39, dep: 8:40}
      - {at: Ferry Cross, arr: 8:47, dep: 8:48}
      - {at: Wendmouth, arr: 8:57}
    return: none
connections:
  - {at: Wendhead, from: Local, to: Local-2, time: 5, kind: turn}
  - {at: Wendmouth, from: Local-2, to: Local, time: 5, kind: turn}
