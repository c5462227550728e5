maxrail: 1
period: 60
defaults: {dwell: 1, turn: 6, headway: 3}
lines:
  "N":
    stops:
      - {at: City, dep: 8:05}
      - {at: Fork, arr: 8:25, dep: 8:28}
      - {at: North, arr: 8:48}
    return:
      - {at: North, dep: 9:10}
      - {at: Fork, arr: 9:30, dep: 9:35}
      - {at: City, arr: 9:55}
  S:
    stops:
      - {at: City, dep: 8:05}
      - {at: Fork, arr: 8:25, dep: 8:31}
      - {at: South, arr: 8:46}
    return:
      - {at: South, dep: 9:12}
      - {at: Fork, arr: 9:27, dep: 9:35}
      - {at: City, arr: 9:55}
couplings:
  - {lines: ["N", S], between: [City, Fork], join: 4, split: 2}
