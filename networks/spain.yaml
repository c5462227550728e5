# The Spanish high-speed network, reduced to its main stations. Madrid's two termini count as one.
# Each running time is that of the fastest AVE, Avlo or Avant train on 6 July 2022, from the
# open GTFS feed of Renfe Operadora (high-speed, long and medium distance).
#
# The model is ours, and is not how Renfe runs: each track has one train in each direction, and
# at every station all trains wait for one another. Lists give the way out, then the way back.
maxrail: 1
name: Spanish high-speed network, one train a track
stations:
  ALC: {name: Alicante, lat: 38.34, lon: -0.50}
  BCN: {name: Barcelona, lat: 41.38, lon: 2.14}
  COR: {name: Córdoba, lat: 37.89, lon: -4.79}
  CUE: {name: Cuenca, lat: 40.04, lon: -2.14}
  GRA: {name: Granada, lat: 37.18, lon: -3.61}
  LEO: {name: León, lat: 42.60, lon: -5.58}
  MAD: {name: Madrid, lat: 40.41, lon: -3.69}
  MAL: {name: Málaga, lat: 36.71, lon: -4.43}
  SEV: {name: Sevilla, lat: 37.39, lon: -5.98}
  TOL: {name: Toledo, lat: 39.86, lon: -4.01}
  VLC: {name: Valencia, lat: 39.46, lon: -0.38}
  VLL: {name: Valladolid, lat: 41.64, lon: -4.73}
  ZAZ: {name: Zaragoza, lat: 41.66, lon: -0.91}
lines:
  MAD-ZAZ: {stops: [MAD, ZAZ], run: [75, 77], trains: [1, 1]}
  ZAZ-BCN: {stops: [ZAZ, BCN], run: [88, 83], trains: [1, 1]}
  MAD-COR: {stops: [MAD, COR], run: [102, 105], trains: [1, 1]}
  COR-SEV: {stops: [COR, SEV], run: [44, 41], trains: [1, 1]}
  COR-MAL: {stops: [COR, MAL], run: [49, 49], trains: [1, 1]}
  COR-GRA: {stops: [COR, GRA], run: [82, 83], trains: [1, 1]}
  MAD-CUE: {stops: [MAD, CUE], run: [54, 53], trains: [1, 1]}
  CUE-VLC: {stops: [CUE, VLC], run: [53, 54], trains: [1, 1]}
  CUE-ALC: {stops: [CUE, ALC], run: [89, 90], trains: [1, 1]}
  MAD-VLL: {stops: [MAD, VLL], run: [53, 52], trains: [1, 1]}
  VLL-LEO: {stops: [VLL, LEO], run: [60, 59], trains: [1, 1]}
  MAD-TOL: {stops: [MAD, TOL], run: [32, 33], trains: [1, 1]}
connections:
  - {at: MAD}
  - {at: ZAZ}
  - {at: COR}
  - {at: CUE}
  - {at: VLL}
