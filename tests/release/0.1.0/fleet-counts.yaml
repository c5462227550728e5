# With a fleet of 5 trains.
maxrail: 1
name: "Two stations, from train counts"
lines:
  inner:
    trains: 3
    stops: [S1, S2, S1]
    run: [3, 5]
  west:
    trains: 1
    stops: [S1, S1]
    run: [2]
  east:
    trains: 1
    stops: [S2, S2]
    run: [3]
connections:
  - {at: S1}
  - {at: S2}
