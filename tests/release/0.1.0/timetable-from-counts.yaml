# This timetable repeats every 4 min, which is as fast as these trains can go. It has no time to
# spare.
maxrail: 1
name: "Two stations, from train counts"
period: 4
lines:
  inner:
    trains: 2
    stops:
      - {at: S1, dep: 0:00}
      - {at: S2, run: 3, arr: 0:03, dep: 0:03}
      - {at: S1, run: 5, arr: 0:08}
  west:
    trains: 1
    stops:
      - {at: S1, dep: 0:08}
      - {at: S1, run: 2, arr: 0:10}
  east:
    trains: 1
    stops:
      - {at: S2, dep: 0:03}
      - {at: S2, run: 3, arr: 0:06}
connections:
  - {at: S1}
  - {at: S2}
