# Read 2 lines, 3 stations and 4 runs in a period of 60 min from connection.json.
# The timetable needs 3 trains.
# Trains wait only for stated connections. --hold 3 adds changes of up to 3 min.
# Assumed a headway of 2 min between neighbouring stops.
maxrail: 1
name: connection
period: 60
defaults: {supplement: 5%, headway: 2}
stations:
  Ash: {x: 0, y: 0}
  Birch: {x: 200, y: 0}
  Cedar: {x: 400, y: 0}
lines:
  IR1:
    name: IR 1
    trains: 1
    turn: 8
    stops:
      - {at: Ash, dep: 0:05}
      - {at: Birch, arr: 0:25}
    return:
      - {at: Birch, dep: 0:35}
      - {at: Ash, arr: 0:55}
  IR2:
    name: IR 2
    trains: 2
    turn: 8
    stops:
      - {at: Birch, dep: 0:28}
      - {at: Cedar, arr: 0:48}
    return:
      - {at: Cedar, dep: 1:12}
      - {at: Birch, arr: 1:32}
connections:
  - {at: Birch, from: IR1, to: IR2, time: 3}
