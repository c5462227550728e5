# Read 1 line, 2 stations and 2 runs in a period of 60 min from lintim.
# The timetable needs 1 train, 1 of them on chains of trips that never come back to their start.
# Trains wait for 1 of the 1 possible transfer: those of up to 20 min.
# Left out 1 'sync' activity: rules of design, not of operation.
maxrail: 1
name: Tiny
period: 60
stations:
  1: {}
  2: {}
events:
  1: {time: 50, station: 1, line: 5}
  2: {time: 10, kind: arrival, station: 2, line: 5}
  3: {time: 15, station: 2, line: 5}
  4: {time: 35, kind: arrival, station: 1, line: 5}
processes:
  - {from: 1, to: 2, min: 18, tokens: 1}
  - {from: 2, to: 3, min: 4, tokens: 0, kind: turn}
  - {from: 3, to: 4, min: 20, tokens: 0}
  - {from: 4, to: 1, min: 2, tokens: 0, kind: transfer}
  - {from: 1, to: 3, min: 3, tokens: 1, kind: headway}
  - {from: 3, to: 1, min: 3, tokens: 0, kind: headway}
