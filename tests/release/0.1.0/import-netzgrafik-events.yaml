# Read 2 lines, 3 stations and 4 runs in a period of 60 min from connection.json.
# The timetable needs 3 trains.
# Trains wait only for stated connections. --hold 3 adds changes of up to 3 min.
# No train waits for a connection: 1 transfer dropped.
maxrail: 1
name: connection
period: 60
stations:
  Ash: {x: 0, y: 0}
  Birch: {x: 200, y: 0}
  Cedar: {x: 400, y: 0}
events:
  IR1/Ash/dep/out: {time: 5, station: Ash, line: IR1}
  IR1/Birch/arr/out: {time: 25, kind: arrival, station: Birch, line: IR1}
  IR1/Birch/dep/back: {time: 35, station: Birch, line: IR1}
  IR1/Ash/arr/back: {time: 55, kind: arrival, station: Ash, line: IR1}
  IR2/Birch/dep/out: {time: 28, station: Birch, line: IR2}
  IR2/Cedar/arr/out: {time: 48, kind: arrival, station: Cedar, line: IR2}
  IR2/Cedar/dep/back: {time: 72, station: Cedar, line: IR2}
  IR2/Birch/arr/back: {time: 92, kind: arrival, station: Birch, line: IR2}
processes:
  - {from: IR1/Ash/dep/out, to: IR1/Birch/arr/out, min: 20, tokens: 0}
  - {from: IR1/Birch/arr/out, to: IR1/Birch/dep/back, min: 8, tokens: 0, kind: turn}
  - {from: IR1/Birch/dep/back, to: IR1/Ash/arr/back, min: 20, tokens: 0}
  - {from: IR1/Ash/arr/back, to: IR1/Ash/dep/out, min: 8, tokens: 1, kind: turn}
  - {from: IR2/Birch/dep/out, to: IR2/Cedar/arr/out, min: 20, tokens: 0}
  - {from: IR2/Cedar/arr/out, to: IR2/Cedar/dep/back, min: 8, tokens: 0, kind: turn}
  - {from: IR2/Cedar/dep/back, to: IR2/Birch/arr/back, min: 20, tokens: 0}
  - {from: IR2/Birch/arr/back, to: IR2/Birch/dep/out, min: 8, tokens: 2, kind: turn}
