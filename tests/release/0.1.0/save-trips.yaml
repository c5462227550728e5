maxrail: 1
name: Three trains at a junction
defaults: {clear: 1}
stations:
  A: {junction: true}
  N1: {junction: true}
  M1: {junction: true}
  O: {junction: true}
  B: {junction: true}
  M2: {junction: true}
  N2: {junction: true}
  C: {junction: true}
sections:
  - {between: [A, N1], tracks: 1}
  - {between: [M1, O], tracks: 1}
  - {between: [B, O], tracks: 1}
  - {between: [M2, O], tracks: 1}
  - {between: [C, N2], tracks: 1}
trips:
  1:
    start: 0
    stops: [A, N1, M1, O, M2, N2, C]
    run: [12, 4, 7, 4, 4, 8]
  2:
    start: 0
    stops: [B, O, M1, N1, A]
    run: [12, 7, 4, 12]
  3:
    start: 0
    stops: [C, N2, M2, O, B]
    run: [8, 4, 4, 12]
