# Illustrative only: the geography is Dutch, but the lines, times and connections
# are made up. This is not a timetable that any railway runs.
#
# Each line shows one train, and repeats every half hour.
maxrail: 1
name: Intercity network on Dutch geography (illustrative)
period: 30

defaults:
  supplement: 5%  # a scheduled run is this much longer than the fastest possible
  dwell: 1        # the shortest stop
  turn: 6         # the shortest turnaround at a terminus
  transfer: 3     # the shortest change between trains
  headway: 3      # between trains that follow one another

stations:
  AMR: {name: Alkmaar, lat: 52.64, lon: 4.74}
  ALM: {name: Almere, lat: 52.37, lon: 5.22}
  APN: {name: Alphen, lat: 52.12, lon: 4.66}
  AMF: {name: Amersfoort, lat: 52.15, lon: 5.37}
  AMS: {name: Amsterdam, lat: 52.38, lon: 4.90}
  AH: {name: Arnhem, lat: 51.98, lon: 5.90}
  BD: {name: Breda, lat: 51.60, lon: 4.78}
  HT: {name: Den Bosch, lat: 51.69, lon: 5.29}
  GV: {name: Den Haag, lat: 52.08, lon: 4.32}
  HDR: {name: Den Helder, lat: 52.96, lon: 4.76}
  DV: {name: Deventer, lat: 52.26, lon: 6.16}
  DDR: {name: Dordrecht, lat: 51.81, lon: 4.67}
  EHV: {name: Eindhoven, lat: 51.44, lon: 5.48}
  ES: {name: Enschede, lat: 52.22, lon: 6.89}
  GD: {name: Gouda, lat: 52.02, lon: 4.70}
  GN: {name: Groningen, lat: 53.21, lon: 6.56}
  HLM: {name: Haarlem, lat: 52.39, lon: 4.64}
  HVS: {name: Hilversum, lat: 52.23, lon: 5.18}
  LW: {name: Leeuwarden, lat: 53.20, lon: 5.79}
  LEDN: {name: Leiden, lat: 52.17, lon: 4.48}
  MT: {name: Maastricht, lat: 50.85, lon: 5.71}
  NM: {name: Nijmegen, lat: 51.84, lon: 5.85}
  RM: {name: Roermond, lat: 51.19, lon: 5.99}
  RSD: {name: Roosendaal, lat: 51.54, lon: 4.46}
  RTD: {name: Rotterdam, lat: 51.92, lon: 4.47}
  SHL: {name: Schiphol, lat: 52.31, lon: 4.76}
  TB: {name: Tilburg, lat: 51.56, lon: 5.08}
  UT: {name: Utrecht, lat: 52.09, lon: 5.11}
  VL: {name: Venlo, lat: 51.36, lon: 6.17}
  VS: {name: Vlissingen, lat: 51.44, lon: 3.60}
  ZL: {name: Zwolle, lat: 52.50, lon: 6.09}

lines:  # each comes back the way it went, leaving at the time under 'return'
  1:  # Amsterdam - Maastricht
    trains: 11
    stops:
      - {at: AMS, dep: 6:13}
      - {at: UT, arr: 6:39, dep: 6:42}
      - {at: HT, arr: 7:10, dep: 7:11}
      - {at: EHV, arr: 7:30, dep: 7:31}
      - {at: RM, arr: 8:01, dep: 8:02}
      - {at: MT, arr: 8:33}
    return: {dep: 8:57}
  2:  # Den Haag - Venlo
    trains: 10
    stops:
      - {at: GV, dep: 6:24}
      - {at: RTD, arr: 6:46, dep: 6:47}
      - {at: DDR, arr: 7:01, dep: 7:02}
      - {at: BD, arr: 7:19, dep: 7:20}
      - {at: TB, arr: 7:33, dep: 7:34}
      - {at: EHV, arr: 7:56, dep: 7:57}
      - {at: VL, arr: 8:35}
    return: {dep: 8:55}
  3:  # Den Helder - Nijmegen
    trains: 11
    stops:
      - {at: HDR, dep: 6:06}
      - {at: AMR, arr: 6:42, dep: 6:43}
      - {at: AMS, arr: 7:17, dep: 7:21}
      - {at: UT, arr: 7:47, dep: 7:48}
      - {at: AH, arr: 8:22, dep: 8:23}
      - {at: NM, arr: 8:36}
    return: {dep: 8:54}
  4:  # Den Haag - Enschede
    trains: 11
    stops:
      - {at: GV, dep: 6:11}
      - {at: GD, arr: 6:29, dep: 6:30}
      - {at: UT, arr: 6:49, dep: 6:53}
      - {at: AMF, arr: 7:07, dep: 7:09}
      - {at: DV, arr: 7:45, dep: 7:49}
      - {at: ES, arr: 8:33}
    return: {dep: 8:57}
  5:  # Rotterdam - Groningen
    trains: 11
    stops:
      - {at: RTD, dep: 6:04}
      - {at: GD, arr: 6:22, dep: 6:26}
      - {at: UT, arr: 6:45, dep: 6:47}
      - {at: AMF, arr: 7:01, dep: 7:05}
      - {at: ZL, arr: 7:40, dep: 7:41}
      - {at: GN, arr: 8:38}
    return: {dep: 8:52}
  6:  # Zwolle - Leeuwarden
    trains: 5
    stops:
      - {at: ZL, dep: 6:13}
      - {at: LW, arr: 7:09}
    return: {dep: 7:21}
  7:  # Zwolle - Roosendaal
    trains: 12
    stops:
      - {at: ZL, dep: 6:23}
      - {at: DV, arr: 6:46, dep: 6:50}
      - {at: AH, arr: 7:23, dep: 7:27}
      - {at: NM, arr: 7:40, dep: 7:44}
      - {at: HT, arr: 8:12, dep: 8:15}
      - {at: TB, arr: 8:30, dep: 8:33}
      - {at: BD, arr: 8:46, dep: 8:50}
      - {at: RSD, arr: 9:08}
    return: {dep: 9:22}
  8:  # Den Haag - Zwolle
    trains: 8
    stops:
      - {at: GV, dep: 6:27}
      - {at: LEDN, arr: 6:39, dep: 6:40}
      - {at: SHL, arr: 6:56, dep: 6:57}
      - {at: ALM, arr: 7:23, dep: 7:26}
      - {at: ZL, arr: 8:08}
    return: {dep: 8:22}
  9:  # Amsterdam - Amersfoort
    trains: 4
    stops:
      - {at: AMS, dep: 6:29}
      - {at: HVS, arr: 6:50, dep: 6:53}
      - {at: AMF, arr: 7:06}
    return: {dep: 7:24}
  10:  # Amsterdam - Vlissingen
    trains: 12
    stops:
      - {at: AMS, dep: 6:20}
      - {at: HLM, arr: 6:35, dep: 6:36}
      - {at: LEDN, arr: 6:55, dep: 6:56}
      - {at: GV, arr: 7:08, dep: 7:09}
      - {at: RTD, arr: 7:31, dep: 7:32}
      - {at: DDR, arr: 7:46, dep: 7:47}
      - {at: RSD, arr: 8:10, dep: 8:11}
      - {at: VS, arr: 9:05}
    return: {dep: 9:25}
  11:  # Leiden - Utrecht
    trains: 4
    stops:
      - {at: LEDN, dep: 6:28}
      - {at: APN, arr: 6:40, dep: 6:42}
      - {at: UT, arr: 7:09}
    return: {dep: 7:21}

connections:  # the 'to' train waits for the 'from' train
  - {at: AMF, from: 9, to: {line: 4, towards: ES}}
  - {at: AMF, from: {line: 4, towards: GV}, to: 9}
  - {at: AMS, from: {line: 3, towards: NM}, to: 10}
  - {at: AMS, from: 10, to: {line: 3, towards: HDR}}
  - {at: DV, from: {line: 7, towards: RSD}, to: {line: 4, towards: ES}}
  - {at: DV, from: {line: 4, towards: GV}, to: {line: 7, towards: ZL}}
  - {at: EHV, from: {line: 2, towards: VL}, to: {line: 1, towards: MT}}
  - {at: EHV, from: {line: 1, towards: AMS}, to: {line: 2, towards: GV}}
  - {at: GV, from: {line: 10, towards: VS}, to: 4}
  - {at: GV, from: 4, to: {line: 10, towards: AMS}}
  - {at: HT, from: {line: 1, towards: MT}, to: {line: 7, towards: RSD}}
  - {at: HT, from: {line: 7, towards: ZL}, to: {line: 1, towards: AMS}}
  - {at: LEDN, from: {line: 10, towards: VS}, to: 11}
  - {at: LEDN, from: 11, to: {line: 10, towards: AMS}}
  - {at: RSD, from: 7, to: {line: 10, towards: VS}}
  - {at: RSD, from: {line: 10, towards: AMS}, to: 7}
  - {at: RTD, from: {line: 10, towards: VS}, to: 5}
  - {at: RTD, from: 5, to: {line: 10, towards: AMS}}
  - {at: TB, from: {line: 7, towards: RSD}, to: {line: 2, towards: VL}}
  - {at: TB, from: {line: 2, towards: GV}, to: {line: 7, towards: ZL}}
  - {at: UT, from: {line: 5, towards: GN}, to: {line: 3, towards: NM}}
  - {at: UT, from: {line: 3, towards: HDR}, to: {line: 5, towards: RTD}}
  - {at: UT, from: 11, to: {line: 1, towards: MT}}
  - {at: UT, from: {line: 1, towards: AMS}, to: 11}
  - {at: ZL, from: {line: 5, towards: GN}, to: 6}
  - {at: ZL, from: 6, to: {line: 5, towards: RTD}}
  - {at: ZL, from: 8, to: {line: 5, towards: GN}}
  - {at: ZL, from: {line: 5, towards: RTD}, to: 8}
