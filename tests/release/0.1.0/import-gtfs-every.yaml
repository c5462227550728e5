# Read 3 lines, 2 stations and 4 runs in a period of 60 min from feed2.
# The timetable needs 2 trains.
# 19 trips on Monday 2030-01-07, the feed's busiest day. The trips that start from 10:00 to 11:00
# repeat in the model. In the feed, 100% of departures around then recur after 60 min, and 100% of
# the day's are in the model.
# GTFS states no minima: a stop may be cut to nothing, and a run not at all. --supplement 5% gives
# runs slack.
# Assumed 4 turnarounds, first in, first out, of at least 3 min.
# Trains wait only for stated connections. --hold 3 adds changes of up to 3 min.
maxrail: 1
name: "Vale Rail, 2030-01-07"
period: 60
stations:
  Ash: {name: Ash, lat: 50, lon: 8}
  Birch: {name: Birch, lat: 50.1, lon: 8}
lines:
  R:
    name: R
    stops:
      - {at: Ash, dep: 10:00}  # Ash
      - {at: Birch, arr: 10:20}  # Birch
    return: none
  R-2:
    name: R
    every: 30
    stops:
      - {at: Birch, dep: 10:00}  # Birch
      - {at: Ash, arr: 10:20}  # Ash
    return: none
  R-3:
    name: R
    stops:
      - {at: Ash, dep: 10:30}  # Ash
      - {at: Birch, arr: 10:53}  # Birch
    return: none
connections:
  - {at: Birch, from: R, to: R-2, time: 3, kind: turn}
  - {at: Birch, from: R-3, to: R-2, time: 3, kind: turn}
processes:
  - {from: R-2/Ash/arr/out, to: R-3/Ash/dep/out, min: 3, tokens: 0, kind: turn}
  - {from: R-2/Ash/arr/out/2, to: R/Ash/dep/out, min: 3, tokens: 1, kind: turn}
