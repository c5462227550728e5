# Read 4 lines, 3 stations and 4 runs in a period of 60 min from feed.
# The timetable needs 2 trains.
# 32 trips on Monday 2024-05-06, the feed's busiest day. The trips that start from 10:00 to 11:00
# repeat in the model. In the feed, 100% of departures around then recur after 60 min, and 100% of
# the day's are in the model.
# GTFS states no minima: a stop may be cut to nothing, and a run not at all. --supplement 5% gives
# runs slack.
# Assumed 4 turnarounds, first in, first out, of at least 5 min.
# Trains also wait for 0 changes of up to 5 min.
# Assumed a headway of 3 min between neighbouring stops.
maxrail: 1
name: "Toy Rail, 2024-05-06"
period: 60
defaults: {headway: 3}
stations:
  Ash: {name: Ash, lat: 47, lon: 8}
  Birch: {name: Birch, lat: 47, lon: 8}
  Cedar: {name: Cedar, lat: 47, lon: 8}
lines:
  F:
    name: F
    stops:
      - {at: Ash, dep: 10:00}  # Ash
      - {at: Birch, arr: 10:12}  # Birch
    return: none
  F-2:
    name: F
    stops:
      - {at: Birch, dep: 10:30}  # Birch
      - {at: Ash, arr: 10:42}  # Ash
    return: none
  R:
    name: R
    stops:
      - {at: Birch, dep: 10:14}  # Birch
      - {at: Cedar, arr: 10:30}  # Cedar
    return: none
  R-2:
    name: R
    stops:
      - {at: Cedar, dep: 10:40}  # Cedar
      - {at: Birch, arr: 10:56}  # Birch
    return: none
connections:
  - {at: Birch, from: F, to: F-2, time: 5, kind: turn}
  - {at: Ash, from: F-2, to: F, time: 5, kind: turn}
  - {at: Cedar, from: R, to: R-2, time: 5, kind: turn}
  - {at: Birch, from: R-2, to: R, time: 5, kind: turn}
