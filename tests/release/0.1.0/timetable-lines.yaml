# This timetable repeats every 56 min, and every departure has 1 min to spare.
maxrail: 1
name: "Helsinki–Turku, 2014"
period: 56
stations:
  HKI: {name: Helsinki, lat: 60.17, lon: 24.94}
  KR: {name: Karjaa, lat: 60.07, lon: 23.66}
  SLO: {name: Salo, lat: 60.39, lon: 23.12}
  TKU: {name: Turku, lat: 60.45, lon: 22.25}
lines:
  IC:
    trains: 5
    stops:
      - {at: HKI, dep: 0:00}  # Helsinki
      - {at: KR, run: 54.9, arr: 0:54:54, dep: 0:55:54}  # Karjaa
      - {at: SLO, run: 24.3, arr: 1:20:12, dep: 1:21:12}  # Salo
      - {at: TKU, run: 27, arr: 1:48:12, turn: 54}  # Turku
    return:
      - {at: TKU, dep: 2:45:12}  # Turku
      - {at: SLO, run: 27, arr: 3:12:12, dep: 3:13:12}  # Salo
      - {at: KR, run: 25.2, arr: 3:38:24, dep: 3:39:24}  # Karjaa
      - {at: HKI, run: 54, arr: 4:33:24, turn: 4}  # Helsinki
sections:
  - {between: [KR, SLO], tracks: 1}
  - {between: [SLO, TKU], tracks: 1}
