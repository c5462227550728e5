# With a fleet of 6 trains.
maxrail: 1
name: "Helsinki–Turku, 2014"
period: 60
stations:
  HKI: {name: Helsinki, lat: 60.17, lon: 24.94}
  KR: {name: Karjaa, lat: 60.07, lon: 23.66}
  SLO: {name: Salo, lat: 60.39, lon: 23.12}
  TKU: {name: Turku, lat: 60.45, lon: 22.25}
lines:
  IC:
    trains: 6
    stops:
      - {at: HKI, dep: 8:02}  # Helsinki
      - {at: KR, run: 54.9, dep: 9:03}  # Karjaa
      - {at: SLO, run: 24.3, dep: 9:30}  # Salo
      - {at: TKU, run: 27, arr: 10:00, turn: 54}  # Turku
    return:
      - {at: TKU, dep: 11:00}  # Turku
      - {at: SLO, run: 27, dep: 11:30}  # Salo
      - {at: KR, run: 25.2, dep: 11:58}  # Karjaa
      - {at: HKI, run: 54, arr: 12:58, turn: 4}  # Helsinki
sections:
  - {between: [KR, SLO], tracks: 1}
  - {between: [SLO, TKU], tracks: 1}
