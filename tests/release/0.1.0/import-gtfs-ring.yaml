# Read 1 line, 3 stations and 3 runs in a period of 60 min from ring.
# The timetable needs 2 trains.
# 5 trips on Monday 2030-01-07, the feed's busiest day. The trips that start from 10:00 to 11:00
# repeat in the model. In the feed, 100% of departures around then recur after 60 min, and 100% of
# the day's are in the model.
# GTFS states no minima: a stop may be cut to nothing, and a run not at all. --supplement 5% gives
# runs slack.
# Trains wait only for stated connections. --hold 3 adds changes of up to 3 min.
maxrail: 1
name: "Vale Rail, 2030-01-07"
period: 60
stations:
  Ash: {name: Ash, lat: 50, lon: 8}
  Birch: {name: Birch, lat: 50.1, lon: 8}
  Cedar: {name: Cedar, lat: 50.2, lon: 8}
lines:
  O:
    name: O
    trains: 2
    turn: 5
    stops:
      - {at: Ash, dep: 10:00}  # Ash
      - {at: Birch, arr: 10:19, dep: 10:20}  # Birch
      - {at: Cedar, arr: 10:39, dep: 10:40}  # Cedar
      - {at: Ash, arr: 10:58}  # Ash
    return: none
